// Checks a leak against the definitions: by sets of states in a table, and by unrolling a system for a prover.
import type { Budget } from '../base/budget.js';
import { range } from '../base/lists.js';
import { Aig, FALSE, type Lit, not, TRUE } from '../model/circuit/aig.js';
import { foldDiagram } from '../model/diagram.js';
import type { CircuitPlan, Leak, Plan } from './leak.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import type { MakeProver } from '../solvers/prover.js';
import { constantsOf } from '../model/circuit/step.js';
import { spells, Unrolling } from '../model/circuit/unrolling.js';
import type { Bits, System } from '../model/circuit/system.js';
import { satProver } from '../solvers/sat/prover.js';
import { bySetsOrUnrolling, type Follower } from './bdd-steps/follower.js';
import { loadLogic } from './reductions/logic.js';
import { excludedInTable, runInTable } from './table-steps/replay.js';

/** The leak, with a complete run that shows its view; or why it is no leak. */
export function replay(machine: TransitionSystem, leak: Leak, budget: Budget, makeProver = satProver): Leak | string {
  const run = isTable(machine) ? runInTable(machine, leak, budget) : runInSystem(machine, leak, budget, makeProver);
  if (!run) return "L's view is not possible";
  const excluded = isTable(machine)
    ? excludedInTable(machine, leak, budget)
    : excludedInSystem(machine, leak, budget, makeProver);
  return excluded ? { ...leak, run } : "H's plan does not rule out L's view";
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

function excludedInSystem(system: System, leak: Leak, budget: Budget, makeProver: MakeProver): boolean {
  const { lowActions, lowSeen, plan } = leak;
  const byUnrolling = (turn: Budget): boolean => matchingInputs(system, leak, turn, makeProver) === 'impossible';
  // Following sets of states needs BDDs, and cannot tell when a plan breaks an assumption.
  if (makeProver === satProver || system.assumptions.length > 0) return byUnrolling(budget);
  const bySets = (follower: Follower, actions: Bits[]): boolean =>
    follower.follow(lowActions, actions, lowSeen).steps < lowSeen.length;
  return bySetsOrUnrolling({ system, plan, counted: false }, budget, bySets, byUnrolling);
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

/** H's action in a step. `seen` has only the observations made so far, so the circuit cannot look ahead. */
export function circuitAction(plan: CircuitPlan, width: number, step: number, seen: readonly Lit[], aig: Aig): Lit[] {
  const roots = range(width).map((i) => plan.logic.roots[step * width + i] ?? FALSE);
  if (roots.every((root) => root <= TRUE)) return roots;
  return loadLogic(
    { ...plan.logic, roots },
    aig,
    range(plan.inputs).map((i) => seen[i] ?? FALSE),
  );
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
  if (plan.kind === 'circuit') return (step, highSeen) => circuitAction(plan, width, step, highSeen.flat(), aig);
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
