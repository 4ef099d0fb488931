import type { Budget } from '../../base/budget.js';
import type { System } from '../../model/circuit/system.js';
import type { Bias } from '../../proof/bias.js';
import type { SubspaceEvidence } from '../../proof/evidence/tables.js';
import { type Image, isFair, Odds } from '../../proof/table-steps/odds.js';
import { Subspace, sumOf, type Vector } from '../../proof/table-steps/subspace.js';
import { unfoldingOf } from './adapters.js';
import { biasAlong } from './bias.js';

/** A basis vector, with the steps that led to it. */
interface Node {
  vector: Vector;
  steps?: { last: Image; before: Node };
  depth: number;
  /** For a difference: the step in which the two plans of H part. */
  parting?: number;
}

/**
 * Decides PNI by linear algebra. Any strategy can be changed into "always the first action" one decision at a time,
 * from the last back. So PNI holds exactly if no such change alters the probability of a view: if each difference that
 * H's action makes to a belief still sums to 0 after any further steps. That condition is linear, so only a basis of
 * the beliefs and one of the differences are explored. Taking them breadth first gives a shortest witness.
 *
 * Assumptions are ignored. A proof then stands, but a bias may not, and is not reported.
 */
export function decidePni(
  system: System,
  budget: Budget,
): { verdict: 'holds'; evidence: SubspaceEvidence } | { verdict: 'violated'; bias: Bias } | undefined {
  const assumes = system.assumptions.length > 0;
  const unfolding = unfoldingOf(assumes ? { ...system, assumptions: [] } : system, budget);
  if (!isFair(unfolding)) return undefined;
  const odds = new Odds(unfolding, budget);
  const [beliefs, differences] = [new Subspace(budget), new Subspace(budget)];
  const nodes: Node[] = [{ vector: beliefs.add(new Map([[0, 1n]])) as Vector, depth: 0 }];
  for (const node of nodes) {
    if (node.depth > budget.status.clearSteps) budget.clear(node.depth);
    budget.hold(nodes.length);
    const explore = (space: Subspace, image: Image, parting?: number): void => {
      const vector = space.add(image.vector);
      if (vector) nodes.push({ vector, steps: { last: image, before: node }, depth: node.depth + 1, parting });
    };
    const isBelief = node.parting === undefined;
    const parting = node.parting ?? node.depth;
    for (const image of isBelief ? odds.differencesFrom(node.vector) : odds.differencesAfter(node.vector)) {
      if (sumOf(image.vector) === 0n) explore(differences, image, parting);
      else if (assumes) return undefined;
      else return { verdict: 'violated', bias: biasAlong(odds, [...stepsTo(node), image], parting) };
    }
    if (isBelief) for (const image of odds.beliefsAfter(node.vector)) explore(beliefs, image);
  }
  return {
    verdict: 'holds',
    evidence: { kind: 'subspaces', beliefs: saved(beliefs), differences: saved(differences) },
  };
}

function stepsTo(node: Node): Image[] {
  const images: Image[] = [];
  for (let { steps } = node; steps; { steps } = steps.before) images.push(steps.last);
  return images.reverse();
}

const saved = ({ rows }: Subspace): SubspaceEvidence['beliefs'] =>
  [...rows.values()].map((row) => [...row].map(([state, weight]) => [state, String(weight)]));
