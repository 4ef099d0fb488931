// Checks a leak against the definitions: by sets of states in a table, and by unrolling a system for a prover.
import { type Bitset, bitsetOf, membersOf } from '../base/bitset.js';
import type { Budget } from '../base/budget.js';
import { range } from '../base/lists.js';
import { Aig, FALSE, type Lit, not, TRUE } from '../model/circuit/aig.js';
import { foldDiagram } from '../model/diagram.js';
import type { Automaton, Leak, Plan } from './leak.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import type { MakeProver } from '../solvers/prover.js';
import { constantsOf } from '../model/circuit/step.js';
import { spells, Unrolling } from '../model/circuit/unrolling.js';
import type { Bits, System } from '../model/circuit/system.js';
import { cellOf, type Table } from '../model/table/table.js';
import { satProver } from '../solvers/sat/prover.js';
import { Successors } from './table-steps/successors.js';

/** The leak, with a complete run that shows its view; or why it is no leak. */
export function replay(machine: TransitionSystem, leak: Leak, budget: Budget, makeProver = satProver): Leak | string {
  const run = isTable(machine) ? runInTable(machine, leak, budget) : runInSystem(machine, leak, budget, makeProver);
  if (!run) return "L's view is not possible";
  const excluded = isTable(machine)
    ? excludedInTable(machine, leak, budget)
    : matchingInputs(machine, leak, budget, makeProver) === 'impossible';
  return excluded ? { ...leak, run } : "H's plan does not rule out L's view";
}

function asAutomaton(plan: Plan, observations: readonly string[]): Automaton | undefined {
  if (plan.kind !== 'sequence') return plan.kind === 'automaton' ? plan : undefined;
  const nodes = plan.actions.map((action, i) => ({
    action,
    next: observations.map((seen): [string, number] => [seen, i + 1]),
  }));
  return { kind: 'automaton', nodes };
}

function runInTable(table: Table, leak: Leak, budget: Budget): Leak['run'] | undefined {
  // Per step, each state that the view allows, with the state and H's action before it.
  const layers = [new Map<number, [state: number, high: number]>([[0, [0, 0]]])];
  for (const [step, action] of leak.lowActions.entries()) {
    const [low, seen] = [table.lowActions.indexOf(action), table.lowObservations.indexOf(leak.lowSeen[step])];
    if (low < 0) return undefined;
    layers.push(new Map());
    for (const state of layers[step].keys()) {
      budget.spend(10 * table.highActions.length);
      for (let high = table.highActions.length - 1; high >= 0; high--) {
        const cell = cellOf(table, state, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          if (table.lowSeen[i] === seen) layers[step + 1].set(table.target[i], [state, high]);
        }
      }
    }
  }
  let [state] = layers[layers.length - 1].keys();
  const high: string[] = [];
  for (const layer of layers.slice(1).reverse()) {
    const before = layer.get(state);
    if (!before) return undefined;
    state = before[0];
    high.push(table.highActions[before[1]]);
  }
  return { high: high.reverse() };
}

function excludedInTable(table: Table, leak: Leak, budget: Budget): boolean {
  const nodes = asAutomaton(leak.plan, table.highObservations)?.nodes ?? [];
  const successors = new Successors(table, budget);
  // The states that go with each node of the strategy; -1 collects those for which it has no rule.
  let possible = new Map<number, Bitset>([[0, bitsetOf([0])]]);
  for (const [step, action] of leak.lowActions.entries()) {
    const after = new Map<number, Bitset>();
    for (const [node, states] of possible) {
      const high = node < 0 || node >= nodes.length ? -1 : table.highActions.indexOf(nodes[node].action);
      if (high < 0) return false;
      for (const branch of successors.ofAction(membersOf(states), high, table.lowActions.indexOf(action))) {
        if (table.lowObservations[branch.lowSeen] !== leak.lowSeen[step]) continue;
        const next = nodes[node].next.find(([seen]) => seen === table.highObservations[branch.highSeen])?.[1] ?? -1;
        after.set(
          next,
          bitsetOf([...membersOf(after.get(next) ?? []), ...membersOf(branch.states)].sort((a, b) => a - b)),
        );
      }
    }
    possible = after;
  }
  return possible.size === 0;
}

/** A run that shows the leak's view, with the inputs that the leak gives, if there is one. */
function runInSystem(system: System, leak: Leak, budget: Budget, makeProver: MakeProver): Leak['run'] | undefined {
  const real = new Unrolling(system, new Aig(), budget);
  leak.lowActions.forEach((low, i) => real.extend({ low, high: leak.run.high?.[i], random: leak.run.random?.[i] }));
  const found = makeProver(real.aig, budget).satisfy(real.shows(leak.lowSeen));
  if (typeof found === 'string') return undefined;
  const { high, random } = real.runOf(found);
  return { high, random };
}

/** The runs in which L takes these actions and H follows a plan. Only the random inputs are variables. */
export function unrollPlan(system: System, lowActions: readonly Bits[], plan: Plan, budget: Budget): Unrolling {
  const runs = new Unrolling(system, new Aig(), budget);
  const act = strategyLogic(system, plan, runs.aig);
  const highSeen: Lit[][] = [];
  lowActions.forEach((low, step) => highSeen.push(runs.extend({ low, high: act(step, highSeen) }).highSeen));
  return runs;
}

/** The random inputs of a run under the leak's plan that matches its view, unless there is none, or `effort` is spent. */
export function matchingInputs(
  system: System,
  { lowActions, lowSeen, plan }: Leak,
  budget: Budget,
  makeProver: MakeProver,
  effort?: number,
): Bits[] | 'impossible' | 'unknown' {
  const compared = unrollPlan(system, lowActions, plan, budget);
  const found = makeProver(compared.aig, budget).satisfy(compared.matches(lowSeen), effort);
  return typeof found === 'string' ? found : compared.runOf(found).random;
}

/** H's plan as logic, called once for each step in turn. Where the plan is silent, H plays zeros. */
function strategyLogic(system: System, plan: Plan, aig: Aig): (step: number, highSeen: readonly Lit[][]) => Lit[] {
  const width = system.high.length;
  if (plan.kind === 'sequence') return (step) => constantsOf(plan.actions[step]);
  if (plan.kind === 'functions') {
    return (step, highSeen) => {
      // Only the observations made so far are there, so a strategy cannot look ahead.
      const seen = highSeen.flat();
      const roots = range(width).map((i) => plan.diagram.roots[step * width + i] ?? 0);
      return foldDiagram({ ...plan.diagram, roots }, FALSE, not, (bit, a, b) => aig.ite(seen[bit] ?? FALSE, a, b));
    };
  }
  let active = new Map([[0, TRUE]]);
  return (step, highSeen) => {
    if (step > 0) {
      const after = new Map<number, Lit>();
      for (const [node, here] of active) {
        for (const [seen, next] of new Map(plan.nodes[node].next.toReversed())) {
          after.set(next, aig.or(after.get(next) ?? FALSE, aig.and(here, spells(aig, highSeen[step - 1], seen))));
        }
      }
      active = after;
    }
    return range(width).map((i) =>
      aig.any([...active].map(([node, here]) => (plan.nodes[node].action[i] === '1' ? here : FALSE))),
    );
  };
}
