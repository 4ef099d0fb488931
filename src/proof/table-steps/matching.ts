import type { Budget } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { cellOf, isExcused, type Table } from '../../model/table/table.js';
import { signaturesOf } from './partition.js';

/** The actions of H that are worth trying in a state, against an action of L. */
export type HighChoices = (state: number, low: number) => readonly number[];

/** An edge that a state has under H's first action, and that another state cannot match under the second. */
export interface UnmatchedStep {
  low: number;
  highs: [number, number];
  edge: number;
}

/**
 * The step of a simulation and of an unwinding: under each action of H that keeps the assumptions, t matches each step
 * of s, with the same action and observation of L, into a related state. Returns a step of s for which that fails.
 */
export function unmatchedStep(
  table: Table,
  [s, t]: readonly [number, number],
  isRelated: (s: number, t: number) => boolean,
  highsOf: HighChoices,
  budget: Budget,
): UnmatchedStep | undefined {
  const { first, target, lowSeen } = table;
  for (let low = 0; low < table.lowActions.length; low++) {
    for (const other of highsOf(t, low)) {
      const answers = cellOf(table, t, other, low);
      if (isExcused(table, answers)) continue;
      const size = first[answers + 1] - first[answers];
      for (const high of highsOf(s, low)) {
        const cell = cellOf(table, s, high, low);
        for (let edge = first[cell]; edge < first[cell + 1]; edge++) {
          // The edge in the same place is tried first: where the cells are alike, it is the answer.
          let tried = 0;
          for (; tried < size; tried++) {
            const answer = first[answers] + ((edge - first[cell] + tried) % size);
            if (lowSeen[answer] === lowSeen[edge] && isRelated(target[edge], target[answer])) break;
          }
          budget.spend(20 + 2 * tried);
          if (tried === size) return { low, highs: [high, other], edge };
        }
      }
    }
  }
  return undefined;
}

/** One action of H for each different set of edges. */
export function distinctHighs(table: Table, budget: Budget): HighChoices {
  const { cells } = signaturesOf(table, range(table.stateCount), budget);
  const known = new Map<number, number[]>();
  return (state, low) =>
    lookUp(known, cellOf(table, state, 0, low), () => {
      const firstWith = new Map<number, number>();
      table.highActions.forEach((_, high) => lookUp(firstWith, cells[cellOf(table, state, high, low)], () => high));
      return [...firstWith.values()];
    });
}

/** A number for two states, in either order. */
export const pairKey = ({ stateCount }: Table, s: number, t: number): number =>
  Math.min(s, t) * stateCount + Math.max(s, t);
