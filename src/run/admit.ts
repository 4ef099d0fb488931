// Checks that a circuit is a machine at all: no reachable error, and a successor for every pair of actions.
import type { Budget } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { listSome } from '../base/words.js';
import { machineOf } from '../model/machine.js';
import type { Model } from '../model/model.js';
import type { Bdd } from '../solvers/bdd/bdd.js';
import { withManager } from '../solvers/bdd/manager.js';
import { Conjunction } from '../solvers/bdd/conjunction.js';
import { Reachability } from '../proof/bdd-steps/reachability.js';
import { Space } from '../proof/bdd-steps/space.js';
import { stuckError } from '../report/explain/stuck.js';
import { Aig, copier, FALSE, type Lit, not, TRUE } from '../model/circuit/aig.js';
import type { Fault } from '../model/circuit/signal.js';
import { coneWithConstraints } from '../model/circuit/cone.js';
import { litsOf } from '../model/circuit/step.js';
import type { CircuitModel, System } from '../model/circuit/system.js';
import { satProver } from '../solvers/sat/prover.js';
import { Stuck, unfold } from '../model/table/unfold.js';

export interface AdmitOptions {
  /** Use no BDD. */
  explicit?: boolean;
  allowDeadlock?: boolean;
}

/** Throws an error with a trace if the model has a reachable fault or deadlock. */
export function admit(model: CircuitModel, budget: Budget, { explicit, allowDeadlock }: AdmitOptions = {}): void {
  const faults = rangesRuleOutFaults(model, budget) ? [] : model.faults;
  if (faults.length === 0 && model.system.constraints.length === 0) return;
  const lowSeen = faults.map(({ lit, message }) => ({ lit, name: message }));
  const system = coneWithConstraints({ ...model.system, lowSeen, highSeen: [] });
  try {
    if (explicit) unfold(system, budget, true);
    else searchWithBdds(system, budget, allowDeadlock ?? false);
  } catch (error) {
    if (!(error instanceof Stuck)) throw error;
    const fault: Fault | undefined = error.observed === undefined ? undefined : faults[error.observed];
    throw stuckError(model, system, error.run, fault);
  }
}

/** A clause that says why some of the model's choices have no probabilities. Undefined if all are fair coins. */
export function whyNotCoins(model: Model): string | undefined {
  if (model.kind === 'table') return 'a JSON table does not say how likely each successor is';
  const { random, constraints } = machineOf(model, { sight: 'own', cut: true }) as System;
  const reaching = new Set(random.map(({ name }) => name));
  const others = new Set(model.notCoins?.flatMap(({ name, signal }) => (reaching.has(name) ? [signal] : [])));
  if (others.size > 0) return `these come from a set, a range or a constraint: ${listSome([...others])}`;
  return constraints.length > 0 ? `the model constrains these: ${listSome([...reaching])}` : undefined;
}

export function requireCoins(model: Model): void {
  const why = whyNotCoins(model);
  if (why) throw new InputError('unsupported', `PNI needs every choice to be a fair coin, and ${why}.`);
}

function searchWithBdds(system: System, budget: Budget, allowDeadlock: boolean): void {
  const stuck = withManager(budget, (manager) => {
    // Runs that break an assumption do not count, so such a step needs no successor and can have no fault.
    const space = new Space(manager, { ...system, constraints: [...system.constraints, ...system.assumptions] });
    const kept = manager.all(space.functions(system.assumptions));
    const allowed = new Conjunction(manager, space.functions(system.constraints));
    const faults = space.functions(litsOf(system.lowSeen)).map((fault) => fault.and(kept));
    const faulty = (states: Bdd, withCoins: boolean): Bdd[] =>
      faults.map((fault) => allowed.product(fault.and(states), withCoins ? [] : space.variables('random')));
    const deadlock = kept.andNot(allowed.product(manager.constant(true), space.variables('random')));
    if (allowDeadlock && space.initial(0).implies(deadlock)) return new Stuck({ high: [], low: [], random: [] });
    const troubles = [...faulty(manager.constant(true), false), allowDeadlock ? manager.constant(false) : deadlock];
    if (troubles.every((trouble) => trouble.isFalse)) return undefined;

    const reachability = new Reachability(space);
    if (!reachability.explore((layer) => troubles.some((trouble) => trouble.intersects(layer)))) return undefined;
    const last = reachability.layers[reachability.layers.length - 1];
    const first = troubles.findIndex((trouble) => trouble.intersects(last));
    if (first === faults.length) return new Stuck(reachability.runThrough(deadlock));
    return new Stuck(reachability.runThrough(faulty(last, true)[first]), first);
  });
  if (stuck) throw stuck;
}

/**
 * Most faults need a bit pattern that is no value of its variable's type. This proves by induction that all variables
 * stay within their types and that no fault then occurs, which spares exploring the states.
 */
function rangesRuleOutFaults({ system, signals, faults }: CircuitModel, budget: Budget): boolean {
  if (faults.length === 0) return true;
  const aig = new Aig();
  const latches = new Map(system.latches.map((latch) => [latch.lit, latch]));
  const now = copier(system.gates, aig, () => aig.variable());
  const withinTypes = (valueOf: (latch: Lit) => Lit): Lit =>
    aig.all(
      signals.map(({ type, bits }) => {
        if ((type.kind !== 'range' && type.kind !== 'enum') || !bits.every((lit) => latches.has(lit))) return TRUE;
        const largest = BigInt(type.kind === 'range' ? type.max - type.min : type.values.length - 1);
        const atMost = (below: Lit, bit: Lit, i: number): Lit =>
          (largest >> BigInt(i)) & 1n ? aig.or(not(bit), below) : aig.and(not(bit), below);
        return bits.map(valueOf).reduce(atMost, TRUE);
      }),
    );
  if (withinTypes((lit) => Number(latches.get(lit)?.initial)) !== TRUE) return false;
  const leaves = not(withinTypes((lit) => now(latches.get(lit)?.next ?? FALSE)));
  const goal = aig.all([
    withinTypes(now),
    ...system.constraints.map(now),
    aig.any([leaves, ...faults.map(({ lit }) => now(lit))]),
  ]);
  return satProver(aig, budget).satisfy(goal, 30) === 'impossible';
}
