import { goalByGoal, type MakeProver } from './prover.js';
import { satProver } from './sat/prover.js';
import { bddProver } from './bdd/prover.js';

/** SAT first, and then SAT and BDDs in turn: long sums of masks defeat the one, and multiplexed data the other. */
export const eitherProver: MakeProver = (gates, budget) => {
  const provers = [satProver(gates, budget), bddProver(gates, budget)];
  return goalByGoal((goal, limit = Infinity) => {
    for (let effort = Math.min(10, limit); effort <= limit; effort *= 3) {
      for (const prover of provers) {
        const found = prover.satisfy(goal, effort);
        if (found !== 'unknown') return found;
      }
    }
    return 'unknown';
  });
};
