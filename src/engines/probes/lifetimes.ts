// How long a latch's value goes on to matter, which tells the data of a serial design from the stale copies beside it.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { type Lit, nodeOf } from '../../model/circuit/aig.js';
import type { Phases } from '../../proof/probes/phases.js';
import type { Question } from '../../proof/probes/question.js';

/** Longer lifetimes count as this. */
const LONGEST = 64;

/** For each phase, by latch: for how many more steps it can have an influence on one of the given latches. */
export function lifetimesOf(
  question: Question,
  { phases, edges }: Phases,
  latches: readonly number[],
  budget: Budget,
): Uint8Array[] {
  const supports = new Map<Lit, number[]>();
  const latchesBehind = (lit: Lit): number[] =>
    lookUp(supports, lit, () => [...question.terms.coneOf([[nodeOf(lit)]])].filter((node) => question.isLatch(node)));
  const lifetimes = phases.map(() => new Uint8Array(question.next.length + 1));
  const backwards = edges.toReversed();
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const { from, to, mode } of backwards) {
      budget.spend(20 * latches.length);
      const [before, after] = [lifetimes[from.id], lifetimes[to.id]];
      for (const latch of latches) {
        const lifetime = Math.min(LONGEST, after[latch] + 1);
        for (const read of latchesBehind(mode.next[latch - 1])) {
          hasGrown ||= before[read] < lifetime;
          before[read] = Math.max(before[read], lifetime);
        }
      }
    }
  }
  return lifetimes;
}
