// Runs a search for tables on something else, and wraps its evidence so that the checker can follow.
import type { Budget } from '../base/budget.js';
import type { SystemAnswer, TableAnswer } from '../evidence/proof.js';
import type { System } from '../model/system.js';
import type { Table } from '../model/table.js';
import { mergeStates } from '../tables/partition.js';
import { unfold, type Unfolding } from '../tables/unfold.js';

export type TableSearch = (table: Table, budget: Budget) => TableAnswer;

/** Merges bisimilar states first. Labels stay as they are, so a leak needs no translation. */
export const merged =
  (classesOf: (table: Table, budget: Budget) => Int32Array, search: TableSearch): TableSearch =>
  (table, budget) => {
    const classes = classesOf(table, budget);
    const answer = search(mergeStates(table, classes, budget), budget);
    return 'leak' in answer
      ? answer
      : { ...answer, evidence: { kind: 'merged', classes: [...classes], evidence: answer.evidence } };
  };

const unfoldings = new WeakMap<System, Unfolding>();

/** Lists a system's steps first. The searches of one thread share the table. */
export const unfolded =
  (search: TableSearch) =>
  (system: System, budget: Budget): SystemAnswer => {
    const unfolding = unfoldings.get(system) ?? unfold(system, budget);
    unfoldings.set(system, unfolding);
    const answer = search(unfolding.table, budget);
    if ('leak' in answer) return answer;
    const evidence = { kind: 'unfolded', evidence: answer.evidence } as const;
    if (answer.verdict === 'holds') return { verdict: 'holds', evidence };
    return {
      verdict: 'violated',
      evidence,
      split: { ...answer.split, path: unfolding.runTo(answer.split.path.states?.at(-1) ?? 0) },
    };
  };
