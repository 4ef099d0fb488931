import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Run } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import { Stimulus } from '../../model/circuit/stimulus.js';
import { leakOfMiter } from './runs.js';

const SHORTEST_RUN = 32;
const LONGEST_RUN = 2 ** 16;
/** After this many gate evaluations, more of the same is unlikely to help. */
const WORK = 1e9;

/** Looks for two runs that L tells apart, by random simulation. Each length of run gets about the same time. */
export function simulate(system: System, budget: Budget): SystemAnswer | undefined {
  const both = miter(system);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = Math.min(SHORTEST_RUN * (seed & -seed), LONGEST_RUN);
    const pairs = new Runs(both, budget);
    const stimulus = new Stimulus(pairs.inputCount, new Random(seed));
    const found = firstDifference(pairs, length, () => stimulus.next());
    if (found) {
      const again = new Stimulus(pairs.inputCount, new Random(seed));
      const steps = range(found.steps).map(() => again.next().map((word) => (word >> found.lane) & 1));
      return { verdict: 'violated', leak: leakOfMiter(system, runOf(system, shorten(both, steps, budget))) };
    }
    work += length * pairs.stepWork;
    budget.reach(Math.max(length, budget.status.depth));
  }
  return undefined;
}

function firstDifference(
  pairs: Runs,
  length: number,
  inputsAt: (step: number) => Int32Array,
): { steps: number; lane: number } | undefined {
  for (let step = 0; step < length; step++) {
    const lanes = pairs.advance(inputsAt(step));
    if (lanes !== 0) return { steps: step + 1, lane: 31 - Math.clz32(lanes) };
  }
  return undefined;
}

/** A random run wanders. Each lane tries it without some stretch of steps, for as long as that keeps the leak. */
function shorten(system: System, found: Int32Array[], budget: Budget): Int32Array[] {
  const random = new Random(1);
  for (let steps = found; ;) {
    const run = steps;
    const gaps = range(32).map((lane) => {
      const from = run.length <= 32 && lane < run.length ? lane : random.below(run.length);
      return { from, length: lane < Math.min(run.length, 16) ? 1 : 1 + random.below(run.length - from) };
    });
    const stepIn = (lane: number, step: number): Int32Array =>
      run[Math.min(step + (step < gaps[lane].from ? 0 : gaps[lane].length), run.length - 1)];
    const shorter = firstDifference(new Runs(system, budget), run.length - 1, (step) => {
      const words = new Int32Array(run[0].length);
      for (let lane = 0; lane < 32; lane++) {
        const bits = stepIn(lane, step);
        for (let i = 0; i < words.length; i++) words[i] |= bits[i] << lane;
      }
      return words;
    });
    if (!shorter) return run;
    steps = range(shorter.steps).map((step) => stepIn(shorter.lane, step));
  }
}

function runOf({ high, low }: System, steps: readonly Int32Array[]): Run {
  const spelt = steps.map((bits) => bits.join(''));
  const part = (from: number, to?: number): Bits[] => spelt.map((bits) => bits.slice(from, to));
  const [lowStart, randomStart] = [2 * high.length, 2 * high.length + low.length];
  return { high: part(0, lowStart), low: part(lowStart, randomStart), random: part(randomStart) };
}
