import type { Budget } from '../../base/budget.js';
import { miter } from '../../model/circuit/miter.js';
import type { Run } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Context } from '../search.js';
import { BoundedSearch } from './bounded.js';
import { leakOfMiter } from './runs.js';

/** A depth that takes the prover more effort than this counts as hard. */
const FIRST_EFFORT = 10;
/** A question takes time in proportion to its depth, so each goes deeper than the last by this share of it. */
const STRIDE = 1 / 8;

type Ask = BoundedSearch['within'];

/**
 * Bounded model checking on two copies. Ruling a depth out can cost far more than finding a leak beyond it, so a leak is
 * handed in as soon as it is found. Then ever larger cuts are tried, until no shorter leak is left.
 */
export function bmc(system: System, budget: Budget, { makeProver }: Context): SystemAnswer {
  const search = new BoundedSearch(miter(system), budget, makeProver);
  const ask: Ask = (depth, effort) => {
    const found = search.within(depth, effort);
    if (found === 'impossible') budget.clear(depth);
    return found;
  };
  for (let run = anyLeak(search, ask), cut = 1; ; cut *= 2) {
    const answer: SystemAnswer = { verdict: 'violated', leak: leakOfMiter(system, run) };
    const steps = run.low.length;
    if (steps > search.cleared + 1) budget.offer(answer);
    let shorter;
    for (; typeof shorter !== 'object'; cut = shorter === 'impossible' ? 1 : cut) {
      if (steps === search.cleared + 1) return answer;
      shorter = ask(Math.max(search.cleared + 1, steps - cut), Infinity);
    }
    run = shorter;
  }
}

/** Rules out depths in turn while that is easy. At a hard one, it looks two or four times as far before it tries harder. */
function anyLeak(search: BoundedSearch, ask: Ask): Run {
  for (let round = 0; ; round++) {
    const effort = FIRST_EFFORT * 2 ** round;
    let found;
    do found = ask(search.cleared + 1 + Math.floor(search.cleared * STRIDE), effort);
    while (found === 'impossible');
    if (found === 'unknown') found = ask(search.cleared * (round % 2 ? 4 : 2) + 2, effort);
    if (typeof found === 'object') return found;
  }
}
