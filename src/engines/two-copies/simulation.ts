// Random runs of two copies, in search of one in which L sees them differ.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import { lowestBit } from '../../model/circuit/simulation.js';
import type { Run } from '../../model/circuit/step.js';
import type { Stimulus } from '../../model/circuit/stimulus.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Context } from '../search.js';
import { BoundedSearch } from './bounded.js';
import { busiestLane, leakOfMiter } from './runs.js';
import { shorten } from './shorten.js';

const SHORTEST_RUN = 32;
const [LONGEST_RUN, LONGEST_SYMBOLIC_RUN] = [2 ** 16, 2 ** 9];
/** After this many gate evaluations, more of the same is unlikely to help. */
const WORK = 1e9;
/** What the prover may spend on each symbolic run. */
const EFFORT = 4;

/** One run of a miter: each step's inputs, as zeros and ones. */
type Trace = Int32Array[];

/** The inputs of all lanes in a step. */
type Source = (step: number, stimulus: Stimulus) => Int32Array;

const atRandom: Source = (_, stimulus) => stimulus.next();

/** A Luby-like schedule: 1, 2, 1, 4, 1, 2, 1, 8 and so on. Each size of attempt gets about the same time in all. */
export const luby = (round: number): number => round & -round;

const lengthOf = (seed: number, longest: number): number => Math.min(SHORTEST_RUN * luby(seed), longest);

/** Looks for a leak in random runs of a deterministic system's miter, 32 at a time. */
export function simulate(system: System, budget: Budget): SystemAnswer | undefined {
  const runs = new Runs(miter(system), budget);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = lengthOf(seed, LONGEST_RUN);
    const found = firstBad(runs, seed, length, atRandom);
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
export function simulateSymbolically(
  system: System,
  budget: Budget,
  { makeProver }: Context,
): SystemAnswer | undefined {
  const runs = new Runs(miter(system), budget);
  for (let seed = 1, work = 0; work < WORK; seed++) {
    const length = lengthOf(seed, LONGEST_SYMBOLIC_RUN);
    const { low } = runOf(runs.system, record(runs, seed, length, atRandom, farthestReaching(runs, seed, length)));
    const found = new BoundedSearch(runs.system, budget, makeProver, low).within(low.length, EFFORT);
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
    const found = firstBad(runs, seed, start.length + steps, source);
    if (found) return shortened(system, runs, found, budget);
  }
  return undefined;
}

/** Up to `count` of 32 random runs, in full: those in which L sees the copies differ soonest. */
export function* differingRuns(runs: Runs, seed: number, length: number, count: number): Generator<Run> {
  const [stimulus, lanes] = [runs.restart(seed), new Set<number>()];
  for (let step = 0; step < length && lanes.size < count; step++) {
    const bad = runs.advance(stimulus.next());
    // The lanes are taken from another one each time, as they differ in their kind of stimulus.
    for (let lane = seed; bad !== 0 && lane < seed + 32; lane++) if ((bad >> lane) & 1) lanes.add(lane % 32);
  }
  for (const lane of [...lanes].slice(0, count)) yield runOf(runs.system, record(runs, seed, length, atRandom, lane));
}

/** The run that is first to reach a bad state. Few do, so runs are not recorded, and this one is simulated again. */
function firstBad(runs: Runs, seed: number, length: number, source: Source): Trace | undefined {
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

/** The leak of a trace, shortened. Each candidate gets a lane, and repeats its last step while longer ones go on. */
function shortened(system: System, runs: Runs, found: Trace, budget: Budget): SystemAnswer {
  budget.conclude();
  const trace = shorten(found, (candidates) =>
    firstBad(runs, 1, candidates[candidates.length - 1].length, (step) => {
      const words = new Int32Array(found[0].length);
      candidates.forEach((candidate, lane) => {
        const bits = candidate[Math.min(step, candidate.length - 1)];
        for (let i = 0; i < words.length; i++) words[i] |= bits[i] << lane;
      });
      return words;
    }),
  );
  return { verdict: 'violated', leak: leakOfMiter(system, runOf(runs.system, trace)) };
}

const traceOf = ({ high, low, random }: Run): Trace =>
  low.map((bits, step) => Int32Array.from(high[step] + bits + random[step], Number));

function runOf({ high, low }: System, trace: Trace): Run {
  const spelt = trace.map((bits) => bits.join(''));
  const part = (from: number, to?: number): Bits[] => spelt.map((bits) => bits.slice(from, to));
  const [lowStart, randomStart] = [high.length, high.length + low.length];
  return { high: part(0, lowStart), low: part(lowStart, randomStart), random: part(randomStart) };
}
