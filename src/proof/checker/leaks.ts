import type { Budget } from '../../base/budget.js';
import { eitherProver } from '../../solvers/either.js';
import type { BitNames, LeakEvidence } from '../evidence/leaks.js';
import { replay } from '../replay.js';
import { Aig, FALSE, type Lit } from '../../model/circuit/aig.js';
import type { Leak } from '../leak.js';
import { isTable, type TransitionSystem } from '../../model/machine.js';
import { copyStep, litsOf, type Owner } from '../../model/circuit/step.js';
import type { Bit, InputBit, System } from '../../model/circuit/system.js';
import { demand, type Fact, MISFIT } from './rejection.js';

/** A leak proves a violation if its view is possible and its plan rules the view out. */
export function checkLeak(machine: TransitionSystem, { leak, names }: LeakEvidence, budget: Budget): Fact {
  const { plan } = leak;
  const steps = leak.lowActions.length;
  demand(leak.lowSeen.length === steps && (plan.kind !== 'sequence' || plan.actions.length === steps), MISFIT);
  if (plan.kind === 'automaton') {
    demand(
      plan.nodes.length > 0 && plan.nodes.every(({ next }) => next.every(([, node]) => node < plan.nodes.length)),
      MISFIT,
    );
  }
  let outcome: Leak | string;
  if (isTable(machine)) outcome = replay(machine, leak, budget);
  else {
    demand(names && fits(leak, names), MISFIT);
    const system = byNames(machine, names);
    // The saved run is only a hint. In an edited model, another one may show the view.
    const sameRandom = system.random.length === names.random.length;
    outcome = replay(system, { ...leak, run: sameRandom ? leak.run : { high: leak.run.high } }, budget, eitherProver);
    if (typeof outcome === 'string') outcome = replay(system, { ...leak, run: {} }, budget, eitherProver);
  }
  demand(typeof outcome !== 'string', String(outcome));
  return [plan.kind === 'sequence' ? 'ndi' : 'nds', 'violated'];
}

function fits({ lowActions, lowSeen, plan, run }: Leak, names: BitNames): boolean {
  const spell = (list: keyof BitNames, values: readonly string[] = []): boolean =>
    values.every((bits) => bits.length === names[list].length && /^[01]*$/.test(bits));
  const nodes = plan.kind === 'automaton' ? plan.nodes : [];
  return (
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
function byNames(system: System, names: BitNames): System {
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
