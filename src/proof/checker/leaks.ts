import type { Budget } from '../../base/budget.js';
import { startingAfter } from '../../model/circuit/simulation.js';
import type { Bias } from '../bias.js';
import { Odds } from '../chance.js';
import type { BiasEvidence } from '../evidence/bias.js';
import type { BitNames, LeakEvidence } from '../evidence/leaks.js';
import { countingProver } from '../../solvers/counting.js';
import { replay } from '../replay.js';
import { Aig, FALSE, type Lit } from '../../model/circuit/aig.js';
import { type Leak, namesOf } from '../leak.js';
import { isTable, type TransitionSystem } from '../../model/machine.js';
import { copyStep, litsOf, type Owner, OWNERS, type Run } from '../../model/circuit/step.js';
import type { Bit, InputBit, System } from '../../model/circuit/system.js';
import { demand, type Fact, MISFIT } from './rejection.js';

/** A leak proves a violation if its view is possible and its plan rules the view out. */
export function checkLeak(machine: TransitionSystem, { leak, names }: LeakEvidence, budget: Budget): Fact {
  const { plan } = leak;
  demand(isWellFormed(leak), MISFIT);
  let outcome: Leak | string;
  if (isTable(machine)) outcome = replay(machine, leak, budget);
  else {
    demand(names && fits(leak, names), MISFIT);
    const system = byNames(machine, names);
    // The saved run is only a hint. In an edited model, another one may show the view.
    const sameRandom = system.random.length === names.random.length;
    outcome = replay(system, { ...leak, run: sameRandom ? leak.run : { high: leak.run.high } }, budget, countingProver);
    if (typeof outcome === 'string') outcome = replay(system, { ...leak, run: {} }, budget, countingProver);
  }
  demand(typeof outcome !== 'string', String(outcome));
  return [plan.kind === 'sequence' ? 'ndi' : 'nds', 'violated'];
}

/** A leak from a reachable state refutes RES, as an unwinding relates every such state to itself. */
export function checkRestart(system: System, { path, leak }: { path: Run; leak: Leak }, budget: Budget): Fact {
  const names = namesOf(system);
  const spells = (owner: Owner): boolean =>
    path[owner].length === path.low.length && areBits(path[owner], names[owner]);
  demand(OWNERS.every(spells) && isWellFormed(leak) && fits(leak, names), MISFIT);
  const restarted = startingAfter(system, path);
  demand(restarted, 'the path to the state is not a run');
  const outcome = replay(restarted, leak, budget, countingProver);
  demand(typeof outcome !== 'string', String(outcome));
  return ['res', 'violated'];
}

/** A bias refutes PNI if its event has the two different probabilities that it states. */
export function checkBias(machine: TransitionSystem, { bias, names }: BiasEvidence, budget: Budget): Fact {
  const { lowActions, event, plans } = bias;
  const lowSeen = event.map((pattern) => pattern.replaceAll('-', '0'));
  const leaks = plans.map((plan) => ({ lowActions, lowSeen, plan, run: {} }));
  demand(!isTable(machine) && leaks.every((leak) => isWellFormed(leak) && fits(leak, names)), MISFIT);
  const odds = new Odds(byNames(machine, names), lowActions, plans, budget);
  demand(odds.keepAssumptions(event.length), 'a plan can break an assumption');
  const counted = odds.bias(event);
  demand(counted, 'the event is as likely under either plan');
  const stated = (each: Bias): string => JSON.stringify([each.probabilities, bias.distributions && each.distributions]);
  demand(stated(counted) === stated(bias), 'the probabilities are not the stated ones');
  return ['pni', 'violated'];
}

function isWellFormed({ lowActions: { length }, lowSeen, plan }: Leak): boolean {
  if (lowSeen.length !== length) return false;
  if (plan.kind !== 'automaton') return plan.kind !== 'sequence' || plan.actions.length === length;
  return plan.nodes.length > 0 && plan.nodes.every(({ next }) => next.every(([, node]) => node < plan.nodes.length));
}

const areBits = (values: readonly string[], names: readonly string[]): boolean =>
  values.every((bits) => bits.length === names.length && /^[01]*$/.test(bits));

function fits({ lowActions, lowSeen, plan, run }: Leak, names: BitNames): boolean {
  const spell = (list: keyof BitNames, values: readonly string[] = []): boolean => areBits(values, names[list]);
  const nodes = plan.kind === 'automaton' ? plan.nodes : [];
  return (
    (plan.kind !== 'circuit' || plan.inputs <= lowActions.length * names.highSeen.length) &&
    spell('low', lowActions) &&
    spell('lowSeen', lowSeen) &&
    spell('high', run.high) &&
    spell('random', run.random) &&
    spell('high', plan.kind === 'sequence' ? plan.actions : nodes.map(({ action }) => action)) &&
    spell(
      'highSeen',
      nodes.flatMap(({ next }) => next.map(([seen]) => seen)),
    )
  );
}

/**
 * The system with its bits listed as the leak names them, so that a leak outlives edits elsewhere in the model. An
 * agent plays 0 on inputs that the leak does not name, and ignores such observations. Random inputs all stay free.
 */
export function byNames(system: System, names: BitNames): System {
  const isUnique = (list: readonly Bit[]): boolean => new Set(list.map(({ name }) => name)).size === list.length;
  demand([system.high, system.low, system.random].every(isUnique), 'two inputs of the model have one name');
  const aig = new Aig();
  const inputs = (list: readonly string[]): InputBit[] =>
    list.map((name) => ({ name, lit: aig.variable(), setup: false }));
  const named = new Set(names.random);
  const others = system.random.map(({ name }) => name).filter((name) => !named.has(name));
  const listed = { high: inputs(names.high), low: inputs(names.low), random: inputs([...names.random, ...others]) };
  const sourcesOf = (owner: Owner): Lit[] => {
    const lits = new Map(listed[owner].map(({ name, lit }) => [name, lit]));
    return system[owner].map(({ name }) => lits.get(name) ?? FALSE);
  };
  const latches = system.latches.map((latch) => ({ ...latch, lit: aig.variable() }));
  const step = copyStep(system, aig, {
    latches: litsOf(latches),
    high: sourcesOf('high'),
    low: sourcesOf('low'),
    random: sourcesOf('random'),
  });
  const observed = (list: 'lowSeen' | 'highSeen'): Bit[] => {
    const lits = new Map(system[list].map(({ name }, i) => [name, step[list][i]]));
    return names[list].map((name) => {
      const lit = lits.get(name);
      demand(lit !== undefined, `${list === 'lowSeen' ? 'L' : 'H'} does not observe "${name}"`);
      return { name, lit };
    });
  };
  return {
    ...listed,
    gates: aig.gates(),
    latches: latches.map((latch, i) => ({ ...latch, next: step.next[i] })),
    lowSeen: observed('lowSeen'),
    highSeen: observed('highSeen'),
    constraints: step.constraints,
    assumptions: step.assumptions,
    hasSetup: system.hasSetup,
  };
}
