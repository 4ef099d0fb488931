import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import type { Run } from '../../model/circuit/step.js';
import type { Stimulus } from '../../model/circuit/stimulus.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { leakOfMiter } from './runs.js';

const SHORTEST_RUN = 32;
const LONGEST_RUN = 2 ** 16;
/** After this many gate evaluations, more of the same is unlikely to help. */
const WORK = 1e9;

/** One run of a miter: each step's inputs, as zeros and ones. */
type Trace = Int32Array[];

/** Looks for two runs that L tells apart, by random simulation. Each length of run gets about the same time. */
export function simulate(system: System, budget: Budget): SystemAnswer | undefined {
  const runs = new Runs(miter(system), budget);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = Math.min(SHORTEST_RUN * (seed & -seed), LONGEST_RUN);
    const found = firstAlarm(runs, seed, length, (_, stimulus) => stimulus.next());
    if (found) return { verdict: 'violated', leak: leakOfMiter(system, runOf(system, shorten(runs, found))) };
    work += length * runs.stepWork;
    budget.reach(Math.max(length, budget.status.depth));
  }
  return undefined;
}

/** The run that is first to raise an alarm. Few do, so it is recorded only when it is run for a second time. */
function firstAlarm(
  runs: Runs,
  seed: number,
  length: number,
  inputsAt: (step: number, stimulus: Stimulus) => Int32Array,
): Trace | undefined {
  let [stimulus, steps, lanes] = [runs.restart(seed), 0, 0];
  while (lanes === 0 && steps < length) lanes = runs.advance(inputsAt(steps++, stimulus));
  if (lanes === 0) return undefined;
  const lane = 31 - Math.clz32(lanes);
  stimulus = runs.restart(seed);
  return range(steps).flatMap((step) => {
    const inputs = inputsAt(step, stimulus);
    runs.advance(inputs);
    return (runs.moved >> lane) & 1 ? [inputs.map((word) => (word >> lane) & 1)] : [];
  });
}

/** A random run wanders. Each lane tries it without some stretch of steps, for as long as that keeps the leak. */
function shorten(runs: Runs, found: Trace): Trace {
  const random = new Random(1);
  for (let trace = found; ;) {
    const { length } = trace;
    const gaps = range(32).map((lane) => {
      const from = length <= 32 && lane < length ? lane : random.below(length);
      return { from, steps: lane < Math.min(length, 16) ? 1 : 1 + random.below(length - from) };
    });
    const shorter = firstAlarm(runs, 1, length - 1, (step) => {
      const words = new Int32Array(trace[0].length);
      gaps.forEach(({ from, steps }, lane) => {
        const bits = trace[Math.min(step + (step < from ? 0 : steps), length - 1)];
        for (let i = 0; i < words.length; i++) words[i] |= bits[i] << lane;
      });
      return words;
    });
    if (!shorter) return trace;
    trace = shorter;
  }
}

function runOf({ high, low }: System, trace: Trace): Run {
  const spelt = trace.map((bits) => bits.join(''));
  const part = (from: number, to?: number): Bits[] => spelt.map((bits) => bits.slice(from, to));
  const [lowStart, randomStart] = [2 * high.length, 2 * high.length + low.length];
  return { high: part(0, lowStart), low: part(lowStart, randomStart), random: part(randomStart) };
}
