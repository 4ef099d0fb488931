import type { Place } from '../../base/errors.js';
import type { Gates, Lit } from './aig.js';
import type { Layout, Memory } from './memory.js';
import type { Fault, Signal } from './signal.js';
import type { Wiring } from './wiring.js';

/**
 * A design as its file gives it, before any policy says who owns what. AIGER, SMV and Verilog all become one.
 * Every variable of the graph is an input or a latch.
 */
export interface Circuit {
  gates: Gates;
  inputs: Input[];
  latches: Latch[];
  /** The large ones, of which not every word is a register. */
  memories?: Memory[];
  /** For Verilog: how they were divided. */
  layout?: Layout;
  /** The names that a policy and a witness use. */
  signals: Signal[];
  /** Names that have no signal, each with the reason as a clause, so that a policy cannot skip them unawares. */
  unobservable?: { name: string; reason: string }[];
  /** Arrays and vectors whose indices are not the source's, because their dimensions were put in one row. */
  flattened?: string[];
  /** The names of what a policy has had cut. */
  cuts?: string[];
  /** The input whose rising edge ends each cycle. Nothing reads it. */
  clock?: Lit;
  /** Set if the source also acts at other moments than that edge. It names the inputs that are clocks besides. */
  otherClocks?: string[];
  /** What the start values must meet. It reads only `start` and `uninitialised` inputs. */
  start: Conditions;
  /** What every cycle must meet. It reads latches and the other kinds of input. */
  step: Conditions;
  /** What the source promises of every cycle. A run that breaks one does not count. */
  assumptions?: SourceAssumption[];
  /** The model's own constants, such as parameters and the members of enumerations, for a policy's expressions. */
  constants?: Constant[];
  /** Only in a circuit that was built for probes. */
  wiring?: Wiring;
  provenance?: Provenance;
  /** For Verilog: plain data from which its reader can build the circuit again, with some signals cut. */
  netlist?: unknown;
  warnings: string[];
}

/** Bits whose readers are to read new inputs instead: their positions, by the name of a signal or of a part of one. */
export type Cuts = ReadonlyMap<string, readonly number[]>;

export interface SourceAssumption {
  /** It reads latches and the inputs of a cycle, and is true in a cycle in which the statement is not reached. */
  lit: Lit;
  /** What messages call it, such as `assume at core.v:12`. */
  text: string;
  place?: Place;
}

export interface Constant {
  /** With the path of its instance, as a signal's name has. */
  name: string;
  /** The bits, read as an unsigned number. */
  value: bigint;
  width: number;
}

/** What a design was read from, so that a report can say what was checked. */
export interface Provenance {
  files: { name: string; sha256: string }[];
  top?: string;
  parameters?: Readonly<Record<string, string | number>>;
  defines?: Readonly<Record<string, string>>;
  frontend?: string;
  /** By the name of the tool. */
  versions: Record<string, string>;
}

export interface Input {
  lit: Lit;
  /** Such as `key[3]`. */
  name: string;
  kind: InputKind;
  /** For a `port` that is an output of a black box. The policy must name it: no default places it. */
  blackBox?: true;
}

export type InputKind =
  /** Read in every cycle. The policy must place it. */
  | 'port'
  /** A Verilog `x`, read in every cycle. The policy must place it. */
  | 'undefined'
  /** The model's own nondeterminism in every cycle. */
  | 'choice'
  /** A start value that the model leaves out. The policy must place it. */
  | 'uninitialised'
  /** The model's own nondeterminism in the start values. */
  | 'start'
  /** A bit that a port reads from a large memory. */
  | 'read'
  /** It is 0 in every real run, and only shows what depends on what through a large memory. */
  | 'link';

export interface Latch {
  lit: Lit;
  name: string;
  next: Lit;
  /** The start value: a constant, or a function of `start` and `uninitialised` inputs. */
  start: Lit;
  /** The input that an agent takes over in order to pick this bit's start value. Absent if the model derives it. */
  pick?: Lit;
}

export interface Conditions {
  /** Input values that falsify one of these do not occur. Give conjuncts separately: cones and images gain from it. */
  constraints: Lit[];
  faults: Fault[];
}

/** The conditions of a circuit that allows every input value. */
export const unconstrained = (): Pick<Circuit, 'start' | 'step'> => ({
  start: { constraints: [], faults: [] },
  step: { constraints: [], faults: [] },
});
