import type { Budget } from '../../base/budget.js';
import { miter } from '../../model/circuit/miter.js';
import type { Run } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { AlarmSearch } from './alarms.js';
import { leakOfMiter } from './runs.js';

/** What a depth may cost before it counts as hard. */
const FIRST_CONFLICTS = 3000;
/** A question takes time in proportion to its depth, so each covers this much more than the last. */
const STRIDE = 1 / 8;

type Ask = AlarmSearch['within'];

/**
 * Bounded model checking on two copies. Ruling a depth out can cost far more than finding a leak beyond it, so a leak is
 * handed in as soon as it is found, and shortened afterwards.
 */
export function bmc(system: System, budget: Budget): SystemAnswer {
  const search = new AlarmSearch(miter(system), budget);
  const ask: Ask = (depth, conflicts) => {
    const found = search.within(depth, conflicts);
    if (found === 'impossible') budget.clear(depth);
    return found;
  };
  for (let run = anyAlarm(search, ask), cut = 1; ; cut *= 2) {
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

/** Rules out depths in turn while that is easy. Past a hard one, it looks two or four times as far before it tries harder. */
function anyAlarm(search: AlarmSearch, ask: Ask): Run {
  for (let round = 0; ; round++) {
    const conflicts = FIRST_CONFLICTS * 2 ** round;
    let found;
    do found = ask(search.cleared + 1 + Math.floor(search.cleared * STRIDE), conflicts);
    while (found === 'impossible');
    if (found === 'unknown') found = ask(search.cleared * (round % 2 ? 4 : 2) + 2, conflicts);
    if (typeof found === 'object') return found;
  }
}
