// Property-directed reachability (IC3) on two copies: it learns which pairs of states never occur.
import type { Budget } from '../../../base/budget.js';
import { miter } from '../../../model/circuit/miter.js';
import { isDeterministic } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { SystemAnswer } from '../../../proof/answer.js';
import type { Correspondences } from '../correspondence.js';
import { leakOfMiter } from '../runs.js';
import { Localisation } from './localisation.js';
import { type Cube, Pairs } from './pairs.js';
import { Search } from './search.js';
import { Speculation } from './speculation.js';

/** Until this many traces have revealed registers, no guess is suspected of being the cause. */
const FREE_REVEALS = 2;

export function ic3(system: System, budget: Budget, shared: Correspondences): SystemAnswer | undefined {
  const both = miter(system);
  const speculation = new Speculation(both, shared, budget);
  const revealed = new Set<string>();
  let [reveals, hints]: [number, Cube[]] = [0, []];
  // Each round ends in an answer, or in fewer guesses. With random inputs, a difference leaves nothing to prove.
  while (isDeterministic(system) || !speculation.hopeless) {
    const { guessed, differing } = speculation;
    const pairs = new Pairs(both, [...guessed, ...shared.proved]);
    const { aig, alarms, breaches } = pairs.merged;
    const goals = [...alarms, ...breaches.slice(0, guessed.length)];
    const goal = aig.any(goals);
    const localisation = new Localisation(pairs, differing, revealed);
    const search = new Search(pairs, goal, localisation.free, hints, budget);
    for (;;) {
      const found = search.run();
      if ('invariant' in found) return { verdict: 'holds', evidence: pairs.evidence(found.invariant) };
      const { culprits, run, end, alarmed } = localisation.replay(found.trace, goals);
      if (culprits.length === 0) {
        if (alarmed) return { verdict: 'violated', leak: leakOfMiter(system, run) };
        speculation.refute(end);
        break;
      }
      if (reveals++ >= FREE_REVEALS && !alarmed && speculation.dropIfHarmless(end)) break;
      localisation.reveal(culprits);
    }
    hints = search.lemmas;
  }
  return undefined;
}
