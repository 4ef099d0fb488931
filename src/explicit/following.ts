// Simulations that prune the searches for NDI and NDS.
import { BitsetBuilder, bitsetOf } from '../base/bitset.js';
import type { Budget } from '../base/budget.js';
import { range } from '../base/lists.js';
import { type Following, followsStep } from '../model/knowledge.js';
import type { Successors } from '../model/successors.js';
import { cellOf, type Table } from '../model/table.js';

/** Past this many states, the largest simulation takes more time and memory than it saves. */
const MAX_STATES = 5000;

function predecessors(table: Table): number[][] {
  const lists = range(table.stateCount).map((): number[] => []);
  for (let state = 0; state < table.stateCount; state++) {
    const end = table.first[cellOf(table, state + 1, 0, 0)];
    for (let i = table.first[cellOf(table, state, 0, 0)]; i < end; i++) {
      const list = lists[table.target[i]];
      if (list[list.length - 1] !== state) list.push(state);
    }
  }
  return lists;
}

/** In linear time: a state follows itself if H's action never matters from there on. */
export function selfFollowing({ table, ignoresHigh }: Successors): Following {
  const before = predecessors(table);
  const influenced = new Set(range(table.stateCount).filter((state) => !ignoresHigh[state]));
  for (const state of influenced) for (const earlier of before[state]) influenced.add(earlier);
  return before.map((_, state) => (influenced.has(state) ? [] : bitsetOf([state])));
}

/** The largest simulation: all pairs, less those that fail a step, until none does. */
export function largestFollowing(successors: Successors, budget: Budget): Following {
  const { table, ignoresHigh } = successors;
  const size = table.stateCount;
  if (size > MAX_STATES) return selfFollowing(successors);
  budget.reserve(size * size);
  const before = predecessors(table);
  const dropped = new Uint8Array(size * size);
  const follows = (t: number, s: number): boolean => dropped[s * size + t] === 0;
  const pending = new Set(range(size).reverse());
  for (const s of pending) {
    pending.delete(s);
    let changed = false;
    for (let t = 0; t < size; t++) {
      if (!follows(t, s)) continue;
      budget.spend(10 * table.lowActions.length);
      if (followsStep(table, t, s, follows, ignoresHigh)) continue;
      dropped[s * size + t] = 1;
      changed = true;
    }
    if (changed) for (const earlier of before[s]) pending.add(earlier);
  }
  const builder = new BitsetBuilder(size);
  return range(size).map((t) => {
    for (let s = 0; s < size; s++) if (follows(t, s)) builder.add(s);
    return builder.take();
  });
}
