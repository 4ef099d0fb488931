import { Budget } from '../base/budget.js';
import { Aig, type Lit } from '../model/aig.js';
import type { Leak } from '../model/leak.js';
import { bitsOf, constantsOf, copyStep, initialState } from '../model/step.js';
import type { Bits, System } from '../model/system.js';
import { satProver } from '../sat/prover.js';

/** The most gates to unroll, and the solver's effort on them. */
const MOST_GATES = 200_000;
const EFFORT = 10;

/**
 * Random inputs under which H's sequence shows L the leak's view in all steps but the last, if they are cheap to find.
 * A run that parts from the view sooner suggests a leak that is not there.
 */
export function mimickingInputs(system: System, { plan, lowActions, lowSeen }: Leak): Bits[] | undefined {
  if (plan.kind !== 'sequence' || lowActions.length * system.gates.left.length > MOST_GATES) return undefined;
  const aig = new Aig();
  const goals: Lit[] = [];
  let latches = constantsOf(initialState(system));
  const inputs = lowActions.slice(0, -1).map((low, i) => {
    const random = system.random.map(() => aig.variable());
    const step = copyStep(system, aig, { latches, random, low: constantsOf(low), high: constantsOf(plan.actions[i]) });
    goals.push(aig.all(step.constraints), aig.all(step.lowSeen.map((lit, j) => lit ^ Number(lowSeen[i][j] === '0'))));
    latches = step.next;
    return random;
  });
  const found = satProver(aig, new Budget()).satisfy(aig.all(goals), EFFORT);
  return typeof found === 'string' ? undefined : inputs.map((lits) => bitsOf(lits, (lit) => found.has(lit)));
}
