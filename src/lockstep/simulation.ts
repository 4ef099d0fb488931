import type { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import type { SystemAnswer } from '../evidence/proof.js';
import { emptyRun } from '../model/step.js';
import type { System } from '../model/system.js';
import { leakOfTwin, Pairs, Stimulus } from './runs.js';

const SHORTEST_RUN = 32;
const LONGEST_RUN = 2 ** 16;
/** After this many gate evaluations, more of the same is unlikely to help. */
const WORK = 1e9;

/** Looks for two runs that L tells apart, by random simulation. Each length of run gets about the same time. */
export function simulate(system: System, budget: Budget): SystemAnswer | undefined {
  const stepWork = 2 * system.gates.left.length + 50 * (system.latches.length + new Pairs(system).inputCount);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = Math.min(SHORTEST_RUN * (seed & -seed), LONGEST_RUN);
    const pairs = new Pairs(system);
    const stimulus = new Stimulus(pairs.inputCount, new Random(seed));
    for (let step = 0; step < length && work < WORK; step++, work += stepWork) {
      budget.spend(stepWork);
      const lanes = pairs.step(stimulus.next());
      if (lanes !== 0)
        return rerun(system, new Stimulus(pairs.inputCount, new Random(seed)), step + 1, 31 - Math.clz32(lanes));
    }
    budget.reach(Math.max(length, budget.status.depth));
  }
  return undefined;
}

function rerun(system: System, stimulus: Stimulus, steps: number, lane: number): SystemAnswer {
  const run = emptyRun();
  const [lowStart, randomStart] = [2 * system.high.length, 2 * system.high.length + system.low.length];
  for (let step = 0; step < steps; step++) {
    const bits = stimulus
      .next()
      .map((word) => (word >> lane) & 1)
      .join('');
    run.high.push(bits.slice(0, lowStart));
    run.low.push(bits.slice(lowStart, randomStart));
    run.random.push(bits.slice(randomStart));
  }
  return { verdict: 'violated', leak: leakOfTwin(system, run) };
}
