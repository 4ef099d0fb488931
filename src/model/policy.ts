/** What one agent controls and sees. A name is a signal, a bit, a slice such as `key[7:0]`, or a pattern with `*`. */
export interface AgentPolicy {
  /** The inputs that make up the agent's action. */
  inputs?: readonly string[];
  /** The variables whose start values the agent picks, in a set-up step before cycle 0. */
  initial?: readonly string[];
  observes?: readonly string[];
}

/** Says who owns the inputs of a circuit, and who sees what. */
export interface Policy {
  /** H, who holds the secrets. */
  high?: AgentPolicy;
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
}
