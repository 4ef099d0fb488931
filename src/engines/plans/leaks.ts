// Exact tests of guessed leaks. With both agents' actions fixed only the coins are left, so one question says whether
// any of their values gives the view.
import { leastThat } from '../../base/lists.js';
import type { Budget } from '../../base/budget.js';
import { startingAfter } from '../../model/circuit/simulation.js';
import { stepsOf } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Follower } from '../../proof/bdd-steps/follower.js';
import { withManager } from '../../solvers/bdd/manager.js';
import type { Leak } from '../../proof/leak.js';
import { unrollPlan } from '../../proof/replay.js';
import { isImpossible } from '../../solvers/counting.js';
import type { MakeProver } from '../../solvers/prover.js';
import type { Context, Search } from '../search.js';
import { effortOf, type Guess, guesses, guessOf, horizonOf, shortened } from './guesses.js';

function leakUpTo({ run, other, lowSeen }: Guess, length: number): Leak {
  const { high, low, random } = stepsOf(run, 0, length);
  const plan = { kind: 'sequence', actions: other.slice(0, length) } as const;
  return { lowActions: low, lowSeen: lowSeen.slice(0, length), plan, run: { high, random } };
}

/** The length of the shortest start of the guess's view that the other plan rules out, if some is. */
function leakLength(
  system: System,
  guess: Guess,
  round: number,
  budget: Budget,
  makeProver: MakeProver,
): number | undefined {
  const leaks = (length: number): boolean => {
    const { lowActions, lowSeen, plan } = leakUpTo(guess, length);
    const compared = unrollPlan(system, lowActions, plan, budget);
    return isImpossible(compared.aig, compared.matches(lowSeen), effortOf(round), budget, makeProver);
  };
  if (leaks(guess.parting)) return guess.parting;
  const horizon = horizonOf(system, guess, round);
  return horizon > guess.parting && leaks(horizon) ? leastThat(guess.parting + 1, horizon, leaks) : undefined;
}

/** Looks for a violation of NDI among guesses, with a test that gives the length of a guess's leak. */
function firstLeak(
  system: System,
  budget: Budget,
  makeProver: MakeProver | undefined,
  lengthOf: (guess: Guess, round: number, budget: Budget) => number | undefined,
): SystemAnswer | undefined {
  for (const [guess, round] of guesses(system, budget, makeProver)) {
    const length = lengthOf(guess, round, budget);
    if (length)
      return {
        verdict: 'violated',
        leak: leakUpTo(...shortened(system, guess, length, budget, (each, turn) => lengthOf(each, round, turn))),
      };
  }
  return undefined;
}

/** Tests each guess on an unrolling, where masks can be cancelled. That suits wide arithmetic. */
export const guessLeak: Search<System> = (system, budget, { makeProver }) =>
  firstLeak(system, budget, makeProver, (guess, round, turn) => leakLength(system, guess, round, turn, makeProver));

/** Tests each guess by following its view with a BDD of states. A step costs the same at any depth. */
export const guessLeakOnSets = (system: System, budget: Budget): SystemAnswer | undefined =>
  withManager(budget, (manager) => {
    const follower = new Follower(manager, system);
    return firstLeak(system, budget, undefined, ({ run, other, lowSeen }) => {
      const { steps } = follower.follow(run.low, other, lowSeen);
      return steps < lowSeen.length ? steps + 1 : undefined;
    });
  });

/**
 * Looks for a violation of RES. An unwinding relates every reachable state to itself, so NDI must hold from there too;
 * and with the earlier random inputs fixed, a leak is often one step deep.
 */
export function guessSplit(system: System, budget: Budget, { makeProver }: Context): SystemAnswer | undefined {
  for (const [{ run, other, parting }, round] of guesses(system, budget, makeProver)) {
    // A hybrid argument: as H changes over to the other plan, from the last step back, some one step changes L's view.
    const hybrid = (steps: number): Bits[] => [...run.high.slice(0, parting - steps), ...other.slice(parting - steps)];
    const differs = (steps: number): boolean => Boolean(guessOf(system, stepsOf(run, 0, parting), hybrid(steps)));
    const steps = leastThat(1, parting, differs);
    const [path, rest] = [
      stepsOf(run, 0, parting - steps),
      stepsOf({ ...run, high: hybrid(steps - 1) }, parting - steps),
    ];
    const restarted = startingAfter(system, path) as System;
    const guess = guessOf(restarted, rest, hybrid(steps).slice(parting - steps));
    const length = guess && leakLength(restarted, guess, round, budget, makeProver);
    if (!length) continue;
    const split = { path, lowAction: rest.low[0], highActions: [rest.high[0], guess.other[0]] as [Bits, Bits] };
    return { verdict: 'violated', evidence: { kind: 'restart', path, leak: leakUpTo(guess, length) }, split };
  }
  return undefined;
}
