/** A signal that has its role only in the cycles in which an expression is true. */
export interface Conditional {
  signal: string;
  when: string;
}

/** What one agent controls and sees. A name is a signal, a bit, a slice such as `key[7:0]`, or a pattern with `*`. */
export interface AgentPolicy {
  /** The inputs that make up the agent's action. */
  inputs?: readonly string[];
  /** The variables whose start values the agent picks, in a set-up step before cycle 0. */
  initial?: readonly string[];
  /** With a condition, the agent sees the condition, and the signal while the condition holds. */
  observes?: readonly (string | Conditional)[];
}

export interface HighPolicy extends Omit<AgentPolicy, 'inputs'> {
  /** The inputs that make up H's action. With a condition, H sets the input while it holds, and L otherwise. */
  inputs?: readonly (string | Conditional)[];
  /** In each list, H picks the XOR of the inputs, and all but one are random. */
  shares?: readonly (readonly string[])[];
}

/** Lets L put probes on the design's wires, each for one cycle. The property is then PNI. */
export interface ProbePolicy {
  /** How many probes L has. It must be given. */
  order?: number;
  /** A probe shows every register and input from which logic leads to its wire. */
  glitches?: boolean;
  /** A probe shows the cycle before as well. */
  transitions?: boolean;
  /** The signals that may be probed, with the unnamed operators that compute them. By default all. */
  in?: readonly string[];
  /** Only this many cycles are probed, from cycle 0. By default all. */
  cycles?: number;
}

/** Says who owns the inputs of a circuit, who sees what, and which runs count. Expressions are in Verilog's syntax. */
export interface Policy {
  /** 2 says that an index counts along one dimension of a Verilog type, and never along all of them as one row. */
  version?: number;
  /** H, who holds the secrets. */
  high?: HighPolicy;
  /** L, who watches. */
  low?: AgentPolicy;
  /** Inputs and start values that are the machine's own nondeterminism. */
  random?: readonly string[];
  /** Inputs held at one value. */
  tie?: Readonly<Record<string, string | number | boolean>>;
  /** Who owns the inputs that are not named. */
  otherInputs?: 'low' | 'high' | 'random';
  /** Who picks the missing start values that are not named. */
  otherInitial?: 'low' | 'high' | 'random' | 'zero';
  /** Who picks the value of a Verilog `x`. */
  undefined?: 'low' | 'high' | 'random' | 'zero';
  /** Inputs that have these values in the first `resetCycles` cycles, in which L sees nothing, and then the opposite. */
  reset?: Readonly<Record<string, string | number | boolean>>;
  /** By default 1. */
  resetCycles?: number;
  /** Names for expressions. */
  define?: Readonly<Record<string, string>>;
  /** Expressions that hold in every cycle. Runs that break one do not count. */
  assume?: readonly string[];
  /** Expressions whose values L may learn. Only what it learns beyond them is a leak. */
  release?: readonly string[];
  /** Signals whose readers read a new input of the same name instead. */
  cut?: readonly string[];
  /** Inputs that have an expression's value in every cycle. They have no owner, and a secret travels on through them. */
  drive?: Readonly<Record<string, string>>;
  /** Inputs that keep their value of the cycle before: from cycle 1 on, or only while a condition holds. */
  hold?: readonly (string | Conditional)[];
  probes?: ProbePolicy;
}
