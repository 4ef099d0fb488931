// A design between the netlist and the circuit: first with its nets resolved, and then with its clocks worked in.
import type { Gates, Lit } from '../../../../model/circuit/aig.js';
import type { Memory } from '../../../../model/circuit/memory.js';
import type { Leaf, NetName } from './netlist.js';

/** What happens at the edges of some clocks. */
interface Clocked {
  /** Those that are not tied off. */
  clocks: readonly Lit[];
  /** False if the source names no clock for it. */
  isClocked: boolean;
}

/** Every variable of the graph is a leaf. The literals within the leaves are still the netlist's. */
export interface Resolved {
  gates: Gates;
  leaves: ReadonlyMap<number, Leaf>;
  /** By their variables. `shown` is the register itself, unless `reset` is true. */
  registers: ReadonlyMap<Lit, Clocked & { next: Lit; shown: Lit; reset: Lit }>;
  latches: ReadonlyMap<Lit, { enable: Lit; data: Lit }>;
  assumptions: readonly (Clocked & { broken: Lit })[];
  memories: readonly (Clocked & Memory)[];
  /** The literals whose rising edges something waits for. */
  clocks: readonly Lit[];
  /** The clock input, if there is exactly one. */
  clock?: Lit;
  describeClock(clock: Lit): NetName;
}

/** A graph in which every register and latch takes its next value once in each cycle, and nothing reads the clock. */
export interface Timed {
  gates: Gates;
  leaves: ReadonlyMap<number, Leaf>;
  /** By the variable of a register or latch. */
  nextOf: ReadonlyMap<Lit, Lit>;
  /** For each assumption. */
  broken: readonly Lit[];
  /** Asking for a value can add to their reads. */
  memories: readonly Memory[];
  /** A resolved literal when the agents observe. */
  observe(lit: Lit): Lit;
  /** The same, but a leaf stays itself: a register is as the cycle finds it, and the clock is an input. */
  stored(lit: Lit): Lit;
  /** A resolved word while the one clock is high, unless the clock's fall leaves it as it is. */
  whileHigh?(word: readonly Lit[]): Lit[] | undefined;
}
