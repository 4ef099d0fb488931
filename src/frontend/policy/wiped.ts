import { Budget } from '../../base/budget.js';
import { Aig, support } from '../../model/circuit/aig.js';
import { Cone } from '../../model/circuit/cone.js';
import { OWNERS } from '../../model/circuit/step.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';

/** What the first cycles of a reset have wiped out stays so, and a long reset is followed only this far. */
const MOST_GATES = 4_000_000;

/**
 * The names of the inputs of the set-up step that are wired to something that matters, and that the reset wipes out: the reset's
 * cycles are unrolled with constants folded, and nothing that outlasts them reads these inputs any more.
 */
export function wipedOut({ system: whole, faults }: CircuitModel, resetCycles: number): Set<string> {
  if (!whole.hasSetup) return new Set();
  const { system } = new Cone({
    ...whole,
    lowSeen: [...whole.lowSeen, ...faults.map(({ lit }) => ({ lit, name: '' }))],
  });
  const run = new Unrolling(system, new Aig(), new Budget());
  const cycles = Math.min(resetCycles, Math.ceil(MOST_GATES / system.gates.left.length));
  for (let step = 0; step <= cycles; step++) run.extend();
  const { aig, frames } = run;
  const lasting = new Set(
    support(aig, [
      ...frames[cycles].next,
      ...frames.flatMap((step) => [...step.lowSeen, ...step.constraints, ...step.assumptions]),
    ]),
  );

  // What H sees during the reset matters only if it bears on a random value that matters.
  const random = new Set(frames.flatMap((step) => step.random));
  const glimpses = new Set(frames.flatMap((step) => step.highSeen).map((lit) => support(aig, [lit])));
  for (let before = Infinity; glimpses.size < before;) {
    before = glimpses.size;
    for (const reads of glimpses) {
      if (!reads.some((lit) => random.has(lit) && lasting.has(lit))) continue;
      for (const lit of reads) lasting.add(lit);
      glimpses.delete(reads);
    }
  }
  const wiped = OWNERS.flatMap((owner) =>
    system[owner].filter(({ setup }, i) => setup && !lasting.has(frames[0][owner][i])),
  );
  return new Set(wiped.map(({ name }) => name));
}
