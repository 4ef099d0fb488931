import type { Table, TableModel } from '../../../model/table/table.js';
import type { Validator } from './schema.js';
import { checkLimit, LIMITS } from '../limits.js';
import { quote } from '../text.js';

/** A step to each state of `to` on every pair of actions from `high` and `low`. No list is empty. */
export interface Transition {
  high: number[];
  low: number[];
  to: number[];
}

/** A machine as its file lists it, with positions in place of names. */
export interface Listing {
  highActions: string[];
  lowActions: string[];
  states: TableModel['states'];
  initial: number;
  /** Per state. */
  outgoing: Transition[][];
}

/** The initial state, then the other reachable ones in the file's order. */
function reachableStates({ initial, outgoing }: Listing): number[] {
  const reached = new Uint8Array(outgoing.length);
  reached[initial] = 1;
  const queue = [initial];
  const reach = (state: number): void => {
    if (!reached[state]) queue.push(state);
    reached[state] = 1;
  };
  for (let i = 0; i < queue.length; i++) outgoing[queue[i]].forEach(({ to }) => to.forEach(reach));
  return [initial, ...Int32Array.from(queue).subarray(1).sort()];
}

/** The distinct labels, and the position of each label among them. */
function intern(labels: string[]): { distinct: string[]; positions: number[] } {
  const distinct = [...new Set(labels)];
  const index = new Map(distinct.map((label, position) => [label, position]));
  return { distinct, positions: labels.map((label) => index.get(label) as number) };
}

/** The targets of every cell, in the file's order and with repeats. The states are renumbered as in `kept`. */
function spread(listing: Listing, kept: number[], file?: string): Pick<Table, 'first' | 'target'> {
  const [highCount, lowCount] = [listing.highActions.length, listing.lowActions.length];
  const cellCount = kept.length * highCount * lowCount;
  checkLimit(cellCount, LIMITS.tableEntries, 'combinations of a state and two actions', { file });
  const outgoing = kept.map((state) => listing.outgoing[state]);
  let edgeCount = 0;
  outgoing.forEach((list) => list.forEach(({ high, low, to }) => (edgeCount += high.length * low.length * to.length)));
  checkLimit(edgeCount, LIMITS.tableEntries, 'steps between states', { file });

  const forEachCell = (visit: (cell: number, to: number[]) => void): void =>
    outgoing.forEach((list, state) => {
      for (let i = 0; i < list.length; i++) {
        const { high, low, to } = list[i];
        for (let h = 0; h < high.length; h++) {
          for (let l = 0; l < low.length; l++) visit((state * highCount + high[h]) * lowCount + low[l], to);
        }
      }
    });
  const first = new Int32Array(cellCount + 1);
  forEachCell((cell, to) => (first[cell + 1] += to.length));
  for (let cell = 0; cell < cellCount; cell++) first[cell + 1] += first[cell];

  const renumbered = new Int32Array(listing.states.length);
  kept.forEach((state, position) => (renumbered[state] = position));
  const target = new Int32Array(edgeCount);
  const free = first.slice();
  forEachCell((cell, to) => {
    for (let i = 0; i < to.length; i++) target[free[cell]++] = renumbered[to[i]];
  });
  return { first, target };
}

/** Closes up the edges in place, keeping the first of equal ones. Gives those that are left. */
function dropRepeats(first: Int32Array, target: Int32Array, stateCount: number): Int32Array {
  const lastCell = new Int32Array(stateCount).fill(-1);
  let [edge, kept] = [0, 0];
  for (let cell = 0; cell + 1 < first.length; cell++) {
    for (; edge < first[cell + 1]; edge++) {
      const state = target[edge];
      if (lastCell[state] !== cell) target[kept++] = state;
      lastCell[state] = cell;
    }
    first[cell + 1] = kept;
  }
  return kept === target.length ? target : target.slice(0, kept);
}

function checkEnabled(
  { first, highActions, lowActions }: Table,
  states: Listing['states'],
  validator: Validator,
): void {
  for (let cell = 0; cell + 1 < first.length; cell++) {
    if (first[cell] < first[cell + 1]) continue;
    const row = Math.floor(cell / lowActions.length);
    const { name } = states[Math.floor(row / highActions.length)];
    const [high, low] = [highActions[row % highActions.length], lowActions[cell % lowActions.length]];
    const message =
      `The reachable state ${quote(name)} has no successor when H does ${quote(high)} and L does ${quote(low)}. ` +
      'Every pair of actions needs one.';
    validator.fail(message, ['states', name], 'deadlock', 'key');
  }
}

/** The table of a listing's reachable part. */
export function tabulate(listing: Listing, validator: Validator, file?: string): TableModel {
  const kept = reachableStates(listing);
  const states = kept.map((state) => listing.states[state]);
  const edges = spread(listing, kept, file);
  const target = dropRepeats(edges.first, edges.target, states.length);
  const high = intern(states.map((state) => state.high));
  const low = intern(states.map((state) => state.low));
  const [highSeen, lowSeen] = [high, low].map(({ positions }) => {
    const seen = new Int32Array(target.length);
    for (let edge = 0; edge < seen.length; edge++) seen[edge] = positions[target[edge]];
    return seen;
  });
  const table: Table = {
    stateCount: states.length,
    highActions: listing.highActions,
    lowActions: listing.lowActions,
    highObservations: high.distinct,
    lowObservations: low.distinct,
    first: edges.first,
    target,
    highSeen,
    lowSeen,
  };
  checkEnabled(table, states, validator);
  return { kind: 'table', table, states, warnings: [] };
}
