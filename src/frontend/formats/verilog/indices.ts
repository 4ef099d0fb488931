// Yosys cuts the index of an array that it splits into registers to the bits that the array needs, and it forgets the
// sign of a memory's address. Then `m[{h, l}]` may no longer depend on `h`. So before Yosys reads an index, it is put
// through a marked "or" with zero, which changes neither value, width nor sign. That cell keeps the whole index.
import { isSet, wireOf, ZERO } from './rtlil.js';
import type { Assignment, Bit, Bits, Branch, Cell, Module } from './rtlil.js';

const MARK = 'nondeduce_index';
const OPENING = `1'sb0|(* ${MARK} *)(`;

const TOKENS = /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\\\S+|[\w$`']+|::|\S/g;
/** A name with dimensions after it, at the end of a declarator. It finds some uses too, which does no harm. */
const ARRAY = /[\]\w,]\s*?(?<![\w$])([A-Za-z_][\w$]*)\s*(?=\[[^[\]]{1,200}\]\s*[;,[])/g;

const MACRO = /`define\b(?:.*\\\r?\n)*.*/g;

/** The names that some texts may declare as arrays. Any name in a macro's definition may come to stand for one. */
export const arraysIn = (texts: string[]): Set<string> =>
  new Set(
    texts.flatMap((text) => [
      ...[...text.matchAll(ARRAY)].map(([, name]) => name),
      ...(text.match(MACRO) ?? []).flatMap((definition) => definition.match(/[A-Za-z_][\w$]*/g) ?? []),
    ]),
  );

/** Marks the first index after each of some names, or a macro, unless it is a plain number or a range. */
export function markIndices(text: string, arrays: ReadonlySet<string>): string {
  const insertions: { at: number; text: string }[] = [];
  const open: { start: number; wanted: boolean; questions: number }[] = [];
  let previous = '';
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (/^\/[/*]/.test(token)) continue;
    const inner = open.at(-1);
    if (token === '[')
      open.push({ start: index + 1, wanted: arrays.has(previous) || previous.startsWith('`'), questions: 0 });
    else if (inner && token === '?') inner.questions++;
    else if (inner && token === ':' && inner.questions-- === 0) inner.wanted = false;
    else if (inner && token === ']' && open.pop()?.wanted) {
      const expression = text.slice(inner.start, index);
      // Yosys also widens a short index before it works it out, so that `~h` is 2 or 3. Braces keep its own width.
      const [left, right] = /[~+*-]|<</.test(expression) ? '{}' : '()';
      if (!/^[\s\d-]*$/.test(expression))
        insertions.push({ at: inner.start, text: left + OPENING }, { at: index, text: `)${right}` });
    }
    previous = token;
  }
  insertions.sort((a, b) => a.at - b.at);
  const pieces = insertions.map(({ at, text: added }, i) => text.slice(insertions[i - 1]?.at, at) + added);
  return pieces.join('') + text.slice(insertions.at(-1)?.at);
}

/** The column in the source of one in a marked line. */
export const unmarkedColumn = (line: string, column: number): number =>
  column - (line.slice(0, column - 1).split(OPENING).length - 1) * (OPENING.length + 3);

/** Besides the marked cells, there are the sums with no line, by which Yosys puts several dimensions in one row. */
const isIndex = ({ type, name, attributes }: Cell): boolean =>
  type === '$or' ? attributes.has(MARK) : type === '$add' && /:0\$\d+$/.test(name);

const assignmentsIn = ({ assignments, switches }: Branch): Assignment[] => [
  ...assignments,
  ...switches.flatMap(({ branches }) => branches.flatMap(assignmentsIn)),
];

/** The indices of a module's arrays, as two's complement numbers, by the lowest net of each address made of them. */
export function indicesOf(module: Module): Map<Bit, Bits> {
  const computed = new Map<Bit, Bits>();
  for (const { ports, parameters } of module.cells.filter(isIndex)) {
    const bits = ports.get('Y') ?? [];
    computed.set(bits[0], [...bits, isSet(parameters, 'A_SIGNED') ? bits[bits.length - 1] : ZERO]);
  }
  const indices = new Map<Bit, Bits>();
  if (computed.size === 0) return indices;
  // An address goes through temporaries, which all have the name of their access in theirs.
  const accessOf = (name: string): string | undefined => /\$(?:mem2reg_rd|mem2reg_wr|memwr)\$.*_ADDR/.exec(name)?.[0];
  const byAccess = new Map<string | undefined, Bits>();
  const note = (net: Bit, access?: string): void => {
    const index = computed.get(net);
    if (index) indices.set(net, index);
    if (index && access) byAccess.set(access, index);
  };
  for (const { target, value } of [
    ...module.connections,
    ...module.processes.flatMap(({ body }) => assignmentsIn(body)),
  ]) {
    const access = computed.has(value[0]) ? accessOf(wireOf(module, target[0]).name) : undefined;
    if (access) note(value[0], access);
  }
  for (const { type, ports } of module.cells) if (type.startsWith('$memrd')) note(ports.get('ADDR')?.[0] ?? ZERO);
  for (const { name, first } of module.wireList) {
    const index = byAccess.get(accessOf(name));
    if (index) indices.set(first, index);
  }
  return indices;
}
