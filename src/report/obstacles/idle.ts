import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { Lit } from '../../model/circuit/aig.js';
import { Runs } from '../../model/circuit/runs.js';
import type { System } from '../../model/circuit/system.js';

/** How far runs are followed: the most steps, and the gates that those may have in all. */
const SIMULATED = { steps: 1024, gates: 40_000_000 };
/** Fewer cycles say too little, and a smaller unit costs a proof little. */
const LEAST = { cycles: 32, bits: 32 };

export interface IdleUnit {
  name: string;
  bits: number;
}

/** The instances around a name, outermost first. */
function instancesAround(name: string): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
}

/**
 * The outermost instances whose registers all keep one value in random runs that keep the assumptions, from the first
 * cycle in which `running` is true. One that holds a secret differs between runs, and so is not idle. The largest comes first.
 */
export function idleUnits(system: System, running: Lit, budget: Budget): IdleUnit[] {
  const { latches, gates } = system;
  const runs = new Runs(system, budget);
  const stimulus = runs.restart(1);
  const [ones, zeros] = [new Int32Array(latches.length), new Int32Array(latches.length)];
  let cycles = 0;
  for (let step = 0; step < Math.min(SIMULATED.steps, SIMULATED.gates / gates.left.length); step++) {
    runs.advance(stimulus.next());
    const lanes = runs.moved & runs.get(running);
    if (lanes !== 0) cycles++;
    for (let i = 0; i < latches.length; i++) {
      ones[i] |= runs.state[i] & lanes;
      zeros[i] |= ~runs.state[i] & lanes;
    }
  }
  if (cycles < LEAST.cycles) return [];

  const units = new Map<string, IdleUnit & { changes: boolean }>();
  latches.forEach(({ name }, i) => {
    for (const instance of instancesAround(name)) {
      const unit = lookUp(units, instance, () => ({ name: instance, bits: 0, changes: false }));
      unit.bits++;
      unit.changes ||= ones[i] !== 0 && zeros[i] !== 0;
    }
  });
  const changes = (name: string): boolean => Boolean(units.get(name)?.changes);
  return [...units.values()]
    .filter(({ name, bits }) => bits >= LEAST.bits && !changes(name) && instancesAround(name).every(changes))
    .sort((a, b) => b.bits - a.bits);
}
