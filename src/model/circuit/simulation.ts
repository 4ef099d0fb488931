import { type Lit, Simulator } from './aig.js';
import { bitsOf, initialState, litsOf, type Owner, OWNERS, type Run } from './step.js';
import type { Bits, System } from './system.js';

/** Simulates 32 runs of a system, one in each lane of a word, from its initial state. */
export class SequentialSimulator extends Simulator {
  /** Per latch, its value in each lane. */
  readonly state: Int32Array;

  constructor(readonly system: System) {
    super(system.gates);
    this.state = new Int32Array(system.latches.length);
    this.reset();
  }

  reset(state: Bits = initialState(this.system)): void {
    for (let i = 0; i < state.length; i++) this.state[i] = wordOf(state, i);
  }

  /** Sets an owner's inputs from the words that begin at `start`. */
  load(owner: Owner, words: ArrayLike<number>, start = 0): void {
    const bits = this.system[owner];
    for (let i = 0; i < bits.length; i++) this.set(bits[i].lit, words[start + i]);
  }

  /** Computes every gate from the state and the inputs. */
  override run(): void {
    const { latches } = this.system;
    for (let i = 0; i < latches.length; i++) this.set(latches[i].lit, this.state[i]);
    super.run();
  }

  /** Moves to the next state, after `run`, whose values can still be read. `select` may rearrange the lanes. */
  clock(select?: (word: number) => number): void {
    const { latches } = this.system;
    for (let i = 0; i < latches.length; i++) {
      const word = this.get(latches[i].next);
      this.state[i] = select ? select(word) : word;
    }
  }

  /** Takes a step with the same inputs in every lane, and returns the state after it. */
  step(inputs: Record<Owner, Bits>): Bits {
    for (const owner of OWNERS) this.system[owner].forEach(({ lit }, i) => this.set(lit, wordOf(inputs[owner], i)));
    this.run();
    this.clock();
    return this.state.map((word) => word & 1).join('');
  }

  read(lits: readonly Lit[], lane = 0): Bits {
    return bitsOf(lits, (lit) => ((this.get(lit) >> lane) & 1) === 1);
  }
}

/** What L sees in a run, for as long as its steps keep the constraints and assumptions; and the state after those. */
export function play(system: System, run: Run): { lowSeen: Bits[]; state: Bits } {
  const simulator = new SequentialSimulator(system);
  const [observed, conditions] = [litsOf(system.lowSeen), [...system.constraints, ...system.assumptions]];
  const played = { lowSeen: [] as Bits[], state: initialState(system) };
  for (const [step, low] of run.low.entries()) {
    const state = simulator.step({ low, high: run.high[step], random: run.random[step] });
    if (simulator.read(conditions).includes('0')) break;
    played.lowSeen.push(simulator.read(observed));
    played.state = state;
  }
  return played;
}

/** The system with the state after a run for its initial one; undefined if that is no real run. */
export function startingAfter(system: System, run: Run): System | undefined {
  const { lowSeen, state } = play(system, run);
  if (lowSeen.length < run.low.length) return undefined;
  return { ...system, latches: system.latches.map((latch, i) => ({ ...latch, initial: state[i] === '1' })) };
}

/** The runs in even and in odd positions of a word, for simulating 16 pairs of runs. */
export const EVEN = 0x55555555;
export const ODD = ~EVEN;

/** The position of the lowest bit that is set; -1 if none is. */
export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** One of some bits, as the same value in every run; 0 if it is missing. */
export const wordOf = (bits: Bits | undefined, position: number): number => (bits?.[position] === '1' ? -1 : 0);
