import { leastThat } from '../../base/lists.js';
import type { Budget } from '../../base/budget.js';
import { not, TRUE } from '../../model/circuit/aig.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Answer } from '../../proof/answer.js';
import type { Bias, ViewPattern } from '../../proof/bias.js';
import { Odds } from '../../proof/chance.js';
import { shrinkEvent, restricted } from '../../proof/event.js';
import type { Leak, Plan } from '../../proof/leak.js';
import { isSameShare } from '../../solvers/counting.js';
import type { Context } from '../search.js';
import { effortOf, type Guess, guesses, horizonOf, shortened } from './guesses.js';

/** Limits on simplifying a witness's event: the effort for one count, and the time for all of them. */
const [SHRINKING_EFFORT, SHRINKING_MS] = [4, 500];
/**
 * Limits on looking for the few bits that make a leak's view impossible. In a longer view nearly all bits share coins,
 * so no small part stands out. Past either limit, the whole view is the event.
 */
const [PARTING_MS, PARTING_STEPS] = [1500, 32];
/** How many of the bits that differ are tried alone, which is cheap even where a whole view cannot be counted. */
const SINGLE_BITS = 3;

const sequence = (actions: Bits[]): Plan => ({ kind: 'sequence', actions });

export const differ = (odds: Odds, event: ViewPattern, effort?: number, budget?: Budget): boolean => {
  const shares = odds.of(event, effort, budget);
  return shares !== undefined && !isSameShare(...shares);
};

/** The bias of an event whose probabilities differ, with as few of its bits as keep them so. */
export function plainBias(odds: Odds, event: ViewPattern, budget: Budget): Bias | undefined {
  if (!odds.keepAssumptions(event.length)) return undefined;
  let plainest = event;
  budget.within(SHRINKING_MS, (turn) =>
    shrinkEvent(event, (smaller) => {
      const differs = differ(odds, smaller, SHRINKING_EFFORT, turn);
      if (differs) plainest = smaller;
      return differs;
    }),
  );
  return odds.bias(plainest);
}

/** A leak's view has probability 0 under its plan, and more under the actions of the run that shows it. */
export function biasOfLeak(system: System, { lowActions, lowSeen, plan, run }: Leak, budget: Budget): Bias | undefined {
  const odds = new Odds(system, lowActions, [sequence(run.high ?? []), plan], budget);
  const part =
    lowSeen.length > PARTING_STEPS ? undefined : budget.within(PARTING_MS, (turn) => odds.ruledOut(lowSeen, turn));
  const event = part?.result ?? lowSeen;
  if (plan.kind === 'circuit') {
    // The logic that such a strategy cancels is too hard to count. The opposite strategy cancels it too.
    const roots = plan.logic.roots.map((root) => (root > TRUE ? not(root) : root));
    const opposed = new Odds(system, lowActions, [{ ...plan, logic: { ...plan.logic, roots } }, plan], budget);
    if (differ(opposed, event, SHRINKING_EFFORT) && opposed.keepAssumptions(event.length))
      return plainBias(opposed, event, budget);
  }
  return plainBias(odds, event, budget);
}

function oddsOf(system: System, { run, other }: Guess, length: number, budget: Budget): Odds {
  const [low, first, second] = [run.low, run.high, other].map((steps) => steps.slice(0, length));
  return new Odds(system, low, [sequence(first), sequence(second)], budget);
}

/**
 * A part of the guess's view whose two probabilities differ. One sample is a fair test: where two distributions differ,
 * they mostly do so on most views.
 */
function biasedEvent(system: System, guess: Guess, round: number, budget: Budget): ViewPattern | undefined {
  const { lowSeen, parting, differing } = guess;
  const view = lowSeen.slice(0, parting);
  const only = (position: number): ViewPattern => restricted(view, [{ step: parting - 1, position }]);
  const odds = oddsOf(system, guess, parting, budget);
  const early = [...differing.slice(0, SINGLE_BITS).map(only), view].find((event) =>
    differ(odds, event, effortOf(round)),
  );
  if (early) return early;
  const isBiased = (length: number): boolean =>
    differ(oddsOf(system, guess, length, budget), lowSeen.slice(0, length), effortOf(round));
  const horizon = horizonOf(system, guess, round);
  return horizon > parting && isBiased(horizon)
    ? lowSeen.slice(0, leastThat(parting + 1, horizon, isBiased))
    : undefined;
}

/** Looks for a violation of PNI, by counting the views of guessed runs. */
export function guessBias(system: System, budget: Budget, { makeProver }: Context): Answer | undefined {
  for (const [first, round] of guesses(system, budget, makeProver)) {
    let event = biasedEvent(system, first, round, budget);
    if (!event) continue;
    const [guess, length] = shortened(system, first, event.length, budget, (each, turn) => {
      const shorter = biasedEvent(system, each, round, turn);
      event = shorter ?? event;
      return shorter?.length;
    });
    const bias = plainBias(oddsOf(system, guess, length, budget), event, budget);
    if (bias) return { verdict: 'violated', bias };
    budget.conclude(false);
  }
  return undefined;
}
