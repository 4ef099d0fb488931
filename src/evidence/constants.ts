import { type Lit, nodeOf } from '../model/aig.js';
import type { Bits, System } from '../model/system.js';
import { Cone } from './cone.js';

/** Gate evaluations to spend. */
const WORK = 20_000_000;

/** A set of values: bit 0 if it may be false, and bit 1 if it may be true. */
const EITHER = 3;

/** The values of `lits`, if they are proved to be the same in every cycle of every run. */
export function constantValues(system: System, lits: readonly Lit[]): Bits | undefined {
  const cone = new Cone(system, lits);
  const { left, right } = cone.gates;
  const sets = new Uint8Array(left.length).fill(EITHER).fill(1, 0, 1);
  const setOf = (lit: Lit): number => {
    const set = sets[nodeOf(lit)];
    return lit & 1 && set !== EITHER ? set ^ EITHER : set;
  };
  for (const { lit, initial } of cone.latches) sets[nodeOf(lit)] = initial ? 2 : 1;
  // The latches' sets only grow, from cycle 0 on, so the last ones cover every cycle.
  for (let step = 0; step * left.length < WORK; step++) {
    for (let node = 1; node < left.length; node++) {
      if (left[node] < 0) continue;
      const [a, b] = [setOf(left[node]), setOf(right[node])];
      sets[node] = ((a | b) & 1) | (a & b & 2);
    }
    const setup = step === 0 && system.hasSetup;
    const values = lits.map((lit) => setOf(cone.lit(lit)));
    if (!setup && values.includes(EITHER)) return undefined;
    const next = cone.latches.map((latch) => setOf(latch.next) | (setup ? 0 : setOf(latch.lit)));
    if (!setup && cone.latches.every((latch, i) => next[i] === setOf(latch.lit)))
      return values.map((v) => v >> 1).join('');
    cone.latches.forEach((latch, i) => (sets[nodeOf(latch.lit)] = next[i]));
  }
  return undefined;
}
