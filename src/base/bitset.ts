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

export const isEqual = (a: Bitset, b: Bitset): boolean => a.length === b.length && isSubset(a, b);

export function hashOf(set: Bitset): number {
  let hash = 0;
  for (const item of set) hash = Math.imul(hash ^ (hash >>> 15) ^ item, 0x9e3779b1);
  return hash >> 2;
}

export function difference(a: Bitset, b: Bitset): Bitset {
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
  /** One bit per word, set if the word is in use, so that `take` need not visit the others. */
  private readonly used: Int32Array;

  constructor(bound: number) {
    this.words = new Int32Array((bound >> 5) + 1);
    this.used = new Int32Array((bound >> 10) + 1);
  }

  add(member: number): void {
    this.words[member >> 5] |= 1 << member;
    this.used[member >> 10] |= 1 << (member >> 5);
  }

  addAll(set: Bitset): void {
    for (let i = 0; i < set.length; i += 2) {
      this.words[set[i]] |= set[i + 1];
      this.used[set[i] >> 5] |= 1 << set[i];
    }
  }

  /** The set so far. The builder is left empty. */
  take(): Bitset {
    const { words, used } = this;
    const set: number[] = [];
    for (let group = 0; group < used.length; group++) {
      for (let left = used[group]; left !== 0; left &= left - 1) {
        const position = 32 * group + 31 - Math.clz32(left & -left);
        set.push(position, words[position]);
        words[position] = 0;
      }
      used[group] = 0;
    }
    return set;
  }
}
