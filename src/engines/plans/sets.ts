import type { Budget } from '../../base/budget.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Follower } from '../../proof/bdd-steps/follower.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { guesses } from './guesses.js';
import { leakUpTo, ROUNDS } from './leaks.js';

/** Looks for a violation of NDI by following each guess to its end with a set of states, which finds deep leaks. */
export function guessLeakOnSets(system: System, budget: Budget): SystemAnswer | undefined {
  return withManager(budget, (manager) => {
    const follower = new Follower(manager, system);
    for (const [guess] of guesses(system, ROUNDS, budget)) {
      const { steps } = follower.follow(guess.run.low, guess.other, guess.lowSeen);
      if (steps < guess.lowSeen.length) return { verdict: 'violated', leak: leakUpTo(guess, steps + 1) };
    }
    return undefined;
  });
}
