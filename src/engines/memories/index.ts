// What is done with the real memories between two checks of their abstraction.
import type { Budget } from '../../base/budget.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { observing } from '../../model/circuit/watching.js';
import { bmcOnWords } from './bmc.js';
import { bitsThatMatter, type Pair, type RealLeak, realLeakOf } from './pairs.js';
import { type Lesson, lessonOf, type Sample } from './refine.js';

export interface Inquiry {
  untreated: CircuitModel;
  /** Narrows what L observes to these bits. */
  observed?: readonly string[];
  /** A leak of the abstraction, with what was known before it. */
  suspect?: { abstraction: CircuitModel; pair: Pair; samples: Sample[] };
  /** Whether the model has no coins, so that a pair of runs is a leak. */
  isDeterministic: boolean;
  /** No leak has this many steps or fewer. */
  cleared: number;
  /** For the search for a leak, or for a shorter one. */
  milliseconds: number;
}

export interface Discovery {
  leak?: RealLeak;
  lesson?: Lesson;
  cleared: number;
}

/** Learns from the suspect, tries whether it is a real leak, and looks for a shortest one. */
export function inquire(inquiry: Inquiry, budget: Budget): Discovery {
  const { suspect, isDeterministic, milliseconds } = inquiry;
  const untreated = observing(inquiry.untreated, inquiry.observed);
  // A window is for all that L can observe, so it needs the words that any of that reads.
  const replay = (pair: Pair): RealLeak | undefined =>
    realLeakOf(untreated, bitsThatMatter(inquiry.untreated), pair, budget);
  const lesson = suspect && lessonOf(untreated, suspect.abstraction, suspect.pair, suspect.samples, budget);
  let { cleared } = inquiry;
  if (!isDeterministic) return { lesson, cleared };
  const given = suspect && replay(suspect.pair);
  const most = given ? given.pair.steps.length - 1 : Infinity;
  const pair = budget.within(milliseconds, (share) =>
    cleared < most ? bmcOnWords(untreated, [cleared, most], share, (steps) => (cleared = steps)) : undefined,
  )?.result;
  const found = pair && replay(pair);
  if (pair && !found) throw new Error('the witness that BMC found on words does not replay');
  return { leak: found ?? given, lesson, cleared };
}
