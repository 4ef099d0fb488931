import { InputError } from '../../../../src/base/errors.js';
import { readSmv } from '../../../../src/frontend/formats/smv/index.js';
import { type Lit, Simulator } from '../../../../src/model/circuit/aig.js';
import type { Circuit, Conditions, Fault } from '../../../../src/model/circuit/circuit.js';
import { decode, type Signal, type Value } from '../../../../src/model/circuit/signal.js';

/** Simulates a small circuit on one assignment at a time. */
export class Stepper {
  private readonly simulator: Simulator;

  constructor(readonly circuit: Circuit) {
    this.simulator = new Simulator(circuit.gates);
  }

  set(lits: readonly Lit[], code: bigint) {
    lits.forEach((lit, i) => this.simulator.set(lit, Number((code >> BigInt(i)) & 1n)));
  }

  run() {
    this.simulator.run();
  }

  holds = (lit: Lit) => (this.simulator.get(lit) & 1) === 1;

  code(lits: readonly Lit[]) {
    return lits.reduceRight((code, lit) => 2n * code + BigInt(this.holds(lit)), 0n);
  }

  value({ type, bits }: Signal): Value {
    return decode(type, bits.length, this.code(bits));
  }

  /** The states that the start (`from` undefined) or a step leads to, and the faults that are met on the way. */
  successors(from?: bigint) {
    const { inputs, latches, start, step } = this.circuit;
    const conditions: Conditions = from === undefined ? start : step;
    const free = inputs.filter(({ kind }) => (kind === 'start') === (from === undefined)).map(({ lit }) => lit);
    const targets = latches.map((latch) => (from === undefined ? latch.start : latch.next));
    const [states, faults] = [new Set<bigint>(), new Set<Fault>()];
    this.enter(from ?? 0n);
    for (let choice = 0n; choice < 1n << BigInt(free.length); choice++) {
      this.set(free, choice);
      this.run();
      if (!conditions.constraints.every(this.holds)) continue;
      const met = conditions.faults.filter(({ lit }) => this.holds(lit));
      met.forEach((fault) => faults.add(fault));
      if (met.length === 0) states.add(this.code(targets));
    }
    return { states, faults };
  }

  /** A state as the values of the variables, such as `x=1 mode=idle`. */
  show(state: bigint, names?: string[]) {
    this.enter(state);
    this.run();
    const { signals } = this.circuit;
    const shown = signals.filter(({ name, kind }) => names?.includes(name) ?? (kind === 'register' || kind === 'free'));
    return shown.map((signal) => `${signal.name}=${this.value(signal)}`).join(' ');
  }

  private enter(state: bigint) {
    this.set(
      this.circuit.latches.map(({ lit }) => lit),
      state,
    );
  }
}

/** Searches a model breadth first. `layers` holds the states that are new at each depth. */
export function explore(text: string, names?: string[]) {
  const stepper = new Stepper(readSmv(text));
  const seen = new Set<bigint>();
  const faults = new Set<string>();
  const layers: string[][] = [];
  const deadlocks: string[] = [];
  for (let frontier: (bigint | undefined)[] = [undefined]; frontier.length > 0;) {
    const fresh: bigint[] = [];
    for (const from of frontier) {
      const found = stepper.successors(from);
      for (const { message, place } of found.faults) faults.add(`${place.line}:${place.column} ${message}`);
      if (from !== undefined && found.states.size + found.faults.size === 0) deadlocks.push(stepper.show(from, names));
      for (const state of found.states) if (!seen.has(state) && seen.add(state)) fresh.push(state);
    }
    if (fresh.length > 0) layers.push(fresh.map((state) => stepper.show(state, names)).sort());
    frontier = fresh;
  }
  return { layers, count: seen.size, faults: [...faults], deadlocks };
}

/** The error that reading `text` gives. */
export function refusal(text: string): InputError {
  try {
    readSmv(text, 'm.smv');
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The model was accepted');
}
