import { Aig, type Lit, nodeOf } from './aig.js';
import { copyStep, OWNERS } from './step.js';
import type { System } from './system.js';

/**
 * The system without those observations of H that only echo L's: bits that L sees in the same step, or in the next,
 * whatever the agents do in it. In all runs with one view of L they have the same values, so a strategy that reads them
 * gives that view the same probability as one that has those values built in. So no verdict changes.
 */
export function withoutEchoes(system: System): System {
  // Under assumptions, what H does once the view has become impossible can matter too.
  if (system.highSeen.length === 0 || system.assumptions.length > 0) return system;
  const aig = new Aig();
  const stepFrom = (latches: Lit[]): ReturnType<typeof copyStep> => {
    const [high, low, random] = OWNERS.map((owner) => system[owner].map(() => aig.variable()));
    return copyStep(system, aig, { latches, high, low, random });
  };
  const step = stepFrom(system.latches.map(() => aig.variable()));
  const seenByLow = new Set([...step.lowSeen, ...stepFrom(step.next).lowSeen].map(nodeOf));
  const highSeen = system.highSeen.filter((_, i) => !seenByLow.has(nodeOf(step.highSeen[i])));
  return highSeen.length < system.highSeen.length ? { ...system, highSeen } : system;
}
