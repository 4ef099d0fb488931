import type { Budget } from '../../base/budget.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import type { TableAnswer } from '../../proof/answer.js';
import { findInfluence, movesOf } from '../../proof/table-steps/partition.js';
import { breadthFirst, splitAt } from '../../proof/table-steps/paths.js';
import { Refinement } from '../../proof/table-steps/refinement.js';
import { merged } from '../transformations/tables.js';
import { decideByPairs } from './pairs.js';

/**
 * Decides RES on a blind table, by splitting classes until they are stable or H's action matters in some state. H's
 * first action is enough to split by: unless its action matters, the others do the same.
 */
export function decideRes(table: Table, budget: Budget): TableAnswer {
  if (hasExcuses(table)) {
    const [{ machine, back }] = merged(table, budget);
    return back(decideByPairs(machine, budget)) as TableAnswer;
  }
  const nearestFirst = breadthFirst(table).states;
  const rounds: number[][] = [];
  const violationBy = (classes: Int32Array): TableAnswer | undefined => {
    budget.reach(rounds.length);
    const influence = findInfluence(table, classes, nearestFirst, budget);
    return (
      influence && { verdict: 'violated', evidence: { kind: 'refinement', rounds }, split: splitAt(table, influence) }
    );
  };

  let violation = violationBy(new Int32Array(table.stateCount));
  if (violation) return violation;
  const refinement = new Refinement(table, 1, budget);
  const { blocks } = refinement;
  for (let parts = blocks.takeNew(); parts.length > 0; parts = blocks.takeNew()) {
    rounds.push(movesOf(parts, blocks.blockOf));
    // Looking for an influence takes a pass over the whole table, so it is done only when the rounds have doubled.
    if (isPowerOfTwo(rounds.length) && (violation = violationBy(blocks.blockOf))) return violation;
    for (const part of parts) refinement.separate(part);
  }
  if (!isPowerOfTwo(rounds.length) && (violation = violationBy(blocks.blockOf))) return violation;
  return { verdict: 'holds', evidence: { kind: 'partition', classes: Array.from(blocks.inOrder()) } };
}

const isPowerOfTwo = (count: number): boolean => (count & (count - 1)) === 0;
