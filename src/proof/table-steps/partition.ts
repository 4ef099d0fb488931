// Partitions of a table's states, each given as a class number per state.
import type { Budget } from '../../base/budget.js';
import { Rows } from '../../base/rows.js';
import { cellOf, type Table } from '../../model/table/table.js';
import { TableBuilder } from '../../model/table/builder.js';

export type Classes = ArrayLike<number>;

/** What each state can do, up to a partition. Equal numbers mean equal behaviour. */
export interface Signatures {
  /** Per cell: the set of its edges, with each target replaced by its class. */
  cells: Int32Array;
  /** Per state, numbered from 0 in the order of the states: its class and all its cells. */
  states: Int32Array;
  count: number;
}

const NO_EDGES = 2 ** 31 - 1;

/** Most cells have so few edges that calling the built-in sort would cost more than sorting. */
function sortStart(items: Int32Array, count: number): void {
  if (count > 16) items.subarray(0, count).sort();
  else
    for (let i = 1; i < count; i++) {
      const item = items[i];
      let place = i;
      for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
      items[place] = item;
    }
}

export function signaturesOf(table: Table, classes: Classes, budget: Budget): Signatures {
  const { first, target, lowSeen, highSeen, stateCount } = table;
  const cellsPerState = cellOf(table, 1, 0, 0);
  budget.reserve(4 * first.length);
  const [edges, lists, states] = [3, 2, cellsPerState + 1].map((width) => new Rows(width, budget));
  const [edge, pair, row] = [3, 2, cellsPerState + 1].map((width) => new Int32Array(width));
  let members = new Int32Array(16);

  // Edges into one state mostly show the same, so the last one's number is kept.
  const [lastEdge, lastNumber] = [new Int32Array(stateCount).fill(-1), new Int32Array(stateCount)];
  const numberEdge = (i: number): number => {
    const last = lastEdge[target[i]];
    if (last >= 0 && lowSeen[last] === lowSeen[i] && highSeen[last] === highSeen[i]) return lastNumber[target[i]];
    edge[0] = classes[target[i]];
    edge[1] = lowSeen[i];
    edge[2] = highSeen[i];
    lastEdge[target[i]] = i;
    return (lastNumber[target[i]] = edges.numberOf(edge));
  };
  // A set is numbered as a sorted list: by its one member, or negatively by its last member and the list before.
  const numberCell = (cell: number): number => {
    const size = first[cell + 1] - first[cell];
    budget.spend(20 * size);
    if (size <= 1) return size === 0 ? NO_EDGES : numberEdge(first[cell]);
    if (size > members.length) members = new Int32Array(2 * size);
    for (let i = 0; i < size; i++) members[i] = numberEdge(first[cell] + i);
    sortStart(members, size);
    pair[0] = members[0];
    for (let i = 1; i < size; i++) {
      pair[1] = members[i];
      if (members[i] !== members[i - 1]) pair[0] = ~lists.numberOf(pair);
    }
    return pair[0];
  };

  const signatures = { cells: new Int32Array(first.length - 1), states: new Int32Array(stateCount) };
  for (let state = 0, cell = 0; state < stateCount; state++) {
    for (let i = 0; i < cellsPerState; i++, cell++) row[i] = signatures.cells[cell] = numberCell(cell);
    row[cellsPerState] = classes[state];
    signatures.states[state] = states.numberOf(row);
  }
  return { ...signatures, count: states.count };
}

/** The classes of the largest bisimulation over joint actions that keeps both agents' observations. */
export function bisimilarClasses(table: Table, budget: Budget): Int32Array {
  let classes: Int32Array = new Int32Array(table.stateCount);
  for (let count = 1; ;) {
    const signatures = signaturesOf(table, classes, budget);
    if (signatures.count === count) return classes;
    ({ states: classes, count } = signatures);
  }
}

/** A place where two actions of H lead to different classes or observations. */
export interface Influence {
  state: number;
  highs: [number, number];
  low: number;
}

/** The first influence of H in one of `states`. */
export function findInfluence(table: Table, { cells }: Signatures, states: Iterable<number>): Influence | undefined {
  for (const state of states) {
    for (let high = 1; high < table.highActions.length; high++) {
      for (let low = 0; low < table.lowActions.length; low++) {
        if (cells[cellOf(table, state, high, low)] !== cells[cellOf(table, state, 0, low)])
          return { state, highs: [0, high], low };
      }
    }
  }
  return undefined;
}

/** Whether the states of each class of `coarse` all share a class of `fine`. */
export function determines(coarse: Classes, fine: Classes): boolean {
  const images = new Map<number, number>();
  for (let state = 0; state < coarse.length; state++) {
    if ((images.get(coarse[state]) ?? fine[state]) !== fine[state]) return false;
    images.set(coarse[state], fine[state]);
  }
  return true;
}

/** The table of a bisimulation's classes, which must be numbered from 0 in the order of the states. */
export function mergeStates(table: Table, classes: Classes, budget: Budget): Table {
  const builder = new TableBuilder(budget);
  let merged = 0;
  for (let state = 0; state < table.stateCount; state++) {
    if (classes[state] !== merged) continue;
    merged++;
    for (let cell = cellOf(table, state, 0, 0); cell < cellOf(table, state + 1, 0, 0); cell++) {
      for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
        builder.add(classes[table.target[i]], table.lowSeen[i], table.highSeen[i]);
      }
      builder.endCell();
    }
  }
  return builder.finish(merged, table);
}

/** Records ever finer partitions as the states that move in each round. */
export class Refinements {
  /** Per round, pairs of a state and its new class. All states start in class 0. */
  readonly rounds: number[][] = [];
  private readonly classes: Int32Array;
  private count = 1;

  constructor(stateCount: number) {
    this.classes = new Int32Array(stateCount);
  }

  /** The largest part of each class keeps its number, so a state moves only a logarithmic number of times. */
  add(finer: Int32Array): void {
    const sizes = new Int32Array(finer.length);
    for (const part of finer) sizes[part]++;
    const largest = new Int32Array(this.count).fill(-1);
    finer.forEach((part, state) => {
      const old = this.classes[state];
      if (largest[old] < 0 || sizes[part] > sizes[largest[old]]) largest[old] = part;
    });
    const numbers = new Int32Array(finer.length);
    const moves: number[] = [];
    finer.forEach((part, state) => {
      if (largest[this.classes[state]] === part) return;
      moves.push(state, (this.classes[state] = numbers[part] ||= this.count++));
    });
    this.rounds.push(moves);
  }
}
