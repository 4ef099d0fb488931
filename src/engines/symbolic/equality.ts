import type { Budget } from '../../base/budget.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { EqualityStep } from '../../proof/bdd-steps/equality.js';
import type { Context, Search } from '../search.js';

/**
 * Guesses that equality on some latches, at first none, is an unwinding, or with `counted` a coupling. Each latch that
 * the outcome of a step still depends on joins them. A counter joins in one round, where refining the relation of all
 * pairs would take a round for each of its values.
 */
export function guessUnwinding(system: System, budget: Budget, { counted }: Context): SystemAnswer | undefined {
  const step = new EqualityStep(system, counted, budget);
  for (let latches: number[] = [], round = 0; ; round++) {
    budget.reach(round);
    const blamed = step.blame(latches);
    if (!blamed) return undefined;
    if (blamed.length === 0) return { verdict: 'holds', evidence: { kind: 'equality', latches, counted } };
    latches = latches.concat(blamed);
  }
}

/** For a system that has just been reduced, which may have left no input of H in L's cone of influence. */
export const guessUnwindingOrCone: Search<System> = (system, budget, context) =>
  system.high.length === 0 ? { verdict: 'holds', evidence: { kind: 'cone' } } : guessUnwinding(system, budget, context);
