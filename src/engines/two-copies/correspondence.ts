// Latch correspondence between two copies of a system: its self-composition, or miter.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import {
  type Correspondence,
  correspondencesOf,
  equivalencesOf,
  mergeCopies,
  miter,
} from '../../model/circuit/miter.js';
import type { Merged } from '../../model/circuit/merge.js';
import { Runs } from '../../model/circuit/runs.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Houdini } from '../houdini.js';
import type { MakeProver } from '../../solvers/prover.js';
import type { Context, Correspondences } from '../search.js';

/** The steps of a simulation from the start. */
const STEPS = 48;
/** What the prover may spend on one guess. */
const EFFORT = 30;
/** Past this many pairs of a guard and a latch, or this many guesses that pass simulation, guards are not tried. */
const [MAX_GUARD_PAIRS, MAX_GUARDED] = [20_000_000, 50_000];

/**
 * Finds the latches that are constant, or equal in both copies, by induction. Undefined if the system has coins and L
 * soon sees the copies differ. That rules out any proof on two copies, and is seldom a leak, as other coins may hide
 * it.
 */
export function findCorrespondences(
  system: System,
  budget: Budget,
  makeProver: MakeProver,
): Correspondences | undefined {
  const both = miter(system);
  const guesses = new Houdini(both, equivalencesOf(both, each('constant', range(system.latches.length))), budget);
  guesses.simulate(STEPS);
  const differs = guesses.sawBadState;
  if (differs && !isDeterministic(system)) return undefined;
  prove(guesses, makeProver, false);
  return { proved: correspondencesOf(both, guesses.candidates), tooWeak: guesses.sawBadState, differs };
}

/** Proves RES by latches that are constant or equal in both copies. */
export function proveByCorrespondence(system: System, budget: Budget, context: Context): SystemAnswer | undefined {
  const { proved, tooWeak } = context.correspondences;
  if (tooWeak) return undefined;
  return isSafe(mergeCopies(miter(system), proved), budget, context.makeProver) ? proofBy(proved) : undefined;
}

/** Also tries latches that are equal only while another has some value, as a register is while tagged as public. */
export function proveByGuards(system: System, budget: Budget, { makeProver }: Context): SystemAnswer | undefined {
  const both = miter(system);
  const samples = reachablePairs(both, budget);
  if (!samples) return undefined;
  const latches = range(system.latches.length);
  const isEqual = latches.map((latch) => !samples.some(differenceIn(latch)));
  const [equal, differing] = [true, false].map((value) => latches.filter((latch) => isEqual[latch] === value));
  const guarded = guardedGuesses(samples, differing, equal, budget);
  if (guarded.length === 0) return undefined;
  const guesses = new Houdini(both, equivalencesOf(both, [...each('constant', equal), ...guarded]), budget);
  guesses.simulate(STEPS);
  const merged = prove(guesses, makeProver, true);
  return merged && isSafe(merged, budget, makeProver)
    ? proofBy(correspondencesOf(both, guesses.candidates))
    : undefined;
}

export const each = (kind: 'constant' | 'equal', latches: readonly number[]): Correspondence[] =>
  latches.map((latch) => ({ kind, latch }));

const proofBy = (agreements: Correspondence[]): SystemAnswer => ({
  verdict: 'holds',
  evidence: { kind: 'lockstep', agreements },
});

/** Narrows the candidates to an inductive set that can be written as correspondences. */
function prove(guesses: Houdini, makeProver: MakeProver, mustBeSafe: boolean): Merged | undefined {
  for (;;) {
    const merged = guesses.prove({ makeProver, effort: EFFORT, mustBeSafe });
    const { system, candidates: left } = guesses;
    // A latch that is constant in the first copy alone is no correspondence, and the others must hold without it.
    guesses.candidates = equivalencesOf(system, correspondencesOf(system, left));
    if (!merged || guesses.candidates.length === left.length) return merged;
  }
}

function isSafe({ aig, badStates }: Merged, budget: Budget, makeProver: MakeProver): boolean {
  const prover = makeProver(aig, budget);
  return badStates.every((bad) => prover.satisfy(bad) === 'impossible');
}

/** States of a miter in random runs, 32 at a time. Undefined if L sees a difference in one. */
function reachablePairs(both: System, budget: Budget): Int32Array[] | undefined {
  const runs = new Runs(both, budget);
  const samples: Int32Array[] = [];
  for (let seed = 0; seed < 8; seed++) {
    const stimulus = runs.restart(seed);
    for (let step = 0; step < STEPS; step++) {
      if (runs.advance(stimulus.next()) !== 0) return undefined;
      samples.push(runs.state.slice());
    }
  }
  return samples;
}

const differenceIn =
  (latch: number) =>
  (state: Int32Array): number =>
    state[latch] ^ state[latch + state.length / 2];

/** That one of `latches` is equal while one of `guards` has some value, as far as the samples show. */
function guardedGuesses(samples: Int32Array[], latches: number[], guards: number[], budget: Budget): Correspondence[] {
  if (latches.length * guards.length > MAX_GUARD_PAIRS) return [];
  // A guard that never holds says nothing for a guess, and would let all through.
  const conditions = guards
    .flatMap((guard) => [false, true].map((value) => ({ guard, value })))
    .filter(({ guard, value }) => samples.some((state) => state[guard] !== (value ? 0 : -1)));
  const guesses: Correspondence[] = [];
  for (const latch of latches) {
    const differenceOf = differenceIn(latch);
    const differing = samples.filter(differenceOf);
    budget.spend(20 * guards.length);
    for (const { guard, value } of conditions) {
      const isBroken = differing.some((state) => differenceOf(state) & (value ? state[guard] : ~state[guard]));
      if (!isBroken) guesses.push({ kind: 'guarded', latch, guard, value });
    }
    if (guesses.length > MAX_GUARDED) return [];
  }
  return guesses;
}
