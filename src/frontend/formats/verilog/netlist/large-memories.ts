// A large memory in a netlist. Only the words that the layout asks for are registers, and the rest stay behind ports.
import { bitsFor, lookUp, range } from '../../../../base/lists.js';
import { FALSE, not, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { bySpan, joinSpans, nameOfSpan, spanAt } from '../../../../model/circuit/memory.js';
import type { Layout, Span, Stretch, WritePort } from '../../../../model/circuit/memory.js';
import { choose, constantWord, equal, resize, subtract, type Word } from '../../../../model/circuit/words.js';
import type { MemoryWrite, Netlist, NetlistMemory, Register } from './netlist.js';
import { isDeclared, type Memory } from './rtlil.js';
import type { Scope } from './scope.js';
import { nameOfBitIn, signalsOf, wordShapeOf } from './signals.js';

/** Up to this many bits, or this many words, registers are cheap enough. A processor's register file is within both. */
const [SMALL_BITS, FEW_WORDS] = [4096, 32];
/** An index must fit in the 32 bits that JavaScript shifts. */
const MOST_WORDS = 2 ** 30;

/** The start value of each bit that has one, by the word's position. */
export type Starts = ReadonlyMap<number, readonly (Lit | undefined)[]>;

export type Division = Exclude<Layout, 'whole'>[string];

/** How to divide a memory. Undefined if all of its words are to be registers. */
export function divisionOf(scope: Scope, memory: Memory, writes: readonly MemoryWrite[]): Division | undefined {
  const { layout } = scope.netlist;
  const { size, width, declaration } = memory;
  const [name, shape] = [scope.nameOf(memory), wordShapeOf(memory)];
  const isPlain =
    isDeclared(memory) &&
    size <= MOST_WORDS &&
    !declaration?.floats &&
    declaration?.unreadable === undefined &&
    (shape.kind !== 'array' || shape.packed) &&
    writes.every(({ clockings }) => clockings.length > 0);
  if (layout === 'whole' || !isPlain) return undefined;
  if (!Object.hasOwn(layout, name))
    return size * width > SMALL_BITS && size > FEW_WORDS ? { registers: [], borders: [] } : undefined;
  const registers = joinSpans(
    layout[name].registers
      .map(({ first, last }) => ({ first, last: Math.min(last, size - 1) }))
      .filter(({ first, last }) => first <= last),
  );
  const borders = layout[name].borders.filter((border) => border > 0 && border < size);
  return registers[0]?.first === 0 && registers[0].last === size - 1 ? undefined : { registers, borders };
}

/** The spans into which some borders cut the words from 0 to `size` − 1. */
function spansBetween(borders: readonly number[], size: number): Span[] {
  const firsts = [...new Set([0, ...borders])].filter((first) => first < size).sort((a, b) => a - b);
  return firsts.map((first, i) => ({ first, last: (firsts[i + 1] ?? size) - 1 }));
}

/**
 * The ports of a large memory, and its stand-ins.
 *
 * A stand-in is a register as wide as a word, with a name such as `ram[0:1023]`. A policy places its start value for
 * all the words that it stands for. It also sums up all that is written, and each read depends on it and on the
 * address, so whatever asks what can reach what, such as the search for loops or for unplaced inputs, sees through
 * the memory. Each path from it, or from an address, passes a gate with a `link`, an input that is 0 in every real run.
 */
export class LargeMemory {
  private readonly netlist: Netlist;
  private readonly record: NetlistMemory;
  private readonly standIns: Word[] = [];

  constructor(
    scope: Scope,
    private readonly memory: Memory,
    private readonly division: Division,
    starts: Starts,
    writes: readonly MemoryWrite[],
  ) {
    const netlist = (this.netlist = scope.netlist);
    const { size, width, offset } = memory;
    const [name, shape] = [scope.nameOf(memory), wordShapeOf(memory)];
    const clockings = [...new Set(writes.flatMap((write) => write.clockings))];
    const suffixes = range(width).map((bit) => nameOfBitIn('', shape, bit));
    this.record = { name, offset, size, suffixes, clockings, stretches: [], reads: [], writes: [] };
    netlist.memories.push(this.record);

    const all = [...writes, ...this.clashes(writes)];
    this.record.writes = all.map(({ address, data, enable }, i): WritePort => {
      const { index, isInside } = this.locate(address);
      return { index, data, enable: enable.map((lit) => netlist.and(lit, isInside)), isClash: i >= writes.length };
    });

    const written = this.linkedWrites();
    const edges = division.registers.flatMap(({ first, last }) => [first, last + 1]);
    const initialised = [...starts.keys()].flatMap((index) => [index, index + 1]);
    const pieces = spansBetween([...division.borders, ...edges, ...initialised], size).filter(
      ({ first }) => !spanAt(division.registers, first),
    );
    const [groups, spans] = [new Map<Span, Span[]>(), spansBetween(division.borders, size)];
    for (const piece of pieces) lookUp(groups, spanAt(spans, piece.first) as Span, () => []).push(piece);
    for (const [span, own] of groups) this.addStandIn(span, own, starts, written);
  }

  /** @param words has those that are registers, by their positions. */
  read(address: Word, words: ReadonlyMap<number, Word>, beyond: Word): Word {
    const { netlist, record } = this;
    const { index, isInside } = this.locate(address);
    const data = record.suffixes.map(() => netlist.leaf({ kind: 'read' }));
    const [isRegister] = bySpan(netlist, index, this.division.registers, () => [TRUE], [FALSE]);
    record.reads.push({ index, data, enable: netlist.and(isInside, not(isRegister)) });

    const byAddress = this.linked(address);
    const links = this.standIns.map(() => this.link());
    const rest = data.map((lit, bit) =>
      netlist.any([lit, byAddress, ...this.standIns.map((word, i) => netlist.and(links[i], word[bit]))]),
    );
    const singles = [...words].map(([first, word]) => ({ first, last: first, word }));
    const inside = bySpan(netlist, index, singles, ({ word }) => word, rest);
    return choose(netlist, isInside, inside, beyond);
  }

  /** From an address in two's complement. */
  private locate(address: Word): { index: Word; isInside: Lit } {
    const { netlist } = this;
    const { size, offset } = this.memory;
    const digits = bitsFor(size);
    const width = Math.max(address.length, bitsFor(Math.abs(offset) + size) + 1) + 1;
    const extended = resize(address, width, true);
    const position = offset === 0 ? extended : subtract(netlist, extended, constantWord(BigInt(offset), width));
    const index = position.slice(0, digits);
    const [fits] = bySpan(netlist, index, [{ first: 0, last: size - 1 }], () => [TRUE], [FALSE]);
    return { index, isInside: netlist.and(fits, not(netlist.any(position.slice(digits)))) };
  }

  /** Further writes, which leave an `x` where two blocks write one bit. */
  private clashes(writes: readonly MemoryWrite[]): MemoryWrite[] {
    const { netlist } = this;
    const width = Math.max(0, ...writes.map(({ address }) => address.length));
    const widen = ({ address }: MemoryWrite): Word => resize(address, width, true);
    let blockStart = 0;
    return writes.flatMap((write, i) => {
      if (write.block !== writes[i - 1]?.block) blockStart = i;
      if (blockStart === 0) return [];
      const others = writes.slice(0, blockStart);
      const hits = others.map((other) => equal(netlist, widen(other), widen(write)));
      const enable = write.enable.map((own, bit) =>
        netlist.and(own, netlist.any(others.map((other, k) => netlist.and(hits[k], other.enable[bit])))),
      );
      const data = netlist.undefinedWord(enable.length, `two writes at once to ${this.record.name}`);
      return { ...write, enable, data };
    });
  }

  private link(): Lit {
    return this.netlist.leaf({ kind: 'link' });
  }

  /** Depends on each of the literals, whatever the others are, and is false while the links are. */
  private linked(lits: Word): Lit {
    return this.netlist.any(lits.map((lit) => this.netlist.and(this.link(), lit)));
  }

  /** For each bit of a word, a literal that depends on all that decides what is written to it. */
  private linkedWrites(): Word {
    const { netlist, record } = this;
    const ports = record.writes.map(({ index, enable, data }) => {
      const byAddress = this.linked([TRUE, ...index]);
      return data.map((lit, bit) => netlist.and(enable[bit], netlist.xor(byAddress, lit)));
    });
    return record.suffixes.map((_, bit) => ports.reduce((sum, port) => netlist.xor(sum, port[bit]), FALSE));
  }

  /** @param pieces are the span's words that are no registers. All words of one piece start alike. */
  private addStandIn(span: Span, pieces: readonly Span[], starts: Starts, written: Word): void {
    const { netlist, record, memory } = this;
    const { name, offset, size, suffixes, clockings, stretches } = record;
    const standInName = nameOfSpan(record, span);
    const stored = suffixes.map((suffix, bit) => {
      const isFixed = pieces.every(({ first }) => starts.get(first)?.[bit] !== undefined);
      const start = isFixed ? FALSE : undefined;
      const register: Register = { kind: 'register', name: standInName + suffix, next: FALSE, start, clockings };
      const lit = netlist.leaf(register);
      register.next = netlist.xor(lit, written[bit]);
      return lit;
    });
    this.standIns.push(stored);
    for (const { first, last } of pieces) {
      const start = stored.map((lit, bit) => starts.get(first)?.[bit] ?? lit);
      const before: Stretch | undefined = stretches.at(-1);
      if (before?.last === first - 1 && before.start.every((lit, bit) => lit === start[bit])) before.last = last;
      else stretches.push({ first, last, start });
    }
    const bits = stored.map((lit) => netlist.alias(lit));
    const [signal] = signalsOf(standInName, 'register', wordShapeOf(memory), bits);
    netlist.signals.push({ ...signal, standsFor: { memory: name, offset, size, ...span } });
  }
}
