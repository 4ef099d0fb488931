import { type Bitset, BitsetBuilder, membersOf } from '../../base/bitset.js';
import { lookUp, range } from '../../base/lists.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import { cellOf, isExcused, type Table } from '../../model/table/table.js';
import { breadthFirst } from '../table-steps/paths.js';
import { Successors } from '../table-steps/successors.js';
import type { Letter } from '../table-steps/trail.js';

/**
 * A downward-closed collection of knowledge sets: one BDD for each group of a position, over variables that say which
 * states are in the set.
 */
export type Downset = Bdd[];

/** The states that L considers possible after some view, in groups: every knowledge set lies within one. */
export interface Position {
  groups: number[][];
  incoming: Move[];
  outgoing: Move[];
}

export interface Move extends Letter {
  from: number;
  to: number;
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

/**
 * The states in the depth-first order of a breadth-first tree. States that stem from one choice of the machine's stay
 * together, and in the same order at every stage, so that a step maps a diagram to one of much the same shape.
 */
function byDescent(table: Table): number[] {
  const { states, cells } = breadthFirst(table);
  const children = range(table.stateCount).map((): number[] => []);
  for (const state of states.subarray(1)) children[Math.floor(cells[state] / cellOf(table, 1, 0, 0))].push(state);
  const order: number[] = [];
  for (const pending = [0]; pending.length > 0;) {
    order.push(pending.pop() as number);
    for (const child of children[order[order.length - 1]].reverse()) pending.push(child);
  }
  return [...new Set([...order, ...children.keys()])];
}

/** The game of NDS on a table, in which H wins from a knowledge set if it can rule out the rest of L's view. */
export class Arena {
  /** Position 0 is the initial one. */
  readonly positions: Position[] = [];
  readonly successors: Successors;
  /** Per state its BDD variable, and the reverse. */
  readonly variables: Variable[] = [];
  readonly states: number[];
  private readonly labels: number[];

  /**
   * @param manager must have no variables yet.
   * @param widening has, per state, others that join any position which has it. That makes fewer positions. It can only
   * add to L's views, and adds none if each of those states has no view that the first lacks.
   */
  constructor(
    private readonly manager: Manager,
    private readonly table: Table,
    widening: readonly Bitset[] = [],
  ) {
    this.states = byDescent(table);
    for (const variable of manager.addVariables(table.stateCount)) this.variables[this.states[variable]] = variable;
    this.successors = new Successors(table, manager.budget);
    this.labels = companions(this.successors, manager);
    const [known, builder] = [new Map<string, number>(), new BitsetBuilder(table.stateCount)];
    const positionOf = (possible: readonly number[]): number => {
      for (const state of possible) builder.add(state);
      for (const state of possible) builder.addAll(widening[state] ?? []);
      const states = builder.take();
      return lookUp(known, states.join(), () => {
        const groups = new Map<number, number[]>();
        for (const state of membersOf(states)) lookUp(groups, this.labels[state], () => []).push(state);
        return this.positions.push({ groups: [...groups.values()], incoming: [], outgoing: [] }) - 1;
      });
    };
    positionOf([0]);
    for (const [from, { groups, outgoing }] of this.positions.entries()) {
      for (const low of this.successors.lowActions(groups.flat())) {
        for (const { lowSeen, states } of this.successors.ofAnyAction(groups.flat(), low)) {
          const move = { from, to: positionOf(membersOf(states)), low, lowSeen };
          outgoing.push(move);
          this.positions[move.to].incoming.push(move);
        }
      }
    }
  }

  /** Just the empty set: H wins from there with nothing more to rule out. */
  emptySet(position: number): Downset {
    return this.positions[position].groups.map((group) => this.noneOf(group));
  }

  /** The sets from which H has an action that, whatever it then observes, leads along the move into `wins`. */
  before(move: Move, wins: Downset): Downset {
    const { manager } = this;
    const { groups } = this.positions[move.to];
    move.options ??= this.positions[move.from].groups.map((group) => this.optionsOf(group, move, groups));
    const wonAfter = new Map<NextSet, Bdd>();
    const won = (outcome: NextSet): Bdd =>
      lookUp(wonAfter, outcome, () =>
        wins[outcome.group].compose(
          groups[outcome.group].map((state) => this.variables[state]),
          outcome.holds,
        ),
      );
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
    return wins[group].evaluate((variable) => members.has(this.states[variable]));
  }

  private noneOf(states: readonly number[]): Bdd {
    return this.manager.cube(
      states.map((state) => this.variables[state]),
      () => false,
    );
  }

  private optionsOf(states: readonly number[], { low, lowSeen }: Letter, groups: readonly number[][]): HighOption[] {
    const { table, manager } = this;
    const outcomes = new Map<string, NextSet>();
    const outcomeOf = (sources: Map<number, number[]>): NextSet =>
      lookUp(outcomes, JSON.stringify([...sources]), () => {
        const [someTarget] = sources.keys();
        const group = groups.findIndex(([first]) => this.labels[first] === this.labels[someTarget]);
        const holds = (target: number): Bdd => manager.keep(this.noneOf(sources.get(target) ?? []).not());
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
      const hopeful = manager.scope(() => manager.keep(this.noneOf(excused)));
      return { hopeful, outcomes: [...byObservation.values()].map(outcomeOf) };
    });
  }
}

export const isWithin = (a: Downset, b: Downset): boolean => a.every((f, group) => f.implies(b[group]));
