// A witness's trace has only the signals that matter, and in the policy's terms. This gives back all of both runs.
import { isGate, type Lit, nodeOf, Simulator } from '../../model/circuit/aig.js';
import type { CircuitModel, Port } from '../../model/circuit/system.js';
import type { LeakWitness, TraceRole } from '../../report/report.js';

/** The value of one of the model's literals: bit 0 is the first run's, and bit 1 the second's. */
export type Frame = (lit: Lit) => number;

function portsByRole({ ports, signals }: CircuitModel): Partial<Record<TraceRole, readonly Port[]>> {
  return {
    'high-initial': ports.highInitial,
    'high-input': ports.highInputs,
    'low-initial': ports.lowInitial,
    'low-input': ports.lowInputs,
    random: ports.randomInputs,
    state: signals,
    'low-observes': ports.lowObserves,
  };
}

/** Yields each cycle. An input or a start value that the trace leaves out is 0. */
export function* replay(model: CircuitModel, { time, trace }: LeakWitness): Generator<Frame> {
  const { gates, latches, high, low, random, hasSetup } = model.system;
  const ports = portsByRole(model);
  const given = trace.signals.map((signal) => ({
    ...signal,
    bits: ports[signal.role]?.find(({ name }) => name === signal.name)?.bits ?? [],
  }));
  const simulator = new Simulator(gates);
  const frame: Frame = (lit) => simulator.get(lit) & 3;
  let state = latches.map(({ initial }) => -initial);
  for (let cycle = -hasSetup; cycle <= time; cycle++) {
    for (const list of [high, low, random]) for (const { lit } of list) simulator.set(lit, 0);
    latches.forEach(({ lit }, i) => simulator.set(lit, state[i]));
    for (const { bits, values, otherValues = values } of cycle < 0 ? [] : given) {
      [values[cycle], otherValues[cycle]].forEach((value, run) => {
        bits.forEach((lit, i) => {
          if (value === null || nodeOf(lit) === 0 || isGate(gates, nodeOf(lit))) return;
          const bit = Number((BigInt(value) >> BigInt(i)) & 1n) ^ (lit & 1);
          simulator.set(lit, (frame(lit & ~1) & ~(1 << run)) | (bit << run));
        });
      });
    }
    simulator.run();
    if (cycle >= 0) yield frame;
    state = latches.map(({ next }) => frame(next));
  }
}

/** Whether both runs keep every assumption, and L sees them differ. */
export function showsLeak(model: CircuitModel, witness: LeakWitness): boolean {
  for (const frame of replay(model, witness)) {
    if (model.surroundings.assumptions.some(({ lit }) => frame(lit) !== 3)) return false;
    if (model.system.lowSeen.some(({ lit }) => frame(lit) === 1 || frame(lit) === 2)) return true;
  }
  return false;
}
