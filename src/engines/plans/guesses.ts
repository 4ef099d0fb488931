// Guesses at a leak in a system with coins: two sequences of H's that, with the same coins, show L different things.
// Other coins may well hide the difference, so each guess is then tested exactly, and a bad one costs only time.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import { play } from '../../model/circuit/simulation.js';
import { mapRun, type Run, stepsOf } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { MakeProver } from '../../solvers/prover.js';
import { BoundedSearch } from '../two-copies/bounded.js';
import { copiesOf } from '../two-copies/runs.js';
import { shorten } from '../two-copies/shorten.js';
import { differingRuns, luby } from '../two-copies/simulation.js';

/** After this many rounds of guesses, more of the same is unlikely to help. */
const ROUNDS = 512;
const [SHORTEST_RUN, LONGEST_RUN] = [16, 1024];
/** How many guesses a round takes from simulation. */
const SIMULATED = 4;
/** The prover's effort on one guess, the depths that it tries in a round, and the largest unrolling that it gets. */
const [EFFORT, DEPTHS_PER_ROUND, DEEPEST, MOST_GATES] = [10, 4, 64, 200_000];
/** A view is followed past the first difference for about this many gates, as a leak may need several steps' evidence. */
const GATES_BEYOND = 30_000;
const SHORTENING_MS = 100;

export interface Guess {
  /** It keeps the constraints and assumptions throughout. */
  run: Run;
  /** H's actions in the second run. */
  other: Bits[];
  /** What L sees in `run`. */
  lowSeen: Bits[];
  /** The number of steps after which L has first seen the runs differ, and the positions of the bits that did. */
  parting: number;
  differing: number[];
}

/** What the exact test of a guess may spend in a round. */
export const effortOf = (round: number): number => 3 * luby(round);

/** How many steps of a guess are worth testing in a round. */
export const horizonOf = ({ gates }: System, { parting, lowSeen }: Guess, round: number): number =>
  Math.min(lowSeen.length, parting + Math.max(luby(round), Math.floor(GATES_BEYOND / gates.left.length)));

/** The guess that two runs make, if L tells them apart. */
export function guessOf(system: System, run: Run, other: Bits[]): Guess | undefined {
  const { lowSeen } = play(system, run);
  const compared = play({ ...system, constraints: [] }, { ...run, high: other }).lowSeen.slice(0, lowSeen.length);
  const { length } = compared;
  const parting = 1 + compared.findIndex((bits, step) => bits !== lowSeen[step]);
  if (parting === 0) return undefined;
  const differing = range(system.lowSeen.length).filter((i) => compared[parting - 1][i] !== lowSeen[parting - 1][i]);
  return {
    run: stepsOf(run, 0, length),
    other: other.slice(0, length),
    lowSeen: lowSeen.slice(0, length),
    parting,
    differing,
  };
}

/**
 * Guesses, each with the number of its round. Simulation supplies them, and so does bounded model checking if there is
 * a prover, which finds the differences that hang on a rare value.
 */
export function* guesses(system: System, budget: Budget, makeProver?: MakeProver): Generator<[Guess, round: number]> {
  // As assumptions, the constraints are kept by both runs, and simulation repairs its coins to meet them.
  const both = miter({ ...system, constraints: [], assumptions: [...system.assumptions, ...system.constraints] });
  const [runs, dice] = [new Runs(both, budget), new Random(1)];
  const bounded = makeProver && new BoundedSearch(both, budget, makeProver);
  // A difference may take a few more steps to become a leak.
  const longer = (steps: Bits[]): Bits[] => [...steps, ...range(SHORTEST_RUN).map(() => dice.pick(steps))];
  const solved = (): Run[] => {
    for (let tries = 0; bounded && tries < DEPTHS_PER_ROUND; tries++) {
      const { frames, aig } = bounded.unrolling;
      const run = frames.length < DEEPEST && aig.size <= MOST_GATES && bounded.at(frames.length + 1, EFFORT);
      if (run) return [mapRun(run, longer)];
    }
    return [];
  };
  for (let round = 1; round <= ROUNDS; round++) {
    budget.poll();
    const length = Math.min(SHORTEST_RUN * luby(round), LONGEST_RUN);
    for (const source of [(): Iterable<Run> => differingRuns(runs, round, length, SIMULATED), solved]) {
      for (const run of source()) {
        const guess = guessOf(system, ...copiesOf(system, run));
        if (guess) yield [guess, round];
      }
    }
  }
}

/** A shorter guess in which `lengthOf` still finds a violation, with that violation's length. */
export function shortened(
  system: System,
  first: Guess,
  length: number,
  budget: Budget,
  lengthOf: (guess: Guess, budget: Budget) => number | undefined,
): [Guess, length: number] {
  let best: [Guess, number] = [first, length];
  budget.conclude();
  budget.within(SHORTENING_MS, (turn) =>
    shorten(range(length), (candidates) => {
      for (const kept of candidates) {
        turn.poll();
        const pick = (steps: Bits[]): Bits[] => kept.map((step) => steps[step]);
        const guess = guessOf(system, mapRun(first.run, pick), pick(first.other));
        const shorter = guess && lengthOf(guess, turn);
        if (!shorter) continue;
        best = [guess, shorter];
        return kept.slice(0, shorter);
      }
      return undefined;
    }),
  );
  return best;
}
