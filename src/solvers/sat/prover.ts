import { FALSE, not } from '../../model/circuit/aig.js';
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
