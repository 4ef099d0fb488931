// The part of the largest simulation that takes only a few passes over the table to find.
import { BitsetBuilder } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { IntList, range } from '../../base/lists.js';
import { cellOf, type Table } from '../../model/table/table.js';
import type { SimulationPreorder } from '../../proof/table-steps/knowledge.js';
import type { Successors } from '../../proof/table-steps/successors.js';

/** Each costs a pass over the table. */
const MOST_SINKS = 4;

/**
 * A state follows itself if H's action never matters from there on. It follows a sink if it can show L what the sink
 * does for ever, whatever the agents do. Many models send each move that their rules forbid to a sink.
 */
export function cheapPreorder(successors: Successors, budget: Budget): SimulationPreorder {
  const { table, ignoresHigh } = successors;
  const states = range(table.stateCount);
  const before = predecessors(successors, budget);
  const followsItself = ignoresHigh.slice();
  const influenced = states.filter((state) => !ignoresHigh[state]);
  for (const state of influenced) {
    for (const earlier of before(state)) {
      if (followsItself[earlier]) influenced.push(earlier);
      followsItself[earlier] = 0;
    }
  }

  const sinks = states
    .filter((state) => isSink(table, state))
    .map((state) => ({ state, sources: before(state).length }))
    .sort((a, b) => b.sources - a.sources)
    .slice(0, MOST_SINKS);
  const followers = sinks.map(({ state }) =>
    statesShowing(successors, table.lowSeen[table.first[cellOf(table, state, 0, 0)]], before, budget),
  );
  const followed = new BitsetBuilder(table.stateCount);
  return states.map((state) => {
    if (followsItself[state]) followed.add(state);
    for (let i = 0; i < sinks.length; i++) if (followers[i][state]) followed.add(sinks[i].state);
    return followed.take();
  });
}

/** The end of the cells that a state needs looking at: those of H's first action, if all its actions do the same. */
const endOf = ({ table, ignoresHigh }: Successors, state: number): number =>
  ignoresHigh[state] ? cellOf(table, state, 1, 0) : cellOf(table, state + 1, 0, 0);

/** Lists, for any state, the states with a step into it. */
function predecessors(successors: Successors, budget: Budget): (state: number) => number[] {
  const { table } = successors;
  const { first, target, stateCount } = table;
  // A linked list for each state, as pairs of a source and the place of the next pair. Place 0 ends a list.
  const heads = new Int32Array(stateCount);
  const links = new IntList(budget);
  links.push(-1);
  for (let state = 0; state < stateCount; state++) {
    const start = first[cellOf(table, state, 0, 0)];
    const end = first[endOf(successors, state)];
    budget.spend(end - start);
    for (let edge = start; edge < end; edge++) {
      const head = heads[target[edge]];
      if (links.data[head] === state) continue;
      heads[target[edge]] = links.length;
      links.push(state);
      links.push(head);
    }
  }
  return (state) => {
    const sources: number[] = [];
    for (let place = heads[state]; place > 0; place = links.data[place + 1]) sources.push(links.data[place]);
    return sources;
  };
}

/** Whether no step leaves the state, and L sees one thing in it. */
function isSink(table: Table, state: number): boolean {
  const { first, target, lowSeen } = table;
  const start = first[cellOf(table, state, 0, 0)];
  const end = first[cellOf(table, state + 1, 0, 0)];
  for (let edge = start; edge < end; edge++) {
    if (target[edge] !== state || lowSeen[edge] !== lowSeen[start]) return false;
  }
  return start < end;
}

/** Per state: 1 if each of its cells is excused, or has an edge that shows `seen` and leads to such a state again. */
function statesShowing(
  successors: Successors,
  seen: number,
  before: (state: number) => number[],
  budget: Budget,
): Uint8Array {
  const { table } = successors;
  const { first, target, lowSeen } = table;
  const shows = new Uint8Array(table.stateCount).fill(1);
  // An edge that has been passed over stays useless, so each cell's search goes on from where it stopped.
  const tried = first.slice();
  const goesOn = (state: number): boolean => {
    for (let cell = cellOf(table, state, 0, 0), end = endOf(successors, state); cell < end; cell++) {
      let edge = tried[cell];
      while (edge < first[cell + 1] && !(lowSeen[edge] === seen && shows[target[edge]])) edge++;
      tried[cell] = edge;
      if (edge === first[cell + 1] && edge > first[cell]) return false;
    }
    return true;
  };
  const pending = range(table.stateCount);
  const isPending = shows.slice();
  for (let i = 0; i < pending.length; i++) {
    const state = pending[i];
    isPending[state] = 0;
    budget.spend(10 * (endOf(successors, state) - cellOf(table, state, 0, 0)));
    if (goesOn(state)) continue;
    shows[state] = 0;
    for (const earlier of before(state)) {
      if (!shows[earlier] || isPending[earlier]) continue;
      isPending[earlier] = 1;
      pending.push(earlier);
    }
  }
  return shows;
}
