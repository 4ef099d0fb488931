import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { wordOf } from '../../../../model/circuit/words.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { quote } from '../../text.js';
import { ANY, netsOf, ONE, X, Z, ZERO } from './rtlil.js';
import type { Assignment, Bit, Bits, Branch, Cell, Design, Module, Properties, Trigger, Wire } from './rtlil.js';

const STATES: Record<string, Bit> = { 0: ZERO, 1: ONE, x: X, z: Z, '-': ANY };
const NONE: Properties = new Map();

/** The bits of a constant, such as `4'10x0`, or `7` for one of 32 bits. */
export function constantBits(text: string): Bits {
  const [size, written] = text.split(/'s?/);
  if (written === undefined) return wordOf(32, (i) => ((Number(size) >> i) & 1 ? ONE : ZERO));
  checkLimit(Number(size), 32 * LIMITS.wireBits, 'bits in one constant');
  const fill = written[0] === '1' ? ZERO : (STATES[written[0]] ?? X);
  return wordOf(Number(size), (i) => (i < written.length ? (STATES[written[written.length - 1 - i]] ?? X) : fill));
}

/** The text of a string, whose bytes beyond ASCII are written in octal. */
export function unquote(written: string): string {
  const bytes = Buffer.from(written.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) => (code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code));
  return Buffer.from(bytes, 'latin1').toString();
}

const isName = (word: string): boolean => word[0] === '\\' || word[0] === '$';

const ATTRIBUTE = 'attribute ';

/** Unlike `trim`, this leaves the spaces of other scripts, in which a name may end. */
function trimmed(line: string): string {
  let start = 0;
  while (line[start] === ' ') start++;
  const last = line[line.length - 1];
  return line.slice(start, last === ' ' || last === '\r' ? -1 : undefined);
}

/** As `split(' ')`, which for short lines takes three times as long. */
function wordsIn(text: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let end; (end = text.indexOf(' ', start)) >= 0; start = end + 1) words.push(text.slice(start, end));
  words.push(text.slice(start));
  return words;
}

class Parser {
  private readonly lines: string[];
  private line = -1;
  private words: string[] = [];
  private at = 0;
  /** The first word of the current statement, or '' at the end of the text. */
  private keyword = '';
  /** Those that stand before the current statement. */
  private attributes = NONE;
  private wires = new Map<string, Wire>();
  private readonly constants = new Map<string, Bits>();

  constructor(
    text: string,
    private readonly sorts: boolean,
  ) {
    this.lines = text.split('\n');
    this.advance();
  }

  private is(keyword: string): boolean {
    return this.keyword === keyword;
  }

  private advance(): void {
    let attributes: Map<string, string> | undefined;
    for (this.keyword = ''; this.keyword === '' && ++this.line < this.lines.length;) {
      const text = trimmed(this.lines[this.line]);
      if (text.startsWith(ATTRIBUTE)) {
        const gap = text.indexOf(' ', ATTRIBUTE.length);
        (attributes ??= new Map()).set(text.slice(ATTRIBUTE.length + 1, gap), text.slice(gap + 1));
      } else this.keyword = (this.words = wordsIn(text))[0];
    }
    this.attributes = attributes ?? NONE;
    this.at = 1;
  }

  /** Skipping what is not understood could drop a part of the design. */
  private unexpected(): never {
    const line = quote(this.lines[this.line]?.trim() ?? '');
    throw new InputError('unsupported', `This version of Yosys wrote a netlist that cannot be read, at ${line}.`);
  }

  private expectEnd(): void {
    if (!this.is('end')) this.unexpected();
  }

  private bits(): Bits {
    const word = this.words[this.at++] ?? this.unexpected();
    if (word === '{') {
      const parts: Bits[] = [];
      while (this.words[this.at] !== '}') parts.push(this.bits());
      this.at++;
      const bits: Bits = [];
      for (const part of parts.reverse()) for (const bit of part) bits.push(bit);
      return bits;
    }
    if (!isName(word)) return /^-?\d/.test(word) ? this.constant(word) : this.unexpected();
    const wire = this.wires.get(word) ?? this.unexpected();
    const slice = this.words[this.at];
    if (slice?.[0] !== '[') return netsOf(wire);
    this.at++;
    const [, high, low = high] = /^\[(\d+)(?::(\d+))?\]/.exec(slice) ?? this.unexpected();
    const first = wire.first + Number(low);
    return wordOf(Number(high) - Number(low) + 1, (i) => first + i);
  }

  /** A netlist has few different constants, each many times. */
  private constant(word: string): Bits {
    return lookUp(this.constants, word, () => constantBits(word.replace(/,$/, ''))).slice();
  }

  private assignment(): Assignment {
    return { target: this.bits(), value: this.bits() };
  }

  /** The number after a word of a declaration, such as `width 8`. */
  private option(name: string, fallback: number): number {
    const at = this.words.indexOf(name);
    return at < 0 ? fallback : Number(this.words[at + 1]);
  }

  module(): Module {
    if (!this.is('module')) this.unexpected();
    const module: Module = {
      name: this.words[1],
      attributes: this.attributes,
      netCount: 0,
      wires: (this.wires = new Map()),
      wireList: [],
      memories: [],
      cells: [],
      processes: [],
      connections: [],
    };
    for (this.advance(); this.is('wire') || this.is('parameter'); this.advance())
      if (this.is('wire')) module.wireList.push(this.wire());
    for (const wire of this.arrange(module.wireList)) {
      wire.first = module.netCount;
      checkLimit((module.netCount += wire.width), LIMITS.gates, 'wire bits in one module');
      module.wires.set(wire.name, wire);
    }
    for (; !this.is('end'); this.advance()) {
      const { attributes } = this;
      const name = this.words[this.words.length - 1];
      if (this.is('cell')) module.cells.push(this.cell());
      else if (this.is('connect')) module.connections.push(this.assignment());
      else if (this.is('memory')) {
        const [width, size, offset] = [this.option('width', 1), this.option('size', 0), this.option('offset', 0)];
        module.memories.push({ name, attributes, width, size, offset });
      } else if (this.is('process')) {
        module.processes.push({ name, attributes, body: this.branch(0), triggers: this.triggers() });
      } else this.unexpected();
    }
    for (const list of [module.memories, module.cells, module.processes]) this.arrange<{ name: string }>(list);
    return module;
  }

  private arrange<T extends { name: string }>(list: T[]): T[] {
    return this.sorts ? list.sort((a, b) => (a.name < b.name ? -1 : 1)) : list;
  }

  private wire(): Wire {
    const { words, attributes } = this;
    const name = words[words.length - 1];
    const direction = (['input', 'output', 'inout'] as const).find((word) => words.includes(word));
    const wire: Wire = {
      name,
      attributes,
      first: 0,
      width: this.option('width', 1),
      offset: this.option('offset', 0),
      upto: words.includes('upto'),
      signed: words.includes('signed'),
      port: direction && { direction, position: this.option(direction, 0) },
    };
    checkLimit(wire.width, LIMITS.wireBits, `bits in ${quote(name.slice(1))}`);
    return wire;
  }

  private cell(): Cell {
    const [, type, name] = this.words;
    const cell: Cell = { name, type, attributes: this.attributes, parameters: new Map(), ports: new Map() };
    for (this.advance(); this.is('parameter'); this.advance()) {
      const { words } = this;
      const at = words.findIndex(isName);
      cell.parameters.set(words[at].slice(1), words.length === at + 2 ? words[at + 1] : words.slice(at + 1).join(' '));
    }
    for (; this.is('connect'); this.advance()) cell.ports.set(this.words[this.at++].slice(1), this.bits());
    this.expectEnd();
    return cell;
  }

  private branch(depth: number): Branch {
    checkLimit(depth, LIMITS.verilogNesting, 'nested branches');
    const branch: Branch = { attributes: this.attributes, patterns: [], assignments: [], switches: [] };
    while (this.is('case') && this.at < this.words.length) {
      if (this.words[this.at] === ',') this.at++;
      branch.patterns.push(this.bits());
    }
    for (this.advance(); this.is('assign'); this.advance()) branch.assignments.push(this.assignment());
    for (; this.is('switch'); this.advance()) {
      const branches: Branch[] = [];
      branch.switches.push({ attributes: this.attributes, subject: this.bits(), branches });
      for (this.advance(); this.is('case');) branches.push(this.branch(depth + 1));
      this.expectEnd();
    }
    return branch;
  }

  private triggers(): Trigger[] {
    const triggers: Trigger[] = [];
    while (this.is('sync')) {
      const kind = this.words[this.at++];
      const trigger: Trigger = { kind, signal: this.words.length > 2 ? this.bits() : [], updates: [], writes: [] };
      for (this.advance(); this.is('update'); this.advance()) trigger.updates.push(this.assignment());
      for (; this.is('memwr'); this.advance()) {
        const memory = this.words[this.at++];
        trigger.writes.push({ memory, address: this.bits(), data: this.bits(), enable: this.bits() });
      }
      triggers.push(trigger);
    }
    this.expectEnd();
    return triggers;
  }
}

/** The text of each module in what Yosys's `write_rtlil` prints, with the attributes before it. */
export function modulesIn(text: string): Map<string, string> {
  const modules = new Map<string, string>();
  for (const { 1: name, index } of text.matchAll(/^(?:attribute .*\n)*module (\S+)\r?$/gm)) {
    const end = text.indexOf('\nend', index);
    modules.set(name, text.slice(index, end < 0 ? undefined : end + 4));
  }
  return modules;
}

/**
 * Reads a module, and those that it leads to.
 *
 * @param sorts puts the parts of each in the order of their names, as Yosys did itself until version 0.55.
 */
export function parseRtlil(modules: ReadonlyMap<string, string>, top: string, sorts = false): Design {
  const design: Design = new Map();
  const wanted = new Set([top]);
  for (const name of wanted) {
    const text = modules.get(name);
    if (text === undefined) continue;
    const module = new Parser(text, sorts).module();
    design.set(name, module);
    for (const { type } of module.cells) wanted.add(type);
  }
  return design;
}
