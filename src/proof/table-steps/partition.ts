// Partitions of a table's states, each given as a class number per state.
import type { Budget } from '../../base/budget.js';
import { lookUp, sortStart } from '../../base/lists.js';
import { Rows } from '../../base/rows.js';
import { cellOf, type Table } from '../../model/table/table.js';
import { TableBuilder } from '../../model/table/builder.js';
import { Refinement } from './refinement.js';

export type Classes = ArrayLike<number>;

/** What each state can do, up to a partition. Equal numbers mean equal behaviour. */
export interface Signatures {
  /** Per cell: the set of its edges, with each target replaced by its class. */
  cells: Int32Array;
  /** Per state, numbered from 0 in the order of the states: its class and all its cells. */
  states: Int32Array;
}

const NO_EDGES = 2 ** 31 - 1;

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
  return signatures;
}

/**
 * The classes of the largest bisimulation over joint actions that keeps both agents' observations, numbered in the
 * order of the states. Each new block becomes a class in turn, which takes O(m log n) for m edges and n states.
 */
export function bisimilarClasses(table: Table, budget: Budget): Int32Array {
  const refinement = new Refinement(table, table.highActions.length, budget);
  const { blocks } = refinement;
  for (let parts = blocks.takeNew(); parts.length > 0; parts = blocks.takeNew()) {
    for (const part of parts) refinement.separate(part);
  }
  return blocks.inOrder();
}

/** A place where two actions of H lead to different classes or observations. */
export interface Influence {
  state: number;
  highs: [number, number];
  low: number;
}

/** The first influence of H in one of `states`, on L's observation or on the class that a step leads to. */
export function findInfluence(
  table: Table,
  classes: Classes,
  states: Iterable<number>,
  budget: Budget,
): Influence | undefined {
  const { first, target, lowSeen } = table;
  const outcomeOf = (edge: number): number => classes[target[edge]] * table.lowObservations.length + lowSeen[edge];
  /** A test of whether a cell has the same outcomes as this one. */
  const likenessTo = (model: number): ((cell: number) => boolean) => {
    const numbers = new Map<number, number>();
    for (let edge = first[model]; edge < first[model + 1]; edge++) lookUp(numbers, outcomeOf(edge), () => numbers.size);
    const lastCell = new Int32Array(numbers.size).fill(-1);
    return (cell) => {
      let missing = numbers.size;
      for (let edge = first[cell]; edge < first[cell + 1]; edge++) {
        const number = numbers.get(outcomeOf(edge));
        if (number === undefined) return false;
        if (lastCell[number] !== cell) missing--;
        lastCell[number] = cell;
      }
      return missing === 0;
    };
  };
  // Most cells that are alike also list their edges alike, which is quicker to see.
  const areListedAlike = (a: number, b: number): boolean => {
    if (first[a + 1] - first[a] !== first[b + 1] - first[b]) return false;
    for (let i = first[a], j = first[b]; i < first[a + 1]; i++, j++) if (outcomeOf(i) !== outcomeOf(j)) return false;
    return true;
  };
  for (const state of states) {
    const isLikePlain: ((cell: number) => boolean)[] = [];
    for (let high = 1; high < table.highActions.length; high++) {
      for (let low = 0; low < table.lowActions.length; low++) {
        const cell = cellOf(table, state, high, low);
        const plainCell = cellOf(table, state, 0, low);
        budget.spend(20 * (first[cell + 1] - first[cell]));
        if (areListedAlike(cell, plainCell)) continue;
        if (!(isLikePlain[low] ??= likenessTo(plainCell))(cell)) return { state, highs: [0, high], low };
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

/** A round of refinement as evidence has it: pairs of a state that moves and its new class. */
export function movesOf(parts: readonly number[][], classes: Classes): number[] {
  const moves: number[] = [];
  for (const part of parts) for (const state of part) moves.push(state, classes[state]);
  return moves.slice();
}
