import { isGate, type Lit, nodeOf, Simulator, support } from '../../model/circuit/aig.js';
import type { CircuitModel, Port } from '../../model/circuit/system.js';
import { timeOf } from './ports.js';
import type { LeakWitness } from '../report.js';
import type { Runs } from './runs.js';
import { registersOf } from './trace.js';

type Chain = NonNullable<LeakWitness['chain']>;

const differs = (pair: number): boolean => ((pair ^ (pair >> 1)) & 1) === 1;

/**
 * Follows the first difference that L sees back to H. A gate can differ between the runs only if an operand does, so
 * there is always a path of differing signals. Each is named once, with the cycle in which the difference reaches it.
 */
export function chainOf(model: CircuitModel, runs: Runs, steps: readonly number[]): Chain | undefined {
  const { cone } = runs;
  const seen = firstDifference(model.ports.lowObserves, runs, steps);
  if (!seen) return undefined;
  const names = namesOf(model, runs);
  const nextOf = new Map(cone.system.latches.map((latch) => [latch.lit, latch.next]));
  const backwards = [{ signal: seen.port.name, time: timeOf(model.system, seen.step) }];
  const sources = sourceFinder(runs);
  let lit: Lit | undefined = seen.lit;
  for (let step = seen.step; lit !== undefined && step >= steps[0]; step--) {
    const found: Lit[] = sources(step, lit);
    const current = backwards[backwards.length - 1].signal;
    // An input ends the chain at once, and staying in one register adds no link.
    const source = found.find((v) => !nextOf.has(v)) ?? found.find((v) => names.get(v) === current) ?? found[0];
    const signal = names.get(source);
    if (signal !== undefined) backwards.push({ signal, time: timeOf(model.system, step) });
    lit = nextOf.get(source);
  }
  return withoutLoops(backwards.reverse());
}

function firstDifference(
  ports: readonly Port[],
  runs: Runs,
  steps: readonly number[],
): { port: Port; lit: Lit; step: number } | undefined {
  for (const step of steps) {
    for (const port of ports) {
      const bit = port.bits.find((lit) => differs(runs.valueAt(step, runs.cone.lit(lit))));
      if (bit !== undefined) return { port, lit: runs.cone.lit(bit), step };
    }
  }
  return undefined;
}

/** Finds the variables from which a path of differing gates leads to a literal. */
function sourceFinder(runs: Runs): (step: number, lit: Lit) => Lit[] {
  const { gates } = runs.cone.system;
  const simulator = new Simulator(gates);
  return (step, root) => {
    for (const variable of runs.variables) simulator.set(variable, runs.valueAt(step, variable));
    simulator.run();
    const reached = new Set([nodeOf(root)]);
    const variables: Lit[] = [];
    for (const node of reached) {
      if (!differs(simulator.get(2 * node))) continue;
      if (isGate(gates, node)) reached.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
      else variables.push(2 * node);
    }
    return variables;
  };
}

/** For each variable of the cone that has one, the name that a reader knows it by. */
function namesOf(model: CircuitModel, { cone }: Runs): Map<Lit, string> {
  const { system, ports } = model;
  const names = new Map<Lit, string>();
  const name = (lit: Lit, text: string): unknown => cone.has(lit) && names.set(cone.lit(lit), text);
  for (const bit of [...system.latches, ...system.high]) name(bit.lit, bit.name);
  // Later names replace earlier ones.
  for (const port of [...registersOf(model).reverse(), ...ports.highInitial, ...ports.highInputs]) {
    for (const variable of support(system.gates, port.bits)) name(variable, port.name);
  }
  // A latch that L observes is the end of the chain, whatever else it is called.
  const latches = new Set(system.latches.map(({ lit }) => lit));
  for (const port of ports.lowObserves)
    for (const lit of port.bits) if (latches.has(lit & ~1)) name(lit & ~1, port.name);
  return names;
}

function withoutLoops(links: Chain): Chain {
  const lastUse = new Map(links.map((link, i) => [link.signal, i]));
  const chain: Chain = [];
  for (let i = 0; i < links.length; i = (lastUse.get(links[i].signal) ?? i) + 1) chain.push(links[i]);
  return chain;
}
