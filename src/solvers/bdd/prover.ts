// BDDs of single cones, each with a variable order of its own.
import { LimitReached } from '../../base/budget.js';
import type { Bdd } from './bdd.js';
import { type Manager, withManager } from './manager.js';
import { FALSE, type Gates, type Lit } from '../../model/circuit/aig.js';
import { goalByGoal, type MakeProver } from '../prover.js';
import { buildWithin } from './gates.js';
import { orderOfCone } from './order.js';

const NODES_PER_EFFORT = 10_000;
const REORDER_FROM = 100_000;

/** The conjunction of `roots`, in an empty manager, where BDD variable i stands for `leaves[i]`. */
export function localFunction(
  manager: Manager,
  gates: Gates,
  roots: readonly Lit[],
  nodeLimit: number,
): { result?: Bdd; leaves: Lit[] } {
  const leaves = orderOfCone(gates, roots);
  const variables = new Map(manager.addVariables(leaves.length).map((variable) => [leaves[variable], variable]));
  manager.reorderFrom(REORDER_FROM);
  const parts = buildWithin(
    manager,
    gates,
    roots,
    (lit) => manager.variable(variables.get(lit) ?? -1),
    nodeLimit + leaves.length,
  );
  return { result: parts && manager.all(parts), leaves };
}

/** A prover that builds the goal's BDD. */
export const bddProver: MakeProver = (gates, budget) =>
  goalByGoal((goal, effort = Infinity) => {
    if (goal === FALSE) return 'impossible';
    try {
      return withManager(budget, (manager) => {
        const { result, leaves } = localFunction(manager, gates, [goal], effort * NODES_PER_EFFORT);
        if (!result) return 'unknown';
        return result.isFalse ? 'impossible' : new Set([...result.example()].map((variable) => leaves[variable]));
      });
    } catch (error) {
      if (effort < Infinity && error instanceof LimitReached && error.reason === 'capacity') return 'unknown';
      throw error;
    }
  });
