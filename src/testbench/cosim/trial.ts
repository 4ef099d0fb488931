// One design's part in a cosimulation: what is set, what is watched, and whether the simulator shows what it should.
import { Random } from '../../base/random.js';
import { type Lit, nodeOf, support, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { nameOfBit, type Signal } from '../../model/circuit/signal.js';
import type { Cosimulation, Difference } from './result.js';
import { Stimulus } from './stimulus.js';
import { TernaryRun, type Trit } from './ternary.js';

/** The signals that hold the circuit's latches, and then its other outputs. */
function watchedIn({ signals, latches }: Circuit): { registers: Signal[]; outputs: Signal[] } {
  const names = new Set(latches.map(({ name }) => name));
  const holdsState = (signal: Signal): boolean =>
    signal.kind === 'register' || signal.bits.some((_, position) => names.has(nameOfBit(signal, position)));
  const readable = signals.filter(({ kind, faults }) => kind !== 'input' && !faults);
  return {
    registers: readable.filter(holdsState),
    outputs: readable.filter((signal) => signal.kind === 'output' && !holdsState(signal)),
  };
}

export class Trial {
  readonly stimulus: Stimulus;
  /** The names of the signals that the simulator can neither show nor set. */
  readonly unreached = new Set<string>();
  private readonly registers: Signal[];
  private readonly outputs: Signal[];
  /** A true literal for each start value that the source leaves out. */
  private readonly picks = new Map<string, Lit>();

  constructor(
    readonly circuit: Circuit,
    cycles: number,
    seed: number,
  ) {
    const random = new Random(seed);
    ({ registers: this.registers, outputs: this.outputs } = watchedIn(circuit));
    for (const { name, pick } of circuit.latches) if (pick !== undefined) this.picks.set(name, pick ^ random.below(2));
    this.stimulus = new Stimulus(circuit, cycles, random);
  }

  /** In the order in which a bench prints them. */
  get watched(): Signal[] {
    return [...this.registers, ...this.outputs].filter(({ name }) => !this.unreached.has(name));
  }

  /** The circuit in cycle 0. A register that no bench can set starts unknown. */
  start(): TernaryRun {
    const names = this.watched.flatMap((signal) => signal.bits.map((_, position) => nameOfBit(signal, position)));
    const run = new TernaryRun(
      this.circuit,
      names.flatMap((name) => this.picks.get(name) ?? []),
    );
    this.apply(run, 0);
    run.settle();
    return run;
  }

  /**
   * The latches that a bench must set. Beside those with no start value, these are the ones that a simulator may
   * spoil as it starts up, since it sees edges that are none, or misses that of a reset which is active from the start.
   */
  latchesToSet(): Set<string> {
    const { gates, latches, otherClocks } = this.circuit;
    const first = this.start();
    const state = new Set(latches.map(({ lit }) => lit));
    const atRisk = new Set<Lit>();
    for (const { bits, stored } of this.registers)
      stored?.forEach((lit, i) => {
        const readsOthers = (): boolean => support(gates, [bits[i]]).some((each) => each !== lit && state.has(each));
        if (first.get(lit) !== first.get(bits[i]) || readsOthers()) atRisk.add(lit);
      });
    const needed = latches.filter(({ lit, pick }) => pick !== undefined || otherClocks || atRisk.has(lit));
    return new Set(needed.map(({ name }) => name));
  }

  apply(run: TernaryRun, cycle: number): void {
    const { positions, cycles } = this.stimulus;
    for (const [lit, position] of positions) run.set(lit, cycles[cycle][position] ? '1' : '0');
  }

  isRegister(signal: Signal): boolean {
    return this.registers.includes(signal);
  }
}

/** Follows a simulation cycle by cycle, up to the first difference. */
export class Comparison {
  readonly found: Pick<Cosimulation, 'cycles' | 'bits' | 'difference'> = {
    cycles: 0,
    bits: { compared: 0, unknown: 0 },
  };
  private readonly run: TernaryRun;
  private readonly watched: Signal[];
  private readonly registers: number;
  private readonly latches: Set<Lit>;
  private values: string[] = [];

  constructor(private readonly trial: Trial) {
    this.run = trial.start();
    this.watched = trial.watched;
    this.latches = new Set(trial.circuit.latches.map(({ lit }) => lit));
    this.registers = this.watched.findLastIndex((signal) => trial.isRegister(signal)) + 1;
  }

  get isOver(): boolean {
    return this.found.difference !== undefined || this.found.cycles === this.trial.stimulus.cycles.length;
  }

  /** Takes the next watched signal's value, in binary. */
  take(value: string): void {
    if (this.isOver || this.values.push(value.replace(/[^01]/g, 'x')) < this.watched.length) return;
    this.compare();
    this.values = [];
    this.found.cycles++;
    this.run.clock();
  }

  private shown(signal: number, position: number): Trit {
    return (this.values[signal].at(-1 - position) ?? 'x') as Trit;
  }

  /**
   * An unknown bit soon makes all others so. But where the circuit leaves a register open, the simulator's value is as
   * good as any, and the comparison can go on from that.
   */
  private hints(): Map<number, Lit> {
    const hints = new Map<number, Lit>();
    for (let i = 0; i < this.registers; i++)
      this.watched[i].bits.forEach((lit, position) => {
        const shown = this.shown(i, position);
        if (shown !== 'x' && lit > TRUE) hints.set(nodeOf(lit), lit ^ Number(shown === '0'));
      });
    return hints;
  }

  /** A simulator may spread an `x` further than it can reach. What it then does with that `if` is no difference. */
  private forgetUnknowns(): void {
    for (let i = 0; i < this.registers; i++) {
      const { bits, stored = bits } = this.watched[i];
      stored.forEach((lit, position) => {
        if (this.shown(i, position) === 'x' && this.latches.has(lit)) this.run.set(lit, 'x');
      });
    }
  }

  private compare(): void {
    const { run, found, watched } = this;
    this.trial.apply(run, found.cycles);
    this.forgetUnknowns();
    run.settle();
    const read = watched.map(({ bits }) => bits.map((lit) => run.get(lit)));
    const differing = watched.filter((_, i) => {
      let differs = this.values[i].length !== read[i].length;
      read[i].forEach((bit, position) => {
        const isKnown = bit !== 'x' && this.shown(i, position) !== 'x';
        found.bits[isKnown ? 'compared' : 'unknown']++;
        differs ||= isKnown && bit !== this.shown(i, position);
      });
      return differs;
    });
    if (differing.length > 0) found.difference = this.describe(differing, read);
    else if (read.some((bits) => bits.includes('x'))) run.settle(this.hints());
  }

  private describe([first, ...others]: Signal[], read: Trit[][]): Difference {
    const { circuit, stimulus } = this.trial;
    const { cycles: cycle } = this.found;
    const ports = circuit.signals.filter(({ kind, bits }) => kind === 'input' && bits.some((b) => b !== circuit.clock));
    const inputs = stimulus.cycles.slice(Math.max(0, cycle - 1), cycle + 1).map((values) => {
      const spell = (bits: Lit[]): string => bits.map((lit) => values[stimulus.positions.get(lit) ?? -1]).join('');
      return Object.fromEntries(ports.map(({ name, bits }) => [name, spell(bits.toReversed())]));
    });
    const i = this.watched.indexOf(first);
    return {
      ...{ signal: first.name, cycle, read: read[i].toReversed().join(''), simulated: this.values[i] },
      ...{ others: others.map(({ name }) => name), inputs },
    };
  }
}
