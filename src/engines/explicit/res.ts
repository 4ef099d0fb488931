import type { Budget } from '../../base/budget.js';
import type { TableAnswer } from '../../proof/answer.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import { bisimilarClasses, findInfluence, Refinements, signaturesOf } from '../../proof/table-steps/partition.js';
import { breadthFirst, splitAt } from '../../proof/table-steps/paths.js';
import { merged } from './adapters.js';
import { decideByPairs } from './pairs.js';

/** Decides RES on a blind table, by splitting classes until they are stable or H's action matters in some state. */
export function decideRes(table: Table, budget: Budget): TableAnswer {
  if (hasExcuses(table)) return merged(bisimilarClasses, decideByPairs)(table, budget);
  const nearestFirst = breadthFirst(table).states;
  const refinements = new Refinements(table.stateCount);
  let classes: Int32Array = new Int32Array(table.stateCount);
  for (let count = 1; ;) {
    budget.reach(refinements.rounds.length);
    const signatures = signaturesOf(table, classes, budget);
    const influence = findInfluence(table, signatures, nearestFirst);
    if (influence) {
      const evidence = { kind: 'refinement', rounds: refinements.rounds } as const;
      return { verdict: 'violated', evidence, split: splitAt(table, influence) };
    }
    if (signatures.count === count) return { verdict: 'holds', evidence: { kind: 'partition', classes: [...classes] } };
    ({ states: classes, count } = signatures);
    refinements.add(classes);
  }
}
