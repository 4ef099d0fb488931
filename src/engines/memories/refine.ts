// What a false leak of the abstraction teaches: which bits of a memory are secret, or which words must be registers.
import type { Budget } from '../../base/budget.js';
import { bitsFor, range } from '../../base/lists.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { type Memory, type Region, spanAt } from '../../model/circuit/memory.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { type Access, bitsThatMatter, type Pair, PairSimulator, type Traffic } from './pairs.js';

/** The most words that one false leak gives registers to. Its later wrong reads tend to follow from the first. */
const MOST_WORDS = 8;

/** A bit that should be in the secret region, or out of it. */
export interface Sample {
  memory: string;
  index: number;
  bit: number;
  isSecret: boolean;
}

/** More samples, or else words whose values matter. It has neither if the pair teaches nothing. */
export interface Lesson {
  samples: Sample[];
  words: Pick<Sample, 'memory' | 'index'>[];
}

function digitOf({ suffixes }: Memory, { index, bit }: Pick<Sample, 'index' | 'bit'>, digit: number): number {
  const inWord = bitsFor(suffixes.length);
  return (digit < inWord ? bit >> digit : index >> (digit - inWord)) & 1;
}

function contains(region: Region, access: Access): boolean {
  if (typeof region === 'boolean') return region;
  return contains(digitOf(access.memory, access, region.digit) ? region.one : region.zero, access);
}

/**
 * A decision tree that fits the samples, of which there is at least one. Memories are mostly divided by the high digits
 * of the address, so it asks for the highest digit that settles all samples, or else the highest that tells any apart.
 */
function fit(memory: Memory, samples: readonly Sample[]): Region {
  const isPure = (some: readonly Sample[]): boolean => some.every(({ isSecret }) => isSecret === some[0].isSecret);
  if (isPure(samples)) return samples[0].isSecret;
  const splits = range(bitsFor(memory.suffixes.length) + bitsFor(memory.size))
    .map((digit) => ({
      digit,
      sides: [0, 1].map((value) => samples.filter((each) => digitOf(memory, each, digit) === value)),
    }))
    .filter(({ sides }) => sides.every(({ length }) => length > 0));
  const { digit, sides } = splits.findLast((split) => split.sides.every(isPure)) ?? splits[splits.length - 1];
  return { digit, zero: fit(memory, sides[0]), one: fit(memory, sides[1]) };
}

/**
 * The secret region of each memory. With no sample, that is all of a memory that H can reach, which leaves the proof
 * nothing to show about its writes.
 */
export function regionsOf({ system, memories = [] }: CircuitModel, samples: readonly Sample[]): Region[] {
  const isReached = reachedFrom(system, system.high);
  return memories.map((memory) => {
    const own = samples.filter((sample) => sample.memory === memory.name);
    if (own.length > 0) return fit(memory, own);
    return memory.writes.some(({ index, enable, data }) => [...index, ...enable, ...data].some(isReached));
  });
}

/** It also fills in the pair's picks, so that the real memories start as the pair has read them. */
export function lessonOf(
  untreated: CircuitModel,
  abstraction: CircuitModel,
  pair: Pair,
  known: readonly Sample[],
  budget: Budget,
): Lesson {
  const { memories = [], treatment, system } = abstraction;
  const [wrong, falseSecrets]: Access[][] = [[], []];
  let lastWrites: Traffic['writes'] = [];
  for (const { reads, writes } of new PairSimulator(abstraction, bitsThatMatter(untreated), pair, budget).run()) {
    lastWrites = writes;
    for (const [a, b] of reads) {
      for (const read of [a, b]) if (read && read.value !== read.held) wrong.push(read);
      if (a && b && a.index === b.index && a.held === b.held && a.value !== b.value) falseSecrets.push(a);
    }
  }
  const highInputs = new Set(system.high.map(({ lit }) => lit));
  const isPublic = (access: Access): boolean =>
    treatment?.kind === 'abstract' &&
    !contains(treatment.secret[memories.indexOf(access.memory)], access) &&
    !highInputs.has(spanAt(access.memory.stretches, access.index)?.start[access.bit] ?? 0);
  const newSecrets = lastWrites
    .filter(([a, b]) => a?.index !== b?.index || a?.value !== b?.value)
    .flatMap((copies) => copies.flatMap((write) => (write && isPublic(write) ? write : [])));

  // A secret that was read where there is none may be the only cause of one that was written.
  const isSecret = falseSecrets.length === 0;
  const suspects = isSecret ? newSecrets : falseSecrets;
  const keyOf = ({ memory, index, bit }: Sample): string => `${memory} ${index} ${bit}`;
  const sampleOf = ({ memory, index, bit }: Access): Sample => ({ memory: memory.name, index, bit, isSecret });
  const taken = new Set(known.map(keyOf));
  const samples = suspects.map(sampleOf).filter((sample) => !taken.has(keyOf(sample)) && taken.add(keyOf(sample)));
  if (samples.length > 0) return { samples, words: [] };
  const words = new Map([...suspects, ...wrong].map(sampleOf).map((word) => [keyOf({ ...word, bit: 0 }), word]));
  return { samples, words: [...words.values()].slice(0, MOST_WORDS) };
}
