// Latch correspondence between two copies of a system.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { type Correspondence, correspondencesOf, equivalencesOf, miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import { isDeterministic } from '../../model/circuit/step.js';
import { Stimulus } from '../../model/circuit/stimulus.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Guesses } from '../../proof/latch-correspondence.js';
import type { MakeProver } from '../../solvers/prover.js';

/** Past this many pairs of a guard and a latch, or this many guesses that pass simulation, guards are not tried. */
const [MAX_GUARD_PAIRS, MAX_GUARDED] = [20_000_000, 50_000];
/** What the prover may spend on one guess. */
const EFFORT = 30;

/** That each latch is constant, or equal, as far as runs from the start show. */
function plainGuesses(both: System, budget: Budget): Guesses {
  const all = range(both.latches.length / 2).map((latch): Correspondence => ({ kind: 'constant', latch }));
  const guesses = new Guesses(both, equivalencesOf(both, all), budget);
  for (let run = 0; run < 3 && !guesses.hopeless; run++) guesses.simulate();
  return guesses;
}

/** That one of `latches` is equal while one of `guards` has some value, as far as runs from the start show. */
function guardedGuesses(both: System, latches: number[], guards: number[], budget: Budget): Correspondence[] {
  if (latches.length * guards.length > MAX_GUARD_PAIRS) return [];
  const samples = range(8).flatMap((seed) => {
    const runs = new Runs(both, budget);
    const stimulus = new Stimulus(runs.inputCount, new Random(seed));
    return range(48).map(() => (runs.advance(stimulus.next()), runs.state.slice()));
  });
  // Runs in which a guard never holds, or a latch never differs, say nothing for a guess and would let most through.
  const conditions = guards
    .flatMap((guard) => [false, true].map((value) => ({ guard, value })))
    .filter(({ guard, value }) => samples.some((state) => state[guard] !== (value ? 0 : -1)));
  const guesses: Correspondence[] = [];
  for (const latch of latches) {
    const differenceIn = (state: Int32Array): number => state[latch] ^ state[latch + state.length / 2];
    const differing = samples.filter(differenceIn);
    budget.spend(20 * guards.length);
    for (const { guard, value } of differing.length > 0 ? conditions : []) {
      const isBroken = differing.some((state) => differenceIn(state) & (value ? state[guard] : ~state[guard]));
      if (!isBroken) guesses.push({ kind: 'guarded', latch, guard, value });
    }
    if (guesses.length > MAX_GUARDED) return [];
  }
  return guesses;
}

/** What can be proved of the guesses. With `hopeful`, only if it leaves L no difference to see. */
function prove(guesses: Guesses, makeProver: MakeProver, hopeful: boolean): Correspondence[] | undefined {
  const { system, budget } = guesses;
  for (let merged; (merged = guesses.prove({ makeProver, effort: EFFORT, hopeful }));) {
    const [{ length }, proved] = [guesses.left, correspondencesOf(system, guesses.left)];
    // A latch that is constant in the first copy alone is no correspondence, and the others must hold without it.
    guesses.left = equivalencesOf(system, proved);
    if (guesses.left.length < length) continue;
    const prover = makeProver(merged.system.gates, budget);
    return !hopeful || merged.alarms.every((lit) => prover.satisfy(lit) === 'impossible') ? proved : undefined;
  }
  return undefined;
}

/**
 * The latches that are provably constant, or equal in both copies. Undefined if the system has random inputs and L
 * soon sees the copies differ: that is seldom a leak, and it rules out any proof on two copies.
 */
export function provedCorrespondences(
  system: System,
  budget: Budget,
  makeProver: MakeProver,
): Correspondence[] | undefined {
  const guesses = plainGuesses(miter(system), budget);
  return guesses.hopeless && !isDeterministic(system) ? undefined : prove(guesses, makeProver, false);
}

function proofFrom(guesses: Guesses, makeProver: MakeProver): SystemAnswer | undefined {
  const agreements = prove(guesses, makeProver, true);
  return agreements && { verdict: 'holds', evidence: { kind: 'lockstep', agreements } };
}

/** Proves RES by latches that are constant or equal in both copies. */
export const proveByCorrespondence = (
  system: System,
  budget: Budget,
  makeProver: MakeProver,
): SystemAnswer | undefined => proofFrom(plainGuesses(miter(system), budget), makeProver);

/** Also tries latches that are equal only while another has some value, as a register is while tagged as public. */
export function proveByGuards(system: System, budget: Budget, makeProver: MakeProver): SystemAnswer | undefined {
  const both = miter(system);
  const plain = plainGuesses(both, budget);
  if (plain.hopeless) return undefined;
  const observed = correspondencesOf(both, plain.left);
  const equal = new Set(observed.map(({ latch }) => latch));
  const differing = [...system.latches.keys()].filter((latch) => !equal.has(latch));
  const guarded = guardedGuesses(both, differing, [...equal], budget);
  if (guarded.length === 0) return undefined;
  return proofFrom(new Guesses(both, equivalencesOf(both, [...observed, ...guarded]), budget), makeProver);
}
