// The largest simulation, which prunes the searches for NDI and NDS.
import { append } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { cellOf, isExcused, type Table } from '../../model/table/table.js';
import type { SimulationPreorder } from '../../proof/table-steps/knowledge.js';
import type { Successors } from '../../proof/table-steps/successors.js';
import { cheapPreorder } from './cheap-preorder.js';

/** Past these sizes, the largest simulation takes more time and memory than it saves. */
const [MAX_STATES, MAX_LETTERS] = [10_000, 2 ** 16];

export const suitsLargestPreorder = ({ stateCount, lowActions, lowObservations }: Table): boolean =>
  stateCount <= MAX_STATES && lowActions.length * lowObservations.length <= MAX_LETTERS;

/** Per state, the edges into it under the given actions of H, as pairs of a letter of L's view and a source. */
function incomingEdges(table: Table, highsOf: (state: number) => readonly number[]): number[][] {
  const incoming = range(table.stateCount).map((): number[] => []);
  for (let state = 0; state < table.stateCount; state++) {
    for (const high of highsOf(state)) {
      for (let low = 0; low < table.lowActions.length; low++) {
        const cell = cellOf(table, state, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          incoming[table.target[i]].push(low * table.lowObservations.length + table.lowSeen[i], state);
        }
      }
    }
  }
  return incoming;
}

function forEachMember(words: Int32Array, visit: (member: number) => void): void {
  for (let i = 0; i < words.length; i++) {
    for (let word = words[i]; word !== 0; word &= word - 1) visit(32 * i + 31 - Math.clz32(word & -word));
  }
}

/**
 * The largest simulation. At first every state follows every other. Whenever a state loses followers, a state with an
 * edge into it keeps only those that can answer that edge's letter by moving to one of the followers left.
 */
export function largestPreorder(successors: Successors, budget: Budget): SimulationPreorder {
  const { table, ignoresHigh } = successors;
  const size = table.stateCount;
  const [width, observations] = [(size + 31) >> 5, table.lowObservations.length];
  if (!suitsLargestPreorder(table)) return cheapPreorder(successors, budget);
  budget.reserve(size * size + 32 * table.target.length);
  const everyState = new Int32Array(width).fill(-1);
  everyState[width - 1] >>>= -size & 31;
  const followers = range(size).map(() => everyState.slice());
  const moves = incomingEdges(table, (state) => successors.highActions([state]));
  const answers = incomingEdges(table, () => [0]);
  // Where H's first action may not speak for the others, each is tried.
  const heeding = range(size).filter((state) => successors.hasExcuses || !ignoresHigh[state]);
  const answering: (Int32Array | undefined)[] = range(table.lowActions.length * observations).map(() => undefined);

  const answersAlways = (t: number, letter: number, targets: Int32Array): boolean =>
    successors.hopefulActions([t], Math.floor(letter / observations)).every((high) => {
      const cell = cellOf(table, t, high, Math.floor(letter / observations));
      budget.spend(table.first[cell + 1] - table.first[cell]);
      for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
        const target = table.target[i];
        if (table.lowSeen[i] === letter % observations && (targets[target >> 5] >> target) & 1) return true;
      }
      return false;
    });

  // States with many edges into them go first, as they rule out the most.
  const pending = new Set(range(size).sort((a, b) => moves[b].length - moves[a].length || b - a));
  for (const target of pending) {
    pending.delete(target);
    const edges = moves[target];
    const letters = new Set(edges.filter((_, i) => i % 2 === 0));
    for (const letter of letters) answering[letter] = new Int32Array(width);
    forEachMember(followers[target], (follower) => {
      const list = answers[follower];
      budget.spend(list.length + 1);
      for (let i = 0; i < list.length; i += 2) {
        const set = answering[list[i]];
        if (set) set[list[i + 1] >> 5] |= 1 << list[i + 1];
      }
    });
    for (const letter of letters) {
      const set = answering[letter] as Int32Array;
      for (const t of heeding) {
        const answersFirst = ((set[t >> 5] >> t) & 1) === 1;
        if (!answersFirst && !isExcused(table, cellOf(table, t, 0, Math.floor(letter / observations)))) continue;
        if (answersAlways(t, letter, followers[target]) !== answersFirst) set[t >> 5] ^= 1 << t;
      }
    }
    budget.spend(edges.length * width + letters.size * heeding.length);
    for (let i = 0; i < edges.length; i += 2) {
      if (keepOnly(followers[edges[i + 1]], answering[edges[i]] as Int32Array)) pending.add(edges[i + 1]);
    }
    for (const letter of letters) answering[letter] = undefined;
  }
  const followed = range(size).map((): number[] => []);
  followers.forEach((words, s) => forEachMember(words, (t) => append(followed[t], s)));
  return followed;
}

/** Intersects in place, and says whether that removed anything. */
function keepOnly(words: Int32Array, allowed: Int32Array): boolean {
  let removed = 0;
  for (let i = 0; i < words.length; i++) {
    removed |= words[i] & ~allowed[i];
    words[i] &= allowed[i];
  }
  return removed !== 0;
}
