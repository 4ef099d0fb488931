import { type Bitset, BitsetBuilder } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { cellOf, hasExcuses, isExcused, type Table } from '../../model/table/table.js';

/** With more pairs of observations than this, only those that occur get an entry. */
const DENSE_PAIRS = 2 ** 20;

/** The states that a step can lead to with these observations. */
export interface Branch {
  lowSeen: number;
  highSeen: number;
  states: Bitset;
}

/** Steps of sets of states in a table. */
export class Successors {
  readonly hasExcuses: boolean;
  readonly ignoresHigh: Uint8Array;
  private readonly ignoresLow: Uint8Array;
  private readonly everyHigh: number[];
  private readonly everyLow: number[];
  private readonly builders: BitsetBuilder[] = [];
  /** Per pair of observations, its builder's position plus one while a step is being taken. */
  private readonly slots: Record<number, number>;

  constructor(
    readonly table: Table,
    private readonly budget: Budget,
  ) {
    const pairs = table.lowObservations.length * table.highObservations.length;
    this.slots = pairs <= DENSE_PAIRS ? new Int32Array(pairs) : {};
    this.everyHigh = range(table.highActions.length);
    this.everyLow = range(table.lowActions.length);
    this.hasExcuses = hasExcuses(table);
    this.ignoresHigh = statesIgnoring(table, 'high');
    this.ignoresLow = statesIgnoring(table, 'low');
  }

  /** The actions of H that are worth trying in these states: one will do if none of them heeds it. */
  highActions(states: readonly number[]): readonly number[] {
    return states.every((state) => this.ignoresHigh[state] === 1) ? [0] : this.everyHigh;
  }

  /** The same for L. */
  lowActions(states: readonly number[]): readonly number[] {
    return states.every((state) => this.ignoresLow[state] === 1) ? [0] : this.everyLow;
  }

  /** The actions with which H can hope to rule a view out from a knowledge set: they excuse none of its states. */
  hopefulActions(states: readonly number[], low: number): readonly number[] {
    const { table } = this;
    const highs = this.highActions(states);
    if (!this.hasExcuses) return highs;
    this.budget.spend(highs.length);
    return highs.filter((high) => !states.some((state) => isExcused(table, cellOf(table, state, high, low))));
  }

  /** Where H and L can find themselves after both act: one branch for each pair of observations. */
  ofAction(states: readonly number[], high: number, low: number): Branch[] {
    return this.step(states, [high], low, 1);
  }

  /** Where L can find itself after it acts, whatever H does: one branch for each of its observations. */
  ofAnyAction(states: readonly number[], low: number): Branch[] {
    return this.step(states, this.highActions(states), low, 0);
  }

  private step(states: readonly number[], highs: readonly number[], low: number, highWeight: 0 | 1): Branch[] {
    const { table, slots, builders } = this;
    const { first, target, lowSeen, highSeen } = table;
    const lowCount = table.lowObservations.length;
    const keys: number[] = [];
    const stride = cellOf(table, 1, 0, 0);
    for (const high of highs) {
      const offset = cellOf(table, 0, high, low);
      for (let member = 0; member < states.length; member++) {
        const cell = states[member] * stride + offset;
        for (let i = first[cell], end = first[cell + 1]; i < end; i++) {
          const key = lowSeen[i] + highWeight * highSeen[i] * lowCount;
          if (!slots[key]) builders[(slots[key] = keys.push(key)) - 1] ??= new BitsetBuilder(table.stateCount);
          builders[slots[key] - 1].add(target[i]);
        }
      }
    }
    this.budget.spend(10 * states.length * highs.length + 100 * keys.length);
    return keys.map((key, slot) => {
      slots[key] = 0;
      return { lowSeen: key % lowCount, highSeen: Math.floor(key / lowCount), states: builders[slot].take() };
    });
  }
}

function haveSameEdges({ first, target, lowSeen, highSeen }: Table, a: number, b: number): boolean {
  if (first[a + 1] - first[a] !== first[b + 1] - first[b]) return false;
  for (let i = first[a], j = first[b]; i < first[a + 1]; i++, j++) {
    if (target[i] !== target[j] || lowSeen[i] !== lowSeen[j] || highSeen[i] !== highSeen[j]) return false;
  }
  return true;
}

/** Per state: 1 if its cells list the same edges whatever the agent does. */
function statesIgnoring(table: Table, agent: 'high' | 'low'): Uint8Array {
  return new Uint8Array(table.stateCount).map((_, state) => {
    for (let high = Number(agent === 'high'); high < table.highActions.length; high++) {
      for (let low = Number(agent === 'low'); low < table.lowActions.length; low++) {
        const plain = agent === 'high' ? cellOf(table, state, 0, low) : cellOf(table, state, high, 0);
        if (!haveSameEdges(table, cellOf(table, state, high, low), plain)) return 0;
      }
    }
    return 1;
  });
}
