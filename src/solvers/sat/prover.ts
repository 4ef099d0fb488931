import type { Budget } from '../../base/budget.js';
import { FALSE, type Gates, type Lit, not } from '../../model/circuit/aig.js';
import type { MakeProver, Prover } from '../prover.js';
import { CircuitSolver } from './circuit.js';

const CONFLICTS_PER_EFFORT = 300;

/** A prover that uses no BDD. */
export const satProver: MakeProver = (gates, budget) => {
  const solver = new CircuitSolver(gates, budget);
  const answer = (found: boolean | undefined): ReturnType<Prover['satisfy']> =>
    found ? solver.trueVariables() : found === false ? 'impossible' : 'unknown';
  return {
    satisfy: (goal, effort = Infinity) => answer(goal !== FALSE && solver.solve([goal], effort * CONFLICTS_PER_EFFORT)),
    satisfyAny(goals, effort = Infinity) {
      const found = solver.solve([], effort * CONFLICTS_PER_EFFORT, goals);
      if (found === false) for (const goal of goals) solver.addClause([not(goal)]);
      return answer(found);
    },
  };
};

/** The positions of some goals that cannot be true together, if a little effort finds any. */
export function unsatisfiableCore(gates: Gates, goals: readonly Lit[], budget: Budget): number[] | undefined {
  const solver = new CircuitSolver(gates, budget);
  if (solver.solve(goals, CONFLICTS_PER_EFFORT) !== false) return undefined;
  return [...goals.keys()].filter((i) => solver.wasNeeded(goals[i]));
}
