import { withoutIndex } from '../../../model/circuit/signal.js';
import { type Lit, nodeOf } from '../../../model/circuit/aig.js';
import { SequentialSimulator } from '../../../model/circuit/simulation.js';
import { OWNERS, type Run } from '../../../model/circuit/step.js';
import type { Bits } from '../../../model/circuit/system.js';
import { type Pairs, type Trace } from '../pairs.js';

/** Where a trace leads, and whether a real run can follow it. */
export interface Replay {
  /**
   * The hidden registers that are first to have other values in a real run than the trace gave them: later differences
   * may be mere consequences. If there is none, the trace is real.
   */
  culprits: string[];
  run: Run;
  /** The last pair of states, and whether L saw a difference in the step to it, with the trace's values. */
  end: Bits;
  isBad: boolean;
}

/**
 * Localisation abstraction. A hidden register counts as an input, which may have any value in any step, so no lemma
 * speaks of it and its logic is in no question. What is proved that way holds of the real system too.
 */
export class Localisation {
  /** Marks the nodes of the inputs and the hidden latches. */
  readonly free: Uint8Array;

  /** The `datapath` registers are hidden, until they are `revealed`. */
  constructor(
    private readonly pairs: Pairs,
    private readonly datapath: ReadonlySet<string>,
    private readonly revealed: Set<string>,
  ) {
    this.free = new Uint8Array(pairs.aig.size);
    for (const owner of OWNERS) for (const { lit } of pairs.merged.system[owner]) this.free[nodeOf(lit)] = 1;
    this.reveal([]);
  }

  /** It stops at the first step that reaches a goal: past a broken guess, the merged copies are not the real ones. */
  replay(trace: Trace, goals: readonly Lit[]): Replay {
    const { system, next, badStates } = this.pairs.merged;
    const positions = new Map(system.latches.map(({ lit }, i) => [nodeOf(lit), i]));
    const { high, low, random } = this.pairs.runOf(trace);
    const simulator = new SequentialSimulator(system);
    let culprits: string[] = [];
    const last = trace.findIndex((step, i) => {
      const wrong = step.flatMap((lit) => {
        const latch = positions.get(nodeOf(lit));
        return latch !== undefined && (simulator.state[latch] & 1) === (lit & 1) ? [latch] : [];
      });
      if (culprits.length === 0) culprits = wrong.map((latch) => withoutIndex(system.latches[latch].name));
      for (const latch of wrong) simulator.state[latch] ^= -1;
      simulator.step({ high: high[i], low: low[i], random: random[i] });
      return simulator.read(goals).includes('1');
    });
    const run = this.pairs.runOf(trace.slice(0, last + 1));
    return { culprits, run, end: simulator.read(next), isBad: simulator.read(badStates).includes('1') };
  }

  reveal(registers: readonly string[]): void {
    for (const register of registers) this.revealed.add(register);
    for (const { lit, name } of this.pairs.merged.system.latches) {
      const register = withoutIndex(name);
      this.free[nodeOf(lit)] = Number(this.datapath.has(register) && !this.revealed.has(register));
    }
  }
}
