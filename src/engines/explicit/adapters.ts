// Runs a search for tables on something else, and wraps its evidence so that the checker can follow.
import type { Budget } from '../../base/budget.js';
import type { SystemAnswer, TableAnswer } from '../../proof/answer.js';
import type { System } from '../../model/circuit/system.js';
import type { Table } from '../../model/table/table.js';
import { mergeStates } from '../../proof/table-steps/partition.js';
import { pathTo } from '../../proof/table-steps/paths.js';
import { unfold, type Unfolding } from '../../model/table/unfold.js';

export type TableSearch = (table: Table, budget: Budget) => TableAnswer;

/** Merges bisimilar states first. Labels stay as they are, so a leak needs no translation. */
export const merged =
  (classesOf: (table: Table, budget: Budget) => Int32Array, search: TableSearch): TableSearch =>
  (table, budget) => {
    const classes = classesOf(table, budget);
    const answer = search(mergeStates(table, classes, budget), budget);
    if ('leak' in answer) return answer;
    if (answer.evidence.kind === 'merged') throw new Error('states were merged twice');
    const evidence = { kind: 'merged', classes: Array.from(classes), evidence: answer.evidence } as const;
    if (answer.verdict === 'holds') return { verdict: 'holds', evidence };
    const path = pathTo(table, classes.indexOf(answer.split.path.states?.at(-1) ?? 0));
    return { verdict: 'violated', evidence, split: { ...answer.split, path } };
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
