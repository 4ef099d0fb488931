// Checks a leak against the definitions: by sets of states in a table, and by unrolling a system for a prover.
import { type Bitset, bitsetOf, membersOf } from '../base/bitset.js';
import type { Budget } from '../base/budget.js';
import { range } from '../base/lists.js';
import { Aig, FALSE, type Lit, not, TRUE } from '../model/aig.js';
import { foldDiagram } from '../model/diagram.js';
import type { Automaton, Leak, Plan } from '../model/leak.js';
import { isTable, type Machine } from '../model/machine.js';
import type { MakeProver } from '../model/prover.js';
import { bitsOf, constantsOf, copyStep, initialState } from '../model/step.js';
import type { Bits, System } from '../model/system.js';
import { cellOf, type Table } from '../model/table.js';
import { satProver } from '../sat/prover.js';
import { Successors } from '../tables/successors.js';

/** The leak, with a complete run that shows its view; or why it is no leak. */
export function replay(machine: Machine, leak: Leak, budget: Budget, makeProver = satProver): Leak | string {
  const run = isTable(machine) ? runInTable(machine, leak, budget) : runInSystem(machine, leak, budget, makeProver);
  if (!run) return "L's view is not possible";
  const excluded = isTable(machine)
    ? excludedInTable(machine, leak, budget)
    : excludedInSystem(machine, leak, budget, makeProver);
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

const spells = (aig: Aig, lits: readonly Lit[], bits: Bits): Lit =>
  aig.all(lits.map((lit, i) => lit ^ Number(bits[i] === '0')));

/** Chooses the inputs of a step, given what H observed in each earlier one. */
type Player = (step: number, highSeen: readonly Lit[][]) => { high: Lit[]; random: Lit[] };

/** True when the run that `play` drives shows the leak's view. */
function showsView(system: System, leak: Leak, aig: Aig, play: Player, budget: Budget): Lit {
  let latches = constantsOf(initialState(system));
  const highSeen: Lit[][] = [];
  const conditions = leak.lowActions.flatMap((action, i) => {
    budget.spend(10 * system.gates.left.length);
    const step = copyStep(system, aig, { latches, low: constantsOf(action), ...play(i, highSeen) });
    latches = step.next;
    highSeen.push(step.highSeen);
    return [...step.constraints, spells(aig, step.lowSeen, leak.lowSeen[i])];
  });
  return aig.all(conditions);
}

/** A run that shows the leak's view, with the inputs that the leak gives, if there is one. */
export function runInSystem(
  system: System,
  leak: Leak,
  budget: Budget,
  makeProver: MakeProver,
): Leak['run'] | undefined {
  const aig = new Aig();
  const [high, random] = (['high', 'random'] as const).map((owner) =>
    leak.lowActions.map((_, i) => {
      const given = leak.run[owner]?.[i];
      return given === undefined ? system[owner].map(() => aig.variable()) : constantsOf(given);
    }),
  );
  const goal = showsView(system, leak, aig, (i) => ({ high: high[i], random: random[i] }), budget);
  const found = makeProver(aig, budget).satisfy(goal);
  if (typeof found === 'string') return undefined;
  const read = (lits: Lit[]): Bits => bitsOf(lits, (lit) => lit === TRUE || found.has(lit));
  return { high: high.map(read), random: random.map(read) };
}

function excludedInSystem(system: System, leak: Leak, budget: Budget, makeProver: MakeProver): boolean {
  const aig = new Aig();
  const act = strategyLogic(system, leak.plan, aig);
  const play: Player = (step, seen) => ({ high: act(step, seen), random: system.random.map(() => aig.variable()) });
  const goal = showsView(system, leak, aig, play, budget);
  return makeProver(aig, budget).satisfy(goal) === 'impossible';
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
