import type { Gates, Lit } from './aig.js';
import type { Memory, Treatment } from './memory.js';
import type { Fault } from './signal.js';
import type { Policy } from '../policy.js';
import type { Signal } from './signal.js';
import type { Probing } from './wiring.js';

/** A named bit. Names are unique within each list of a system, and the same in every cone of it. */
export interface Bit {
  lit: Lit;
  name: string;
}

export interface InputBit extends Bit {
  /** Read in the set-up step only, where no other input is read. */
  setup: boolean;
}

export interface StateBit extends Bit {
  next: Lit;
  initial: boolean;
}

/** Values for a list of bits, as one '0' or '1' each, in the list's order. */
export type Bits = string;

/**
 * A circuit under a policy: a machine with one initial state, whose steps are functions of the state and the inputs.
 * Every variable of the graph is a latch or is in one list of inputs.
 *
 * Step k is cycle k, or cycle k - 1 if there is a set-up step. L's observation in a step is all that it sees in that
 * cycle: when within the cycle makes no difference, as the properties range over all of L's actions. H's observation
 * is what it learns before it acts again: the bits that depend on this cycle's inputs, and the others as they will be
 * in the next cycle.
 */
export interface System {
  gates: Gates;
  latches: StateBit[];
  high: InputBit[];
  low: InputBit[];
  random: InputBit[];
  highSeen: Bit[];
  lowSeen: Bit[];
  /** A step takes only such random inputs as make all of these true. */
  constraints: Lit[];
  /**
   * What a run must keep true in every step, or it does not count. A leak sets a real run, whose view L has, against
   * the compared runs, in which H follows some plan. The plan must keep the assumptions while the view is still
   * possible. So a compared run that breaks one is said to be excused: from then on, it counts as showing the view. No
   * random input can reach them, so a proof that ignores them is still a proof.
   */
  assumptions: Lit[];
  /** Whether step 0 is a set-up step, which fixes the start values and shows L nothing. */
  hasSetup: boolean;
}

/** Some bits of a signal that have one role in the policy. */
export interface Port extends Pick<Signal, 'name' | 'type' | 'bits'> {
  /** For an observation: the name in `highSeen` or `lowSeen` of each bit. */
  seenAs?: string[];
  /** The names there of the further bits that are seen with it, such as its condition. */
  seenWith?: string[];
  /** For H's observation: whether it depends on the state only, so that H sees it before it acts in the cycle. */
  early?: boolean;
  /** Where it has its role only in some cycles: true in those. In the others, an observation's bits are 0. */
  when?: Lit;
  /** The signal's own bits: for such an observation, and for an input whose owner's choice a hold can overrule. */
  shows?: Lit[];
}

/** The policy in the model's own names. A port is a whole signal, or a slice with a name such as `key[3:0]`. */
export interface Ports {
  highInputs: Port[];
  lowInputs: Port[];
  randomInputs: Port[];
  /** Start values. Their bits are those of the registers, so they are read in cycle 0. */
  highInitial: Port[];
  lowInitial: Port[];
  randomInitial: Port[];
  /** The bits are as they stand in the cycle itself, even for a port that is seen early. */
  highObserves: Port[];
  lowObserves: Port[];
}

/** An assumption as the policy or the source states it. */
export interface Assumption {
  /** What messages call it. */
  text: string;
  /** True in the steps that keep it, or to which it does not apply. */
  lit: Lit;
  /** The expression itself, which applies only while the design is running. */
  bare: Lit;
  /** Set if a random value can reach it. L then sees when it is broken, and it is not among the system's. */
  shown?: boolean;
}

/** A policy's keys as text, such as `irq[3:0] = 0`, with their patterns and defaults worked out. */
export type Stated = Record<
  'resets' | 'ties' | 'drives' | 'holds' | 'conditions' | 'cuts' | 'zeroLatches' | 'zeroUnknowns',
  string[]
>;

/** An instance whose body was left out, with the names of its ports. */
export interface BlackBox {
  instance: string;
  inputs: string[];
  /** The outputs that the policy takes to be independent of the secrets. */
  publicOutputs: string[];
}

/** What a policy says of the design's surroundings, for explanations. The system has it all built in. */
export interface Surroundings {
  /** True once the set-up step and the reset are over. */
  running: Lit;
  resets: Port[];
  /** The inputs that have an expression's value. */
  driven: Port[];
  assumptions: Assumption[];
  /** Each is named by its expression. */
  releases: Port[];
  /** The conditions of `when`, each named by its expression. */
  conditions: Bit[];
  /** L's observations at the times when it does not look. They are 0 at all others. */
  unseen: { duringReset: Port[]; whileHigh: Port[] };
  blackBoxes: BlackBox[];
  stated: Stated;
}

/** A circuit with its policy applied. All literals belong to `system.gates`. */
export interface CircuitModel {
  kind: 'circuit';
  system: System;
  signals: Signal[];
  ports: Ports;
  policy: Policy;
  surroundings: Surroundings;
  probing?: Probing;
  faults: Fault[];
  /** Inputs that the policy should have placed and did not. The system counts them as random. */
  unplaced: { name: string; signal: string; kind: 'port' | 'uninitialised' | 'undefined' | 'blackBox' }[];
  /** The random inputs that are no fair coins: the model's own choices, and values of a range or an enumeration. */
  notCoins?: { name: string; signal: string }[];
  /**
   * The large memories. Unless they have had a `treatment`, the system leaves open what is read from them, and no search
   * may take it for the design.
   */
  memories?: Memory[];
  treatment?: Treatment;
  /** The name of the input whose edge ends each cycle. */
  clock?: string;
  /** Set if only the policy's ties keep H's inputs from reaching what L observes. */
  cutOffByTies: boolean;
  /**
   * A tied input that acts as a reset, and is `likely` meant as one. Unless the tie holds it active, `unset` lists the
   * latches that start with other values than it would give them.
   */
  tiedReset?: { name: string; active: 0 | 1; likely: boolean; unset: string[] };
  /** Set if L observes only a part of what the policy says. The reasons to doubt a pass are looked for in the whole. */
  narrowed?: true;
  warnings: string[];
  /** Further warnings, which are given only with a pass. */
  doubts: string[];
}
