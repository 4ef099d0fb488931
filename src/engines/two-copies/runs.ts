// Concrete runs of two copies of a system that get the same L and random inputs.
import { range } from '../../base/lists.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { litsOf, type Run } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Leak } from '../../proof/leak.js';

/** L's view of `run`, against H's other actions. */
export function leakOfPair(system: System, run: Run, otherHigh: Bits[]): Leak {
  const simulator = new SequentialSimulator(system);
  const lowSeen = run.low.map((low, step) => {
    simulator.step({ low, high: run.high[step], random: run.random[step] });
    return simulator.read(litsOf(system.lowSeen));
  });
  return {
    lowActions: run.low,
    lowSeen,
    plan: { kind: 'sequence', actions: otherHigh },
    run: { high: run.high, random: run.random },
  };
}

/** The same, from a run of the system's miter. */
export function leakOfMiter(system: System, run: Run): Leak {
  const width = system.high.length;
  return leakOfPair(
    system,
    { ...run, high: run.high.map((bits) => bits.slice(0, width)) },
    run.high.map((bits) => bits.slice(width)),
  );
}

/** The lane that is set in the most words. */
export function busiestLane(words: Int32Array): number {
  const counts = range(32).map((lane) => words.reduce((count, word) => count + ((word >> lane) & 1), 0));
  return counts.indexOf(Math.max(...counts));
}
