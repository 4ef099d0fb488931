// Random runs of two copies, in search of one in which L sees them differ.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import { lowestBit } from '../../model/circuit/simulation.js';
import type { Run } from '../../model/circuit/step.js';
import type { Stimulus } from '../../model/circuit/stimulus.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { AlarmSearch } from './alarms.js';
import { busiestLane, leakOfMiter } from './runs.js';

const SHORTEST_RUN = 32;
const [LONGEST_RUN, LONGEST_SYMBOLIC_RUN] = [2 ** 16, 2 ** 9];
/** After this many gate evaluations, more of the same is unlikely to help. */
const WORK = 1e9;
/** What the SAT solver may spend on each symbolic run. */
const CONFLICTS = 1000;
/** Shortening stops once this many simulations in a row have found nothing shorter. */
const PATIENCE = 4;

/** One run of a miter: each step's inputs, as zeros and ones. */
type Trace = Int32Array[];

/** The inputs of all lanes in a step. */
type Source = (step: number, stimulus: Stimulus) => Int32Array;

const atRandom: Source = (_, stimulus) => stimulus.next();

/** Lengths that double ever more seldom, so that each gets about the same time. */
const lengthOf = (seed: number, longest: number): number => Math.min(SHORTEST_RUN * (seed & -seed), longest);

export function simulate(system: System, budget: Budget): SystemAnswer | undefined {
  const runs = new Runs(miter(system), budget);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = lengthOf(seed, LONGEST_RUN);
    const found = firstAlarm(runs, seed, length, atRandom);
    if (found) return shortened(system, runs, found, budget);
    work += length * runs.stepWork;
    budget.reach(Math.max(length, budget.status.depth));
  }
  return undefined;
}

/**
 * Takes L's actions from a random run, and leaves H's to the SAT solver. With the control fixed, little but the secrets'
 * own datapath is left, so this finds the one operand in billions that takes a shortcut, at depths beyond BMC.
 */
export function simulateSymbolically(system: System, budget: Budget): SystemAnswer | undefined {
  const runs = new Runs(miter(system), budget);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = lengthOf(seed, LONGEST_SYMBOLIC_RUN);
    const { low } = runOf(system, record(runs, seed, length, atRandom, farthestReaching(runs, seed, length)));
    const found = new AlarmSearch(runs.system, budget, low).within(low.length, CONFLICTS);
    if (typeof found === 'object') return shortened(system, runs, traceOf(found), budget);
    work += length * runs.stepWork;
    budget.reach(Math.max(length, budget.status.depth));
  }
  return undefined;
}

/** A leak that begins with a run of the miter, if some random continuations of it come upon one. */
export function leakAfter(system: System, run: Run, steps: number, budget: Budget): SystemAnswer | undefined {
  const [runs, start] = [new Runs(miter(system), budget), traceOf(run)];
  const source: Source = (step, stimulus) => start.at(step)?.map((bit) => -bit) ?? stimulus.next();
  for (let seed = 1; seed <= 8; seed++) {
    const found = firstAlarm(runs, seed, start.length + steps, source);
    if (found) return shortened(system, runs, found, budget);
  }
  return undefined;
}

/** The run that is first to raise an alarm. Few do, so it is recorded only when it is run for a second time. */
function firstAlarm(runs: Runs, seed: number, length: number, source: Source): Trace | undefined {
  const stimulus = runs.restart(seed);
  for (let step = 0; step < length; step++) {
    const lanes = runs.advance(source(step, stimulus));
    if (lanes !== 0) return record(runs, seed, step + 1, source, lowestBit(lanes));
  }
  return undefined;
}

function record(runs: Runs, seed: number, length: number, source: Source, lane: number): Trace {
  const stimulus = runs.restart(seed);
  return range(length).flatMap((step) => {
    const inputs = source(step, stimulus);
    runs.advance(inputs);
    return (runs.moved >> lane) & 1 ? [inputs.map((word) => (word >> lane) & 1)] : [];
  });
}

/** The random run in which the secrets reach the most latches. */
function farthestReaching(runs: Runs, seed: number, length: number): number {
  const [stimulus, { state }] = [runs.restart(seed), runs];
  const reached = new Int32Array(state.length / 2);
  for (let step = 0; step < length; step++) {
    runs.advance(stimulus.next());
    for (let i = 0; i < reached.length; i++) reached[i] |= state[i] ^ state[i + reached.length];
  }
  return busiestLane(reached);
}

/** A random run wanders. Each lane tries it without some stretch of steps, for as long as that keeps the leak. */
function shortened(system: System, runs: Runs, found: Trace, budget: Budget): SystemAnswer {
  budget.conclude();
  const random = new Random(1);
  let trace = found;
  for (let idle = 0; idle < PATIENCE; idle++) {
    const { length } = trace;
    const gaps = range(32).map((lane) => {
      const from = random.below(length);
      return { from, steps: 1 + random.below(lane < 20 ? 1 + (lane >> 1) : length - from) };
    });
    const shorter = firstAlarm(runs, 1, length - 1, (step) => {
      const words = new Int32Array(trace[0].length);
      gaps.forEach(({ from, steps }, lane) => {
        const bits = trace[Math.min(step + (step < from ? 0 : steps), length - 1)];
        for (let i = 0; i < words.length; i++) words[i] |= bits[i] << lane;
      });
      return words;
    });
    if (shorter) [trace, idle] = [shorter, -1];
  }
  return { verdict: 'violated', leak: leakOfMiter(system, runOf(system, trace)) };
}

const traceOf = ({ high, low, random }: Run): Trace =>
  low.map((bits, step) => Int32Array.from(high[step] + bits + random[step], Number));

function runOf({ high, low }: System, trace: Trace): Run {
  const spelt = trace.map((bits) => bits.join(''));
  const part = (from: number, to?: number): Bits[] => spelt.map((bits) => bits.slice(from, to));
  const [lowStart, randomStart] = [2 * high.length, 2 * high.length + low.length];
  return { high: part(0, lowStart), low: part(lowStart, randomStart), random: part(randomStart) };
}
