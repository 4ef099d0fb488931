import { sortStart } from './lists.js';

/**
 * A set of small numbers, as the non-zero words of its bit vector: pairs of a word's position and its 32 bits, in
 * rising order of position. It is compact for sparse and for dense sets alike.
 */
export type Bitset = readonly number[];

export function isSubset(a: Bitset, b: Bitset): boolean {
  if (a.length > b.length) return false;
  for (let i = 0, j = 0; i < a.length; i += 2, j += 2) {
    while (j < b.length && b[j] < a[i]) j += 2;
    if (j === b.length || b[j] !== a[i] || (a[i + 1] & ~b[j + 1]) !== 0) return false;
  }
  return true;
}

export function has(set: Bitset, member: number): boolean {
  let i = 0;
  while (i < set.length && set[i] < member >> 5) i += 2;
  return i < set.length && set[i] === member >> 5 && ((set[i + 1] >> member) & 1) === 1;
}

export const isEqual = (a: Bitset, b: Bitset): boolean => a.length === b.length && isSubset(a, b);

export function hashOf(set: Bitset): number {
  let hash = 0;
  for (let i = 0; i < set.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ set[i], 0x9e3779b1);
  return hash >> 2;
}

/** Thirty bits, which for a subset are a subset. Comparing them settles most comparisons of small sets. */
export function sketchOf(set: Bitset): number {
  let sketch = 0;
  for (let i = 0; i < set.length; i += 2) sketch |= (set[i + 1] << set[i]) | (set[i + 1] >>> -set[i]);
  return (sketch | (sketch >>> 30)) & (2 ** 30 - 1);
}

/** The number of bits that are set, summed in pairs, then in fours, then in bytes. */
export function countOfWord(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countOf(set: Bitset): number {
  let size = 0;
  for (let i = 1; i < set.length; i += 2) size += countOfWord(set[i]);
  return size;
}

export function difference(a: Bitset, b: Bitset): Bitset {
  if (b.length === 0) return a;
  const rest: number[] = [];
  for (let i = 0, j = 0; i < a.length; i += 2) {
    while (j < b.length && b[j] < a[i]) j += 2;
    const word = j < b.length && b[j] === a[i] ? a[i + 1] & ~b[j + 1] : a[i + 1];
    if (word !== 0) rest.push(a[i], word);
  }
  return rest;
}

/** The members, in rising order. */
export function membersOf(set: Bitset): number[] {
  const members: number[] = [];
  for (let i = 0; i < set.length; i += 2) {
    for (let word = set[i + 1]; word !== 0; word &= word - 1) members.push(32 * set[i] + 31 - Math.clz32(word & -word));
  }
  return members;
}

/** Adds a member, which must be no smaller than any other. */
export function append(set: number[], member: number): void {
  if (set.length === 0 || set[set.length - 2] !== member >> 5) set.push(member >> 5, 0);
  set[set.length - 1] |= 1 << member;
}

/** The set of the given members, which must be in rising order. */
export function bitsetOf(members: readonly number[]): Bitset {
  const set: number[] = [];
  for (const member of members) append(set, member);
  return set;
}

/** Collects members below `bound` in any order. */
export class BitsetBuilder {
  private readonly words: Int32Array;
  /** One bit per word, set if the word is in use, and a list of the groups of 32 words that have one in use. */
  private readonly used: Int32Array;
  private readonly groups: Int32Array;
  private groupCount = 0;

  constructor(bound: number) {
    this.words = new Int32Array((bound >> 5) + 1);
    this.used = new Int32Array((bound >> 10) + 1);
    this.groups = new Int32Array(this.used.length);
  }

  add(member: number): void {
    if (this.words[member >> 5] === 0) this.use(member >> 5);
    this.words[member >> 5] |= 1 << member;
  }

  addAll(set: Bitset): void {
    for (let i = 0; i < set.length; i += 2) {
      if (this.words[set[i]] === 0) this.use(set[i]);
      this.words[set[i]] |= set[i + 1];
    }
  }

  /** The set so far, in time proportional to its size. The builder is left empty. */
  take(): Bitset {
    const { words, used, groups } = this;
    const set: number[] = [];
    sortStart(groups, this.groupCount);
    for (let i = 0; i < this.groupCount; i++) {
      for (let left = used[groups[i]]; left !== 0; left &= left - 1) {
        const position = 32 * groups[i] + 31 - Math.clz32(left & -left);
        set.push(position, words[position]);
        words[position] = 0;
      }
      used[groups[i]] = 0;
    }
    this.groupCount = 0;
    // Sets are kept by the million, and an array that has grown has room to spare, which its copy has not.
    return set.slice();
  }

  private use(position: number): void {
    if (this.used[position >> 5] === 0) this.groups[this.groupCount++] = position >> 5;
    this.used[position >> 5] |= 1 << position;
  }
}
