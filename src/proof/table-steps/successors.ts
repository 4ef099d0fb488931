import { type Bitset, BitsetBuilder } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { cellOf, hasExcuses, isExcused, type Table } from '../../model/table/table.js';

/** With more pairs of observations than this, only those that occur get an entry. */
const DENSE_PAIRS = 2 ** 20;

const FIRST_ACTION = [0];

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
  private ignoresLow?: Uint8Array;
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
  }

  /** The actions of H that are worth trying in these states: one will do if none of them heeds it. */
  highActions(states: readonly number[]): readonly number[] {
    return isSetForAll(this.ignoresHigh, states) ? FIRST_ACTION : this.everyHigh;
  }

  /** The same for L. */
  lowActions(states: readonly number[]): readonly number[] {
    this.ignoresLow ??= statesIgnoring(this.table, 'low');
    return isSetForAll(this.ignoresLow, states) ? FIRST_ACTION : this.everyLow;
  }

  /** The actions with which H may rule a view out from a knowledge set: they keep the assumptions in all its states. */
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
    for (let h = 0; h < highs.length; h++) {
      const offset = cellOf(table, 0, highs[h], low);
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
    const branches: Branch[] = [];
    for (let slot = 0; slot < keys.length; slot++) {
      const key = keys[slot];
      slots[key] = 0;
      branches.push({ lowSeen: key % lowCount, highSeen: Math.floor(key / lowCount), states: builders[slot].take() });
    }
    return branches;
  }
}

function isSetForAll(flags: Uint8Array, states: readonly number[]): boolean {
  for (let i = 0; i < states.length; i++) if (flags[states[i]] === 0) return false;
  return true;
}

/** Per state: 1 if its cells list the same edges whatever the agent does. */
function statesIgnoring(table: Table, agent: 'high' | 'low'): Uint8Array {
  const { first, target, lowSeen, highSeen } = table;
  const [stride, lows] = [cellOf(table, 1, 0, 0), table.lowActions.length];
  // Each cell is compared with the one for the agent's previous action.
  const back = agent === 'high' ? lows : 1;
  const ignores = (start: number): boolean => {
    for (let cell = start + back; cell < start + stride; cell++) {
      if (agent === 'low' && cell % lows === 0) continue;
      const size = first[cell + 1] - first[cell];
      if (size !== first[cell - back + 1] - first[cell - back]) return false;
      for (let i = first[cell], j = first[cell - back], end = i + size; i < end; i++, j++) {
        if (target[i] !== target[j] || lowSeen[i] !== lowSeen[j] || highSeen[i] !== highSeen[j]) return false;
      }
    }
    return true;
  };
  return new Uint8Array(table.stateCount).map((_, state) => Number(ignores(state * stride)));
}
