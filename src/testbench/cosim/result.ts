export const SIMULATORS = ['verilator', 'iverilog'] as const;

export interface CosimOptions {
  /** By default Verilator if it is on the PATH, and else Icarus Verilog. */
  simulator?: (typeof SIMULATORS)[number];
  /** By default 1,000. */
  cycles?: number;
  /** Decides the inputs and the missing start values. By default 1. */
  seed?: number;
  /** Stops the simulator. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** How a simulation of the source compares with the circuit that was read from it. */
export interface Cosimulation {
  agree: boolean;
  simulator: string;
  seed: number;
  /** The cycles that were compared. They end at a difference. */
  cycles: number;
  /** How many outputs and registers were compared. */
  signals: number;
  /** Over all cycles: the bits that were compared, and those that were not since either side had an `x`. */
  bits: { compared: number; unknown: number };
  /** The outputs and registers that the simulator has no name for. They were not compared. */
  unreached: string[];
  difference?: Difference;
}

/** The first cycle that differs, and a signal that does: a register, if there is one. */
export interface Difference {
  signal: string;
  cycle: number;
  /** In binary, with the most significant bit first and an `x` for an unknown one. */
  read: string;
  simulated: string;
  /** The other signals that differ in this cycle. */
  others: string[];
  /** The inputs in the cycle before, if there is one, and in this one. In binary, by their names. */
  inputs: Record<string, string>[];
}
