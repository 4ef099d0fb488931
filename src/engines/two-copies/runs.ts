// Concrete runs of two copies of a system that get the same L and random inputs.
import { range } from '../../base/lists.js';
import { play } from '../../model/circuit/simulation.js';
import type { Run } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Leak } from '../../proof/leak.js';

/** A run of a system's miter, as the first copy's run and H's actions in the second copy. */
export function copiesOf({ high: { length } }: System, run: Run): [Run, other: Bits[]] {
  return [{ ...run, high: run.high.map((bits) => bits.slice(0, length)) }, run.high.map((bits) => bits.slice(length))];
}

/** The leak that a run of the miter suggests: L's view of the first copy, against H's actions in the second. */
export function leakOfMiter(system: System, both: Run): Leak {
  const [{ high, low, random }, actions] = copiesOf(system, both);
  const { lowSeen } = play({ ...system, constraints: [] }, { high, low, random });
  return { lowActions: low, lowSeen, plan: { kind: 'sequence', actions }, run: { high, random } };
}

/** The lane whose bit is set in the most words, such as the run in which the most latches differ. */
export function busiestLane(words: Int32Array): number {
  const counts = range(32).map((lane) => words.reduce((count, word) => count + ((word >> lane) & 1), 0));
  return counts.indexOf(Math.max(...counts));
}
