// Transformations that lead to a table, with no BDD. Labels stay as they are, so a leak needs no translation.
import type { System } from '../../model/circuit/system.js';
import type { Table } from '../../model/table/table.js';
import { unfold, type Unfolding } from '../../model/table/unfold.js';
import type { Answer, Possibility, TableAnswer } from '../../proof/answer.js';
import type { TableEvidence } from '../../proof/evidence/tables.js';
import type { Split } from '../../proof/leak.js';
import { bisimilarClasses, mergeStates } from '../../proof/table-steps/partition.js';
import { pathTo } from '../../proof/table-steps/paths.js';
import type { Transformation } from '../search.js';

type Wrapped = Extract<Possibility, { verdict: 'holds' }>['evidence'];

/** The way back from a table: its evidence is wrapped, and a violation of RES gets a path in the original machine. */
export const backFromTable =
  (wrap: (evidence: TableEvidence) => Wrapped, pathInOriginal?: (state: number) => Split['path']) =>
  (found: Answer): Answer | undefined => {
    const answer = found as TableAnswer;
    if ('leak' in answer) return answer;
    const evidence = wrap(answer.evidence);
    if (answer.verdict === 'holds') return { verdict: 'holds', evidence };
    const path = pathInOriginal?.(answer.split.path.states?.at(-1) ?? 0);
    return path && { verdict: 'violated', evidence, split: { ...answer.split, path } };
  };

/** The table with its bisimilar states merged. */
export const merged: Transformation<Table> = (table, budget) => {
  const classes = bisimilarClasses(table, budget);
  const back = backFromTable(
    (evidence) => {
      if (evidence.kind === 'merged') throw new Error('states were merged twice');
      return { kind: 'merged', classes: Array.from(classes), evidence };
    },
    (state) => pathTo(table, classes.indexOf(state)),
  );
  return [{ machine: mergeStates(table, classes, budget), back }];
};

const unfoldings = new WeakMap<System, Unfolding>();

/** The table of a circuit's reachable states. The searches of one thread share it. */
export const unfolded: Transformation<System, Table> = (system, budget) => {
  const unfolding = unfoldings.get(system) ?? unfold(system, budget);
  unfoldings.set(system, unfolding);
  const back = backFromTable((evidence) => ({ kind: 'unfolded', evidence }), unfolding.runTo);
  return [{ machine: unfolding.table, back }];
};
