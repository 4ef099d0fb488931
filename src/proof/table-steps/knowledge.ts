import {
  type Bitset,
  BitsetBuilder,
  countOf,
  difference,
  hashOf,
  isEqual,
  isSubset,
  membersOf,
  sketchOf,
} from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import type { Successors } from './successors.js';

/**
 * A simulation preorder: per state t, the states s that t simulates, or follows. Whatever L can see from s, it can see
 * from t under every strategy of H. That is so if each action of H in t either breaks an assumption, or lets t match
 * each step of s into a state that follows again.
 */
export type SimulationPreorder = readonly Bitset[];

/** A set of states that H cannot tell apart, and from which it wants to rule out the rest of L's view. */
export interface Knowledge {
  id: number;
  states: Bitset;
  /** H cannot rule out a view that is possible from one of these. */
  followed: Bitset;
  /**
   * The largest set that is known to be no harder for H than `states`: their union with `followed`. Under assumptions
   * it is just `states`, since a plan that is allowed there may break an assumption in a state that they follow.
   */
  closure: Bitset;
}

/** Returns a function that describes a set of states. Equal sets get the same object. */
export function knowledgeMaker(
  { hasExcuses }: Successors,
  following: SimulationPreorder,
  budget: Budget,
): (states: Bitset) => Knowledge {
  const builder = new BitsetBuilder(following.length);
  const byHash = new Map<number, Knowledge[]>();
  let count = 0;
  const describe = (states: Bitset): Knowledge => {
    const members = membersOf(states);
    budget.spend(10 * members.length);
    for (const state of members) builder.addAll(following[state]);
    const followed = builder.take();
    if (hasExcuses || isSubset(followed, states)) return { id: count++, states, followed, closure: states };
    builder.addAll(states);
    builder.addAll(followed);
    return { id: count++, states, followed, closure: builder.take() };
  };
  return (states) => {
    const hash = hashOf(states);
    const similar = byHash.get(hash) ?? [];
    let knowledge = similar.find((known) => isEqual(known.states, states));
    if (!knowledge) byHash.set(hash, similar.concat((knowledge = describe(states))));
    return knowledge;
  };
}

/** Whether H can rule out from all of `a` every view that it can rule out from all of `b`. */
export function isEasier(a: readonly Knowledge[], b: readonly Knowledge[]): boolean {
  return a.every((x) => b.includes(x) || b.some((y) => isSubset(x.states, y.closure)));
}

/** Knowledge sets with their unions, which settle most comparisons at once. */
export interface Collection extends Pick<Knowledge, 'states' | 'closure'> {
  sets: readonly Knowledge[];
  /** The number of states in the union. */
  size: number;
  statesSketch: number;
  closureSketch: number;
}

export function collectionOf(sets: readonly Knowledge[], builder: BitsetBuilder): Collection {
  const states = sets.length === 1 ? sets[0].states : unionOf(sets, 'states', builder);
  const closure = sets.length === 1 ? sets[0].closure : unionOf(sets, 'closure', builder);
  const size = countOf(states);
  return { sets, states, closure, size, statesSketch: sketchOf(states), closureSketch: sketchOf(closure) };
}

function unionOf(sets: readonly Knowledge[], part: 'states' | 'closure', builder: BitsetBuilder): Bitset {
  for (const set of sets) builder.addAll(set[part]);
  return builder.take();
}

export const isEasierCollection = (a: Collection, b: Collection): boolean =>
  (a.statesSketch & ~b.closureSketch) === 0 &&
  isSubset(a.states, b.closure) &&
  (b.sets.length === 1 || isEasier(a.sets, b.sets));

/** The items that no other item is `better` than; of equals, the first. */
export function best<T>(items: Iterable<T>, better: (a: T, b: T) => boolean, budget: Budget): T[] {
  let kept: T[] = [];
  for (const item of items) {
    budget.spend(50 * kept.length);
    if (kept.some((other) => better(other, item))) continue;
    kept = kept.filter((other) => !better(item, other));
    kept.push(item);
  }
  return kept;
}

/**
 * The collections that H can face next, given its options in each of its present knowledge sets: an option is the sets
 * that one action leads to. A collection is left out if another one is easier.
 */
export function combineOptions(options: readonly Knowledge[][][], budget: Budget): Knowledge[][] {
  const harder = (a: Knowledge, b: Knowledge): boolean => isSubset(b.states, a.closure);
  let collections: Knowledge[][] = [[]];
  for (const choices of options) {
    const join = (chosen: Knowledge[], choice: Knowledge[]): Knowledge[] =>
      best([...chosen, ...choice], harder, budget);
    const longer = collections.flatMap((chosen) => choices.map((choice) => join(chosen, choice)));
    collections = best(longer, isEasier, budget);
  }
  return collections;
}

/** Remembers which real states each collection has been met with, as most pairs come up many times. */
export class Visits {
  private readonly met = new Map<number | string, Bitset>();
  private readonly builder: BitsetBuilder;

  constructor(stateCount: number) {
    this.builder = new BitsetBuilder(stateCount);
  }

  /** The states that are met with the collection for the first time, less those that one of its sets follows. */
  firstTime(states: Bitset, sets: readonly Knowledge[]): number[] {
    const key =
      sets.length === 1
        ? sets[0].id
        : Int32Array.from(sets, ({ id }) => id)
            .sort()
            .join();
    let open = states;
    for (let i = 0; i < sets.length; i++) open = difference(open, sets[i].followed);
    const before = this.met.get(key);
    if (before) open = difference(open, before);
    if (open.length === 0) return [];
    if (before) {
      this.builder.addAll(before);
      this.builder.addAll(open);
    }
    this.met.set(key, before ? this.builder.take() : open);
    return membersOf(open).slice();
  }
}
