// Checks a leak against the definitions, by sets of a table's states.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { cellOf, isExcused, type Table } from '../../model/table/table.js';
import type { Leak, Plan } from '../leak.js';
import type { Letter } from './trail.js';

/** Finds a label's position; -1 if it is not there. */
function finderOf(labels: readonly string[]): (label: string | undefined) => number {
  const positions = new Map<string | undefined, number>(labels.map((label, i) => [label, i]));
  return (label) => positions.get(label) ?? -1;
}

function lettersOf(table: Table, { lowActions, lowSeen }: Leak): Letter[] {
  const [findAction, findSeen] = [table.lowActions, table.lowObservations].map(finderOf);
  return lowActions.map((action, step) => ({ low: findAction(action), lowSeen: findSeen(lowSeen[step]) }));
}

/** H's actions in a real run that shows the leak's view, if there is one. */
export function runInTable(table: Table, leak: Leak, budget: Budget): Leak['run'] | undefined {
  interface Visit {
    high: number;
    before?: Visit;
  }
  let layer = new Map<number, Visit>([[0, { high: 0 }]]);
  for (const { low, lowSeen } of lettersOf(table, leak)) {
    if (low < 0) return undefined;
    const after = new Map<number, Visit>();
    for (const [state, before] of layer) {
      budget.spend(10 * table.highActions.length);
      for (let high = table.highActions.length - 1; high >= 0; high--) {
        const cell = cellOf(table, state, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          if (table.lowSeen[i] === lowSeen) after.set(table.target[i], { high, before });
        }
      }
    }
    layer = after;
  }
  if (layer.size === 0) return undefined;
  const high: string[] = [];
  for (let [visit] = layer.values(); visit.before; visit = visit.before) high.push(table.highActions[visit.high]);
  return { high: high.reverse() };
}

/** A plan, as the action in each of its nodes and the node after each observation; -1 where it is silent. */
export interface TablePlayer {
  actionIn(node: number): number;
  nodeAfter(node: number, highSeen: number): number;
}

export function playerInTable(table: Table, plan: Plan): TablePlayer {
  const findAction = finderOf(table.highActions);
  if (plan.kind === 'sequence') {
    return { actionIn: (step) => findAction(plan.actions[step]), nodeAfter: (step) => step + 1 };
  }
  const nodes = plan.kind === 'automaton' ? plan.nodes : [];
  const rules = nodes.map(({ next }) => new Map(next.toReversed()));
  return {
    actionIn: (node) => findAction(nodes[node]?.action),
    nodeAfter: (node, highSeen) => rules[node].get(table.highObservations[highSeen]) ?? -1,
  };
}

/** Whether every run under the leak's plan parts from its view, and none is excused before it does. */
export function excludedInTable(table: Table, leak: Leak, budget: Budget): boolean {
  const player = playerInTable(table, leak.plan);
  // The states that go with each node of the plan.
  let possible = new Map([[0, new Set([0])]]);
  for (const { low, lowSeen } of lettersOf(table, leak)) {
    const after = new Map<number, Set<number>>();
    for (const [node, states] of possible) {
      const high = player.actionIn(node);
      if (high < 0) return false;
      budget.spend(50 * states.size);
      for (const state of states) {
        const cell = cellOf(table, state, high, low);
        if (isExcused(table, cell)) return false;
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          if (table.lowSeen[i] !== lowSeen) continue;
          lookUp(after, player.nodeAfter(node, table.highSeen[i]), () => new Set<number>()).add(table.target[i]);
        }
      }
    }
    possible = after;
  }
  return possible.size === 0;
}
