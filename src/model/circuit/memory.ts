// Large memories, which are kept as ports and words instead of a latch for each bit.
import { type Aig, FALSE, type Lit } from './aig.js';
import { choose, type Word } from './words.js';

/**
 * The words of a memory that are no registers. What a port reads of them is an input of the circuit, so a circuit that
 * has one of these is no machine by itself: a `Treatment` must first say what those inputs are.
 *
 * Words are counted from 0 here, whatever the first index in the source.
 */
export interface Memory {
  name: string;
  /** The source's index of word 0. */
  offset: number;
  size: number;
  /** For each bit of a word, what follows the word's name in its own, such as `[3]`. */
  suffixes: string[];
  /** In rising order. */
  stretches: Stretch[];
  /** They see the words as the cycle finds them. */
  reads: ReadPort[];
  /** They take effect at the end of the cycle, and the later one wins. */
  writes: WritePort[];
}

/** The words from `first` to `last`. */
export interface Span {
  first: number;
  last: number;
}

/**
 * Neighbouring words that start alike. Each bit of `start` is a constant, or else an input of the set-up step, which
 * stands for one such input in each word.
 */
export interface Stretch extends Span {
  start: Word;
}

export interface ReadPort {
  index: Word;
  /** True if the word is in one of the stretches. Otherwise the data is not looked at. */
  enable: Lit;
  data: Word;
}

export interface WritePort {
  index: Word;
  /** Per bit of data. */
  enable: Word;
  data: Word;
  /** Set if it writes the `x` that two ports leave when they write one bit at once. */
  isClash?: boolean;
}

/**
 * How the reader divides large memories, by their names: the words that become registers after all, and the words at
 * which a new stand-in begins. With `whole`, every word of every memory is a register.
 */
export type Layout = 'whole' | Record<string, { registers: Span[]; borders: number[] }>;

/**
 * A set of a memory's bits, as a decision tree. A node asks for one digit of a bit's position in its word, or past those,
 * of the word's index.
 */
export type Region = boolean | { digit: number; zero: Region; one: Region };

/**
 * What the reads of large memories give. `abstract` allows more pairs of runs than the design, so its proofs count: H
 * decides what the `secret` region of each memory holds, and L the rest. `window` allows fewer, so its leaks count:
 * only the words that are registers may be read.
 */
export type Treatment = { kind: 'abstract'; secret: Region[] } | { kind: 'window' };

export const mapRead = ({ index, enable, data }: ReadPort, copy: (lit: Lit) => Lit): ReadPort => ({
  index: index.map(copy),
  enable: copy(enable),
  data: data.map(copy),
});

/** It does not copy what can never be written, which may be no value at all. */
export function mapWrites(writes: readonly WritePort[], copy: (lit: Lit) => Lit): WritePort[] {
  return writes.flatMap((write) => {
    const enable = write.enable.map(copy);
    if (enable.every((lit) => lit === FALSE)) return [];
    const data = write.data.map((lit, bit) => (enable[bit] === FALSE ? FALSE : copy(lit)));
    return { ...write, index: write.index.map(copy), enable, data };
  });
}

export const mapStretches = (stretches: readonly Stretch[], copy: (lit: Lit) => Lit): Stretch[] =>
  stretches.map((stretch) => ({ ...stretch, start: stretch.start.map(copy) }));

export const mapMemory = (memory: Memory, copy: (lit: Lit) => Lit): Memory => ({
  ...memory,
  stretches: mapStretches(memory.stretches, copy),
  reads: memory.reads.map((read) => mapRead(read, copy)),
  writes: mapWrites(memory.writes, copy),
});

/** The bus that the links of stand-ins make up. No format allows this name. */
export const LINKS = '(link)';

export const nameOfWord = ({ name, offset }: Pick<Memory, 'name' | 'offset'>, index: number): string =>
  `${name}[${offset + index}]`;

export const nameOfSpan = ({ name, offset }: Pick<Memory, 'name' | 'offset'>, { first, last }: Span): string =>
  `${name}[${offset + first}:${offset + last}]`;

/** Memories of up to this many bits can be read as registers in some seconds. */
export const MODEST_BITS = 2 ** 17;

/** The bits that these memories would add to a circuit if they were registers. */
export const bitsIn = (memories: readonly Memory[]): number =>
  memories.reduce((sum, { size, suffixes }) => sum + size * suffixes.length, 0);

/** The position of the first of some spans, in rising order, that does not end before `index`. */
function firstReaching(spans: readonly Span[], index: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].last < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function spanAt<S extends Span>(spans: readonly S[], index: number): S | undefined {
  const span = spans.at(firstReaching(spans, index));
  return span && span.first <= index ? span : undefined;
}

/**
 * The value of the span that an unsigned index lies in, or else `otherwise`. It is a tree of multiplexers, which ends
 * where all of a branch lies in one span or in none, so its size follows the number of spans and not their length.
 */
export function bySpan<S extends Span>(
  aig: Aig,
  index: Word,
  spans: readonly S[],
  valueOf: (span: S) => Word,
  otherwise: Word,
): Word {
  const subtree = (first: number, levels: number): Word => {
    const [span, last] = [spans.at(firstReaching(spans, first)), first + 2 ** levels - 1];
    if (!span || span.first > last) return otherwise;
    if (span.first <= first && span.last >= last) return valueOf(span);
    const digit = index[levels - 1];
    const half = (value: number): Word => subtree(first + value * 2 ** (levels - 1), levels - 1);
    return digit <= 1 ? half(digit) : choose(aig, digit, half(1), half(0));
  };
  return subtree(0, index.length);
}

/** What a word is after some writes, if it was `old` before them. */
export function afterWrites(aig: Aig, old: Word, index: Word, writes: readonly WritePort[]): Word {
  return writes.reduce((word, { index: written, enable, data }) => {
    const hit = aig.all(index.map((digit, i) => aig.iff(digit, written[i])));
    return hit === FALSE ? word : word.map((lit, bit) => aig.ite(aig.and(hit, enable[bit]), data[bit], lit));
  }, old);
}

/** The same set of words, as spans in rising order that do not touch. */
export function joinSpans(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const { first, last } of spans.toSorted((a, b) => a.first - b.first)) {
    const before = joined.at(-1);
    if (before && first <= before.last + 1) before.last = Math.max(before.last, last);
    else joined.push({ first, last });
  }
  return joined;
}

/** The layout with more registers, or more borders, in one memory. */
export function widened(
  layout: Layout,
  name: string,
  registers: readonly Span[],
  borders: readonly number[] = [],
): Layout {
  if (layout === 'whole') return layout;
  const before = Object.hasOwn(layout, name) ? layout[name] : { registers: [], borders: [] };
  const own = {
    registers: joinSpans([...before.registers, ...registers]),
    borders: [...new Set([...before.borders, ...borders])].sort((a, b) => a - b),
  };
  return { ...layout, [name]: own };
}
