// PNI, read from its definition with no thought for speed.
import { lookUp } from '../../src/base/lists.js';
import { fractionOf } from '../../src/proof/bias.js';
import { playerOf } from '../../src/report/explain/strategy.js';
import { stepsOfSystem } from './steps.js';

const total = (counts) => counts.reduce((sum, count) => sum + count, 0);

/** The states after a step that shows L `seen`, each with its number of coin outcomes, for each observation of H. */
function split({ outcomes }, weights, high, { low, seen }) {
  const parts = new Map();
  for (const [state, weight] of weights) {
    for (const outcome of outcomes(state, high, low).filter((each) => each.low === seen)) {
      const part = lookUp(parts, outcome.high, () => new Map());
      part.set(outcome.to, (part.get(outcome.to) ?? 0) + weight);
    }
  }
  return [...parts.values()];
}

/**
 * The number of steps of the shortest view that some strategy of H makes more likely than another; Infinity if none has
 * up to `longest`. The system's assumptions are ignored.
 */
export function shortestBiasUpTo(system, longest) {
  const steps = stepsOfSystem({ ...system, assumptions: [] });
  // H picks an action for each of its own views, to make L's as likely as it can, or as unlikely.
  const extreme = (pick, weights, [letter, ...rest]) =>
    letter === undefined
      ? total([...weights.values()])
      : pick(
          ...steps.highs.map((high) =>
            total(split(steps, weights, high, letter).map((part) => extreme(pick, part, rest))),
          ),
        );
  const start = new Map([[steps.initial, 1]]);
  let views = [{ view: [], states: [steps.initial] }];
  for (let length = 1; length <= longest; length++) {
    views = views.flatMap(({ view, states }) =>
      steps.lows.flatMap((low) => {
        const bySeen = new Map();
        for (const outcome of states.flatMap((state) =>
          steps.highs.flatMap((high) => steps.outcomes(state, high, low)),
        )) {
          lookUp(bySeen, outcome.low, () => new Set()).add(outcome.to);
        }
        return [...bySeen].map(([seen, after]) => ({ view: [...view, { low, seen }], states: [...after] }));
      }),
    );
    if (views.some(({ view }) => extreme(Math.max, start, view) !== extreme(Math.min, start, view))) return length;
  }
  return Infinity;
}

/** The probability of an event under a plan, by playing every outcome of the coins. */
export function probabilityOf(system, lowActions, plan, event) {
  const { initial, outcomes } = stepsOfSystem(system);
  const count = (state, seen) => {
    const step = seen.length;
    if (step === lowActions.length) return 1;
    const play = playerOf(plan, system.high.length);
    const high = [...seen, ''].map((_, i) => play(i, seen)).at(-1) ?? '0'.repeat(system.high.length);
    const fitting = outcomes(state, high, lowActions[step]).filter(({ low }) =>
      [...event[step]].every((bit, i) => bit === '-' || bit === low[i]),
    );
    return total(fitting.map((outcome) => count(outcome.to, [...seen, outcome.high])));
  };
  return fractionOf(BigInt(count(initial, [])), system.random.length * lowActions.length);
}
