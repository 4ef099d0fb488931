import type { Budget } from '../../base/budget.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { EqualityStep } from '../../proof/bdd-steps/equality.js';

/**
 * Guesses that equality on some latches is an unwinding, or with `counted` a coupling, and adds the latches that the
 * guess fails on. Refining from all pairs takes a round for each value of a counter; this takes one.
 */
export function guessUnwinding(system: System, budget: Budget, counted = false): SystemAnswer | undefined {
  const step = new EqualityStep(system, counted, budget);
  for (let latches: number[] = [], round = 0; ; round++) {
    budget.reach(round);
    const blamed = step.blame(latches);
    if (!blamed) return undefined;
    if (blamed.length === 0) return { verdict: 'holds', evidence: { kind: 'equality', latches, counted } };
    latches = latches.concat(blamed);
  }
}

export const guessCoupling = (system: System, budget: Budget): SystemAnswer | undefined =>
  guessUnwinding(system, budget, true);
