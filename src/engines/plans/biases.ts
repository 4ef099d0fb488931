import { type Budget, now } from '../../base/budget.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Answer } from '../../proof/answer.js';
import type { Bias, ViewPattern } from '../../proof/bias.js';
import { Odds } from '../../proof/chance.js';
import { shrinkEvent } from '../../proof/event.js';
import type { Leak, Plan } from '../../proof/leak.js';
import { isSameShare } from '../../solvers/counting.js';
import type { MakeProver } from '../../solvers/prover.js';
import { guesses } from './guesses.js';
import { effortOf, horizonOf, leastThat, ROUNDS } from './leaks.js';

/** What each attempt at a plainer event may spend, and all of them together. */
const [SHRINKING_EFFORT, SHRINKING_MS] = [4, 500];
/** How many of the bits that differ are tried alone, which is cheap even where a whole view cannot be counted. */
const SINGLE_BITS = 3;

const sequence = (actions: Bits[]): Plan => ({ kind: 'sequence', actions });

const differ = (odds: Odds, event: ViewPattern, effort?: number): boolean => {
  const shares = odds.of(event, effort);
  return shares !== undefined && !isSameShare(...shares);
};

/** The bias of an event whose probabilities differ, with as few of its bits as keep them so. */
export function plainBias(odds: Odds, event: ViewPattern): Bias | undefined {
  if (!odds.keepAssumptions(event.length)) return undefined;
  const until = now() + SHRINKING_MS;
  return odds.bias(shrinkEvent(event, (smaller) => now() < until && differ(odds, smaller, SHRINKING_EFFORT)));
}

/** A leak's view has probability 0 under its plan, and more under the actions of the run that shows it. */
export function biasOfLeak(system: System, { lowActions, lowSeen, plan, run }: Leak, budget: Budget): Bias | undefined {
  return plainBias(new Odds(system, lowActions, [sequence(run.high ?? []), plan], budget), lowSeen);
}

/** Looks for a violation of PNI, by counting the views of guessed runs. If two distributions differ, most views show it. */
export function guessBias(system: System, budget: Budget, makeProver: MakeProver): Answer | undefined {
  for (const [guess, round] of guesses(system, ROUNDS, budget, makeProver)) {
    const { run, other, lowSeen, parting } = guess;
    const oddsUpTo = (length: number): Odds =>
      new Odds(
        system,
        run.low.slice(0, length),
        [sequence(run.high.slice(0, length)), sequence(other.slice(0, length))],
        budget,
      );
    const isBiased = (length: number): boolean => differ(oddsUpTo(length), lowSeen.slice(0, length), effortOf(round));

    const odds = oddsUpTo(parting);
    const only = (bit: number): ViewPattern =>
      lowSeen
        .slice(0, parting)
        .map((bits, step) => [...bits].map((value, i) => (step + 1 === parting && i === bit ? value : '-')).join(''));
    const single = guess.differing
      .slice(0, SINGLE_BITS)
      .map(only)
      .find((event) => differ(odds, event, effortOf(round)));
    const horizon = single || isBiased(parting) ? parting : horizonOf(system, guess, round);
    if (!single && !isBiased(horizon)) continue;
    const length = leastThat(parting, horizon, isBiased);
    const bias = plainBias(oddsUpTo(length), single ?? lowSeen.slice(0, length));
    if (bias) return { verdict: 'violated', bias };
  }
  return undefined;
}
