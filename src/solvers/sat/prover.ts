import { FALSE } from '../../model/circuit/aig.js';
import type { MakeProver } from '../prover.js';
import { CircuitSolver } from './circuit.js';

const CONFLICTS_PER_EFFORT = 300;

/** A prover that uses no BDD. */
export const satProver: MakeProver = (gates, budget) => {
  const solver = new CircuitSolver(gates, budget);
  return {
    satisfy(goal, effort = Infinity) {
      if (goal === FALSE) return 'impossible';
      const found = solver.solve([goal], effort * CONFLICTS_PER_EFFORT);
      return found ? solver.trueVariables() : found === false ? 'impossible' : 'unknown';
    },
  };
};
