// Yosys cuts the index of an array that it splits into registers to the bits that the array needs, and it forgets the
// sign of a memory's address. Then `m[{h, l}]` may no longer depend on `h`. So before Yosys reads an index, it is put
// through a marked "or" with zero, which changes neither value, width nor sign. That cell keeps the whole index.
import { branchesIn, isSet, wireOf, ZERO } from '../netlist/rtlil.js';
import type { Bit, Bits, Cell, Module } from '../netlist/rtlil.js';
import { closing, endOf, insert, type Edit, type Token } from '../tokens.js';

export const MARK = 'nondeduce_index';

/**
 * The positions of the brackets that may index an array. An array is a name that its module declares with a bracket
 * after it. Where this guess is wrong in a way that matters, the design is refused as a hazard.
 */
export function arrayBrackets(tokens: readonly Token[]): Set<number> {
  const found = new Set<number>();
  let [arrays, brackets, depth] = [new Set<string>(), [] as number[], 0];
  tokens.forEach(({ text }, i) => {
    depth += Number(text === '{' || text === '(') - Number(text === '}' || text === ')');
    if (text === '[' && /^[A-Za-z_\\]/.test(tokens[i - 1]?.text)) {
      brackets.push(i);
      let next = i;
      while (next > 0 && tokens[next]?.text === '[') next = closing(tokens, next) + 1;
      const isDeclarator = depth === 0 && /[\]\w,]$/.test(tokens[i - 2]?.text) && /^[;,]$/.test(tokens[next]?.text);
      if (isDeclarator) arrays.add(tokens[i - 1].text);
    } else if (text === 'endmodule') {
      for (const bracket of brackets) if (arrays.has(tokens[bracket - 1].text)) found.add(bracket);
      [arrays, brackets] = [new Set(), []];
    }
  });
  return found;
}

/** Marks the index in the bracket at `opening`, unless it is a plain number or a range. */
export function markIndex(tokens: readonly Token[], opening: number, source: string): Edit[] {
  const last = closing(tokens, opening);
  for (let [i, questions] = [opening + 1, 0]; i < last; i++) {
    if (tokens[i].text === '[') i = closing(tokens, i);
    else if (tokens[i].text === '?') questions++;
    else if (tokens[i].text === ':' && questions-- === 0) return [];
  }
  const expression = last < 0 ? '' : source.slice(endOf(tokens[opening]), tokens[last].at);
  if (/^[\s\d-]*$/.test(expression)) return [];
  // Yosys also widens a short index before it works it out, so that `~h` is 2 or 3. Braces keep its own width.
  const [left, right] = /[~+*-]|<</.test(expression) ? '{}' : '()';
  return [insert(endOf(tokens[opening]), `${left}1'sb0|(* ${MARK} *)(`), insert(tokens[last].at, `)${right}`)];
}

/** Besides the marked cells, there are the sums with no line, by which Yosys puts several dimensions in one row. */
const isIndex = ({ type, name, attributes }: Cell): boolean =>
  type === '$or' ? attributes.has(MARK) : type === '$add' && /:0\$\d+$/.test(name);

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
    ...module.processes.flatMap(({ body }) => branchesIn(body).flatMap(({ assignments }) => assignments)),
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
