import type { Budget } from '../../base/budget.js';
import type { System } from '../../model/circuit/system.js';
import { unfoldWeighted } from '../../model/table/unfold.js';
import type { SubspaceEvidence } from '../evidence/tables.js';
import { type Image, OddsSteps } from '../table-steps/odds.js';
import { addAt, Subspace, sumOf, type StateVector } from '../table-steps/subspace.js';
import { demand, MISFIT } from './rejection.js';

/**
 * Rejects the evidence unless it proves PNI of the system, against strategies on the system's own `highSeen`: both
 * spans are closed under their steps, and no difference changes a probability.
 */
export function checkSubspaces(system: System, evidence: SubspaceEvidence, budget: Budget): void {
  const weighted = unfoldWeighted(system, budget);
  demand(weighted, "the model's choices are not coins");
  const [beliefs, differences] = [evidence.beliefs, evidence.differences].map((rows) => {
    const space = new Subspace(budget);
    for (const row of rows) {
      const vector: StateVector = new Map();
      for (const [state, weight] of row) {
        demand(state < weighted.table.stateCount, MISFIT);
        addAt(vector, state, BigInt(weight));
      }
      space.add(vector);
    }
    return space;
  });
  const demandWithin = (space: Subspace, images: Iterable<Image>, otherwise: string): void => {
    for (const { vector } of images) demand(space.has(vector), otherwise);
  };

  const odds = new OddsSteps(weighted, budget);
  demand(beliefs.has(new Map([[0, 1n]])), 'the initial state is not among the beliefs');
  for (const belief of beliefs.rows.values()) {
    demandWithin(beliefs, odds.beliefsAfter(belief), 'a step leads out of the beliefs');
    demandWithin(differences, odds.differencesFrom(belief), "H's action makes a difference that is not listed");
  }
  for (const difference of differences.rows.values()) {
    demand(sumOf(difference) === 0n, "H's action changes the probability of a view");
    demandWithin(differences, odds.differencesAfter(difference), 'a step leads out of the differences');
  }
}
