import { bitsetOf, membersOf } from '../../base/bitset.js';
import { lookUp, range } from '../../base/lists.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import { cellOf, isExcused, type Table } from '../../model/table/table.js';
import { Successors } from '../table-steps/successors.js';
import type { Letter } from '../table-steps/trail.js';

/**
 * A downward-closed collection of knowledge sets: one BDD for each group of a position, over variables that say which
 * states are in the set. Variable i stands for state i.
 */
export type Downset = Bdd[];

/** The states that L considers possible after some view, in groups: every knowledge set lies within one. */
export interface Position {
  groups: number[][];
  incoming: Move[];
}

export interface Move extends Letter {
  from: number;
  /** Per group of `from`, and per distinct action of H. */
  options?: HighOption[][];
}

/** What an action of H does to a knowledge set. */
interface HighOption {
  /** That it excuses no state of the set. */
  hopeful: Bdd;
  outcomes: NextSet[];
}

/** A knowledge set after a step, which lies in `group`: whether it holds each state there, given the set before. */
interface NextSet {
  group: number;
  holds: Bdd[];
}

/** Per state, a label that it shares with every state that it can be in a knowledge set with. */
function companions(successors: Successors, manager: Manager): number[] {
  const { table } = successors;
  const labels = range(table.stateCount);
  const groups = new Map(labels.map((state) => [state, [state]]));
  const pending = new Set(labels);
  for (const label of pending) {
    pending.delete(label);
    const group = [...(groups.get(label) ?? [])];
    for (const high of successors.highActions(group)) {
      for (let low = 0; low < table.lowActions.length; low++) {
        for (const { states } of successors.ofAction(group, high, low)) {
          const [first, ...others] = new Set(membersOf(states).map((state) => labels[state]));
          for (const other of others) {
            for (const state of groups.get(other) ?? []) groups.get((labels[state] = first))?.push(state);
            manager.budget.spend(table.stateCount);
            groups.delete(other);
            pending.add(first);
          }
        }
      }
    }
  }
  return labels;
}

/** The game of NDS on a table, in which H wins from a knowledge set if it can rule out the rest of L's view. */
export class Arena {
  /** Position 0 is the initial one. */
  readonly positions: Position[] = [];
  readonly successors: Successors;
  private readonly labels: number[];

  /** @param manager must have no variables yet. */
  constructor(
    private readonly manager: Manager,
    private readonly table: Table,
  ) {
    manager.addVariables(table.stateCount);
    this.successors = new Successors(table, manager.budget);
    this.labels = companions(this.successors, manager);
    const known = new Map<string, Position>();
    const positionOf = (states: readonly number[]): Position =>
      lookUp(known, bitsetOf(states).join(), () => {
        const groups = new Map<number, number[]>();
        for (const state of states) lookUp(groups, this.labels[state], () => []).push(state);
        return this.positions[this.positions.push({ groups: [...groups.values()], incoming: [] }) - 1];
      });
    positionOf([0]);
    for (const [from, { groups }] of this.positions.entries()) {
      for (let low = 0; low < table.lowActions.length; low++) {
        for (const { lowSeen, states } of this.successors.ofAnyAction(groups.flat(), low)) {
          positionOf(membersOf(states)).incoming.push({ from, low, lowSeen });
        }
      }
    }
  }

  /** Just the empty set: H wins from there with nothing more to rule out. */
  emptySet(position: number): Downset {
    return this.positions[position].groups.map((group) => this.manager.cube(group, () => false));
  }

  /** The sets from which H has an action that, whatever it then observes, leads along the move into `wins`. */
  before(move: Move, to: number, wins: Downset): Downset {
    const { manager } = this;
    const { groups } = this.positions[to];
    move.options ??= this.positions[move.from].groups.map((group) => this.optionsOf(group, move, groups));
    const wonAfter = new Map<NextSet, Bdd>();
    const won = (outcome: NextSet): Bdd =>
      lookUp(wonAfter, outcome, () => wins[outcome.group].compose(groups[outcome.group], outcome.holds));
    const { options } = move;
    return manager.scope(() =>
      options.map((actions) =>
        manager.any(actions.map(({ hopeful, outcomes }) => manager.all([hopeful, ...outcomes.map(won)]))),
      ),
    );
  }

  contains(position: number, wins: Downset, states: readonly number[]): boolean {
    const group = this.positions[position].groups.findIndex(([first]) => this.labels[first] === this.labels[states[0]]);
    const members = new Set(states);
    return wins[group].evaluate((state) => members.has(state));
  }

  private optionsOf(states: readonly number[], { low, lowSeen }: Letter, groups: readonly number[][]): HighOption[] {
    const { table, manager } = this;
    const outcomes = new Map<string, NextSet>();
    const outcomeOf = (sources: Map<number, number[]>): NextSet =>
      lookUp(outcomes, JSON.stringify([...sources]), () => {
        const [someTarget] = sources.keys();
        const group = groups.findIndex(([first]) => this.labels[first] === this.labels[someTarget]);
        const holds = (target: number): Bdd => manager.keep(manager.cube(sources.get(target) ?? [], () => false).not());
        return { group, holds: manager.scope(() => groups[group].map(holds)) };
      });
    return this.successors.highActions(states).map((high) => {
      const byObservation = new Map<number, Map<number, number[]>>();
      for (const state of states) {
        const cell = cellOf(table, state, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          if (table.lowSeen[i] !== lowSeen) continue;
          lookUp(
            lookUp(byObservation, table.highSeen[i], () => new Map<number, number[]>()),
            table.target[i],
            () => [],
          ).push(state);
        }
      }
      const excused = states.filter((state) => isExcused(table, cellOf(table, state, high, low)));
      const hopeful = manager.scope(() => manager.keep(manager.cube(excused, () => false)));
      return { hopeful, outcomes: [...byObservation.values()].map(outcomeOf) };
    });
  }
}

export const isWithin = (a: Downset, b: Downset): boolean => a.every((f, group) => f.implies(b[group]));
