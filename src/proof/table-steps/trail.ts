import { type Bitset, bitsetOf, membersOf } from '../../base/bitset.js';
import type { Automaton, Leak } from '../leak.js';
import type { Table } from '../../model/table/table.js';
import type { Branch, Successors } from './successors.js';

/** One step of L's view in a table. */
export interface Letter {
  low: number;
  lowSeen: number;
}

/** The steps that a search took to a node, last first. */
export interface Trail extends Letter {
  before?: Trail;
  /** The action with which H tries to rule the view out, in a search for NDI. */
  high?: number;
}

export function stepsOf(trail: Trail): Trail[] {
  const steps: Trail[] = [];
  for (let at: Trail | undefined = trail; at; at = at.before) steps.push(at);
  return steps.reverse();
}

function leakOf(table: Table, view: readonly Letter[], plan: Leak['plan']): Leak {
  return {
    lowActions: view.map(({ low }) => table.lowActions[low]),
    lowSeen: view.map(({ lowSeen }) => table.lowObservations[lowSeen]),
    plan,
    run: {},
  };
}

export function sequenceLeak(table: Table, trail: Trail): Leak {
  const steps = stepsOf(trail);
  return leakOf(table, steps, { kind: 'sequence', actions: steps.map(({ high = 0 }) => table.highActions[high]) });
}

/** H's knowledge sets after an action, among the runs that show the letter. */
export function branchesOn(successors: Successors, states: Bitset, high: number, { low, lowSeen }: Letter): Branch[] {
  return successors.ofAction(membersOf(states), high, low).filter((branch) => branch.lowSeen === lowSeen);
}

/** Writes out H's strategy, given the knowledge sets from which it `wins`: rules out the view from that step on. */
export function strategyLeak(
  successors: Successors,
  view: readonly Letter[],
  wins: (step: number, states: Bitset) => boolean,
): Leak {
  const { table } = successors;
  const situations = [{ step: 0, states: bitsetOf([0]) }];
  const numbers = new Map<string, number>();
  const nodeFor = (step: number, states: Bitset): number => {
    const key = `${step}:${states.join()}`;
    if (!numbers.has(key)) numbers.set(key, situations.push({ step, states }) - 1);
    return numbers.get(key) ?? 0;
  };
  const nodes: Automaton['nodes'] = [];
  for (const { step, states } of situations) {
    const after = (high: number): Branch[] => branchesOn(successors, states, high, view[step]);
    const winning = (high: number): boolean =>
      after(high).every((branch) => step + 1 < view.length && wins(step + 1, branch.states));
    const high = successors.hopefulActions(membersOf(states), view[step].low).find(winning);
    if (high === undefined) throw new Error('a winning knowledge set has no winning action');
    nodes.push({
      action: table.highActions[high],
      next: after(high).map((branch) => [table.highObservations[branch.highSeen], nodeFor(step + 1, branch.states)]),
    });
  }
  // With one observation at most after each action, the strategy is a fixed sequence.
  const isFixed = nodes.length === view.length && nodes.every(({ next }) => next.length <= 1);
  return leakOf(
    table,
    view,
    isFixed ? { kind: 'sequence', actions: nodes.map(({ action }) => action) } : { kind: 'automaton', nodes },
  );
}
