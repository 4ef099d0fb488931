import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { System } from '../../model/circuit/system.js';
import { unfoldWeighted } from '../../model/table/unfold.js';
import type { Bias } from '../../proof/bias.js';
import type { SubspaceEvidence } from '../../proof/evidence/tables.js';
import { type Image, OddsSteps } from '../../proof/table-steps/odds.js';
import { Subspace, sumOf, type StateVector } from '../../proof/table-steps/subspace.js';
import { biasAlong } from './bias.js';

/** A basis vector, with the steps that led to it. */
interface BasisVector {
  vector: StateVector;
  steps?: { last: Image; before: BasisVector };
  depth: number;
  /** For a difference: the step in which the two plans of H part. */
  parting?: number;
}

/** Steps to a difference that does not sum to 0. */
interface Imbalance {
  steps: Image[];
  parting: number;
}

/**
 * Decides PNI by linear algebra, as Tzeng's algorithm decides the equivalence of probabilistic automata. Any strategy
 * can be changed into "always the first action" one decision at a time, from the last back. So PNI holds exactly if no
 * such change alters the probability of a view. A belief is a vector of the states' probabilities, and a difference is
 * what one changed action adds to a belief. Each difference must sum to 0 after any further steps.
 *
 * Assumptions are ignored. A proof then stands, but a bias may not, and is not reported.
 */
export function decidePni(
  system: System,
  budget: Budget,
): { verdict: 'holds'; evidence: SubspaceEvidence } | { verdict: 'violated'; bias: Bias } | undefined {
  const weighted = unfoldWeighted(system, budget);
  if (!weighted) return undefined;
  const odds = new OddsSteps(weighted, budget);
  // First each belief is split into its levels. Those span more than H can believe, so a proof still stands, and they
  // have no large numbers. Only an imbalance needs the true beliefs.
  let found = explore(odds, levelsOf, budget);
  if ('steps' in found) found = explore(odds, (belief) => [belief], budget);
  if ('kind' in found) return { verdict: 'holds', evidence: found };
  if (system.assumptions.length > 0) return undefined;
  return { verdict: 'violated', bias: biasAlong(odds, found.steps, found.parting) };
}

/**
 * The condition is linear, so only a basis of the beliefs and one of the differences are explored. Taking them breadth
 * first gives a shortest imbalance. `partsOf` gives vectors that span a belief, to stand in for it.
 */
function explore(
  odds: OddsSteps,
  partsOf: (belief: StateVector) => Iterable<StateVector>,
  budget: Budget,
): SubspaceEvidence | Imbalance {
  const [beliefs, differences] = [new Subspace(budget), new Subspace(budget)];
  const nodes: BasisVector[] = [{ vector: beliefs.add(new Map([[0, 1n]])) as StateVector, depth: 0 }];
  for (const node of nodes) {
    if (node.depth > budget.status.clearSteps) budget.clear(node.depth);
    budget.hold(nodes.length);
    const queue = (vector: StateVector | undefined, last: Image, parting?: number): void => {
      if (vector) nodes.push({ vector, steps: { last, before: node }, depth: node.depth + 1, parting });
    };
    const isBelief = node.parting === undefined;
    const parting = node.parting ?? node.depth;
    for (const image of isBelief ? odds.differencesFrom(node.vector) : odds.differencesAfter(node.vector)) {
      if (sumOf(image.vector) !== 0n) return { steps: [...stepsTo(node), image], parting };
      queue(differences.add(image.vector), image, parting);
    }
    for (const image of isBelief ? odds.beliefsAfter(node.vector) : []) {
      for (const part of partsOf(image.vector)) queue(beliefs.add(part), image);
    }
  }
  return { kind: 'subspaces', beliefs: saved(beliefs), differences: saved(differences) };
}

/** For each weight in a vector, the states that have it. The values of a hidden mask are equally likely, so stay together. */
function levelsOf(vector: StateVector): Iterable<StateVector> {
  const levels = new Map<bigint, StateVector>();
  for (const [state, weight] of vector) lookUp(levels, weight, (): StateVector => new Map()).set(state, 1n);
  return levels.values();
}

function stepsTo(node: BasisVector): Image[] {
  const images: Image[] = [];
  for (let { steps } = node; steps; { steps } = steps.before) images.push(steps.last);
  return images.reverse();
}

const saved = ({ rows }: Subspace): SubspaceEvidence['beliefs'] =>
  [...rows.values()].map((row) => [...row].map(([state, weight]) => [state, String(weight)]));
