// Property-directed reachability (IC3) on two copies: it learns which pairs of states never occur.
import { withoutIndex } from '../../../model/circuit/signal.js';
import type { Budget } from '../../../base/budget.js';
import { lookUp } from '../../../base/lists.js';
import type { Lit } from '../../../model/circuit/aig.js';
import { miter } from '../../../model/circuit/miter.js';
import { isDeterministic } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { SystemAnswer } from '../../../proof/answer.js';
import type { Correspondences } from '../correspondence.js';
import { leakOfMiter } from '../runs.js';
import { leakAfter } from '../simulation.js';
import { Localisation } from './localisation.js';
import { type Cube, Pairs } from './pairs.js';
import { Search } from './search.js';
import { Speculation, STEPS } from './speculation.js';

/** Until this many traces have revealed registers, no guess is suspected of being the cause. */
const FREE_REVEALS = 2;

/** Takes the registers that seem equal to be so, and leaves out the others until they are needed. */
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
    const byRegister = new Map<string, Lit[]>();
    guessed.forEach(({ latch }, i) =>
      lookUp(byRegister, withoutIndex(system.latches[latch].name), () => []).push(breaches[i]),
    );
    const goals = [alarms, ...byRegister.values()];
    const localisation = new Localisation(pairs, differing, revealed);
    const search = new Search(
      pairs,
      goals.map((lits) => aig.any(lits)),
      localisation.free,
      budget,
      { hints, reports: true },
    );
    for (;;) {
      const found = search.run();
      if ('invariant' in found) return { verdict: 'holds', evidence: pairs.evidence(found.invariant) };
      const { culprits, run, end, alarmed } = localisation.replay(found.trace, goals.flat());
      if (culprits.length === 0) {
        if (alarmed) return { verdict: 'violated', leak: leakOfMiter(system, run) };
        speculation.refute(end);
        // A guess that fails is often the start of a leak, whose rest simulation finds far sooner.
        const leak = speculation.hopeless && isDeterministic(system) && leakAfter(system, run, 4 * STEPS, budget);
        if (leak) return leak;
        break;
      }
      if (reveals++ >= FREE_REVEALS && !alarmed && speculation.dropIfHarmless(end)) break;
      localisation.reveal(culprits);
    }
    hints = search.lemmas;
  }
  return undefined;
}

/** Guesses nothing and hides nothing. A wrong guess or a hidden register may take a long count to show itself. */
export function plainIc3(system: System, budget: Budget, { proved }: Correspondences): SystemAnswer {
  const pairs = new Pairs(miter(system), proved);
  const { aig, alarms } = pairs.merged;
  const whole = new Localisation(pairs, new Set(), new Set());
  const found = new Search(pairs, [aig.any(alarms)], whole.free, budget).run();
  if ('invariant' in found) return { verdict: 'holds', evidence: pairs.evidence(found.invariant) };
  return { verdict: 'violated', leak: leakOfMiter(system, whole.replay(found.trace, alarms).run) };
}
