// Property-directed reachability (IC3) on two copies: it learns which pairs of states never occur.
import { withoutIndex } from '../../../model/circuit/signal.js';
import type { Budget } from '../../../base/budget.js';
import { lookUp } from '../../../base/lists.js';
import type { Lit } from '../../../model/circuit/aig.js';
import { miter } from '../../../model/circuit/miter.js';
import { isDeterministic } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { SystemAnswer } from '../../../proof/answer.js';
import type { Context } from '../../search.js';
import { leakOfMiter } from '../runs.js';
import { leakAfter } from '../simulation.js';
import { Localisation } from './localisation.js';
import { type Cube, Pairs } from '../pairs.js';
import { Search } from './search.js';
import { Speculation, STEPS } from './speculation.js';

/** After this many false traces, a guess that they break is suspected of being their cause, and may be dropped. */
const FREE_REVEALS = 2;

/**
 * IC3 inside two loops of abstraction refinement (CEGAR). The outer one merges the registers that seem to be equal in
 * both copies, and gives such a guess up when a trace breaks it. The inner one takes the other registers for inputs,
 * and brings one back when a false trace depends on it.
 */
export function ic3(system: System, budget: Budget, { correspondences }: Context): SystemAnswer | undefined {
  const both = miter(system);
  const speculation = new Speculation(both, correspondences, budget);
  const revealed = new Set<string>();
  let [reveals, hints]: [number, Cube[]] = [0, []];
  // Each round ends in an answer, or with fewer guesses. Once copies with coins have differed, nothing can be proved.
  while (isDeterministic(system) || !speculation.sawBadState) {
    const { guessed, differing } = speculation;
    const pairs = new Pairs(both, [...guessed, ...correspondences.proved]);
    const { aig, badStates, breaches } = pairs.merged;
    const byRegister = new Map<string, Lit[]>();
    guessed.forEach(({ latch }, i) =>
      lookUp(byRegister, withoutIndex(system.latches[latch].name), () => []).push(breaches[i]),
    );
    const goals = [badStates, ...byRegister.values()];
    const localisation = new Localisation(pairs, differing, revealed);
    const search = new Search(
      pairs,
      goals.map((lits) => aig.any(lits)),
      localisation.free,
      budget,
      hints,
    );
    for (;;) {
      const found = search.run();
      if ('invariant' in found) return { verdict: 'holds', evidence: pairs.evidence(found.invariant) };
      const { culprits, run, end, isBad } = localisation.replay(found.trace, goals.flat());
      if (culprits.length === 0) {
        if (isBad) return { verdict: 'violated', leak: leakOfMiter(system, run) };
        speculation.refute(end);
        // A guess that fails is often the start of a leak, whose rest simulation finds far sooner.
        const leak = speculation.sawBadState && isDeterministic(system) && leakAfter(system, run, 4 * STEPS, budget);
        if (leak) return leak;
        break;
      }
      if (reveals++ >= FREE_REVEALS && !isBad && speculation.dropIfHarmless(end)) break;
      localisation.reveal(culprits);
    }
    hints = search.lemmas;
  }
  return undefined;
}
