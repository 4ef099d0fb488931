import { cellOf, type Table } from '../../model/table/table.js';
import type { Split } from '../leak.js';
import type { Influence } from './partition.js';

/** The reachable states, nearest first, and per state the cell from which it is first reached. */
export function breadthFirst(table: Table): { states: Int32Array; cells: Int32Array } {
  const { first, target } = table;
  const [states, cells] = [new Int32Array(table.stateCount), new Int32Array(table.stateCount).fill(-1)];
  const cellsPerState = cellOf(table, 1, 0, 0);
  let count = 1;
  for (let i = 0; i < count; i++) {
    for (let cell = states[i] * cellsPerState, end = cell + cellsPerState; cell < end; cell++) {
      for (let edge = first[cell]; edge < first[cell + 1]; edge++) {
        if (target[edge] === 0 || cells[target[edge]] >= 0) continue;
        cells[target[edge]] = cell;
        states[count++] = target[edge];
      }
    }
  }
  return { states: states.subarray(0, count), cells };
}

/** A shortest path to a reachable state. */
export function pathTo(table: Table, state: number): Split['path'] {
  const { highActions, lowActions } = table;
  const { cells } = breadthFirst(table);
  const states: number[] = [];
  for (let at = state; at !== 0; at = Math.floor(cells[at] / cellOf(table, 1, 0, 0))) states.push(at);
  states.reverse();
  return {
    high: states.map((at) => highActions[Math.floor(cells[at] / lowActions.length) % highActions.length]),
    low: states.map((at) => lowActions[cells[at] % lowActions.length]),
    states,
  };
}

/** The influence with a shortest path to it. */
export function splitAt(table: Table, { state, highs, low }: Influence): Split {
  return {
    path: pathTo(table, state),
    lowAction: table.lowActions[low],
    highActions: [table.highActions[highs[0]], table.highActions[highs[1]]],
  };
}
