// Guesses at a leak: two sequences of H's that, with the same random inputs, show L different things.
import { withoutIndex } from '../../model/circuit/signal.js';
import type { Budget } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import { play, SequentialSimulator } from '../../model/circuit/simulation.js';
import { OWNERS, type Run } from '../../model/circuit/step.js';
import type { Bit, Bits, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import type { MakeProver } from '../../solvers/prover.js';

const [SHORTEST_RUN, LONGEST_RUN] = [16, 1024];
/** Of 32 simulated pairs, how many are passed on. */
const TAKEN = 4;
/** What the prover may spend on one guess, and how far it unrolls in a round and in all. */
const [EFFORT, DEPTHS_PER_ROUND, DEEPEST, MOST_GATES] = [10, 4, 64, 200_000];

const SHORTENING_MS = 100;

export interface Guess {
  /** It keeps the constraints and assumptions throughout. */
  run: Run;
  other: Bits[];
  /** What L sees in `run`, and how many steps it takes for the other run to show something else. */
  lowSeen: Bits[];
  parting: number;
  /** The bits in which it does so. */
  differing: number[];
}

export const stepsOf = ({ high, low, random }: Run, from: number, to?: number): Run => ({
  high: high.slice(from, to),
  low: low.slice(from, to),
  random: random.slice(from, to),
});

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
 * Values for some inputs in 32 lanes. Leaks tend to lie at the extremes, so in each lane a whole bus is all zeros, all
 * ones, one fixed value, or changes now and then or all the time.
 */
function stimulus(bits: readonly Bit[], steps: number, random: Random): Int32Array[] {
  const buses = new Map<string, number[]>();
  const styles = bits.map(({ name }) => lookUp(buses, withoutIndex(name), () => range(4).map(() => random.word())));
  const usual = styles.map(([isExtreme, a, b]) => (isExtreme & a & (b | styles[0][3])) | (~isExtreme & random.word()));
  return range(steps).map(() =>
    Int32Array.from(styles, ([isExtreme, a, b, c], i) => {
      const noise = random.word();
      return usual[i] ^ (noise & ~isExtreme & (a | b)) ^ (noise & random.word() & random.word() & isExtreme & b & c);
    }),
  );
}

function* simulated(system: System, seed: number, budget: Budget): Generator<Guess | undefined> {
  const [dice, steps] = [new Random(seed), Math.min(SHORTEST_RUN * (seed & -seed), LONGEST_RUN)];
  const [high, other, low, random] = [system.high, ...OWNERS.map((owner) => system[owner])].map((bits) =>
    stimulus(bits, steps, dice),
  );
  const copies = [high, other].map(() => new SequentialSimulator(system));
  const parted: number[] = [];
  for (let step = 0, open = -1; step < steps && open; step++) {
    budget.spend(4 * system.gates.left.length);
    copies.forEach((copy, i) => {
      copy.load('high', (i ? other : high)[step]);
      copy.load('low', low[step]);
      copy.load('random', random[step]);
      copy.run();
      copy.clock();
      for (const lit of [...system.assumptions, ...(i ? [] : system.constraints)]) open &= copy.get(lit);
    });
    const differing =
      open & system.lowSeen.reduce((lanes, { lit }) => lanes | (copies[0].get(lit) ^ copies[1].get(lit)), 0);
    parted.push(...range(32).filter((lane) => (differing >> lane) & 1));
    open &= ~differing;
  }
  for (const lane of parted.slice(0, TAKEN)) {
    const read = (words: Int32Array[]): Bits[] => words.map((each) => each.map((word) => (word >> lane) & 1).join(''));
    yield guessOf(system, { high: read(high), low: read(low), random: read(random) }, read(other));
  }
}

/** Bounded model checking finds the differences that hang on a rare value. Each call goes one step deeper. */
function solver(system: System, budget: Budget, makeProver: MakeProver): () => Guess | undefined {
  const aig = new Aig();
  const [real, compared] = [0, 1].map(() => new Unrolling(system, aig, budget));
  const [prover, dice] = [makeProver(aig, budget), new Random(1)];
  let allowed: Lit = TRUE;
  return () => {
    if (real.frames.length >= DEEPEST || aig.size > MOST_GATES) return undefined;
    const { low, random, lowSeen, constraints, assumptions } = real.extend();
    const other = compared.extend({ low, random });
    allowed = aig.all([allowed, ...constraints, ...assumptions, ...other.assumptions]);
    const differs = aig.any(lowSeen.map((lit, i) => aig.xor(lit, other.lowSeen[i])));
    const found = prover.satisfy(aig.and(allowed, differs), EFFORT);
    if (typeof found === 'string') return undefined;
    // The difference may take a few more steps to become a leak.
    const longer = (steps: Bits[]): Bits[] => [...steps, ...range(SHORTEST_RUN).map(() => dice.pick(steps))];
    const run = real.runOf(found);
    return guessOf(
      system,
      { high: longer(run.high), low: longer(run.low), random: longer(run.random) },
      longer(compared.runOf(found).high),
    );
  };
}

/** Guesses from simulation and from a prover, if one is given, in turn, with the number of their round. */
export function* guesses(
  system: System,
  rounds: number,
  budget: Budget,
  makeProver?: MakeProver,
): Generator<[Guess, round: number]> {
  const solve = makeProver && solver(system, budget, makeProver);
  for (let round = 1; round <= rounds; round++) {
    budget.poll();
    for (const guess of simulated(system, round, budget)) if (guess) yield [guess, round];
    for (let depth = 0, guess; solve && !guess && depth < DEPTHS_PER_ROUND; depth++)
      if ((guess = solve())) yield [guess, round];
  }
}

/** Whether a little simulation shows a difference, which rules out any proof with the same random inputs in both runs. */
export const soonDiffers = (system: System, budget: Budget): boolean => !guesses(system, 16, budget).next().done;

/**
 * A random run wanders. This leaves out stretches of it, long ones first, while there is time and `lengthOf` still finds
 * a violation. It gives the last guess that had one, with that one's length.
 */
export function shortened(
  system: System,
  first: [Guess, length: number],
  budget: Budget,
  lengthOf: (guess: Guess, budget: Budget) => number | undefined,
): [Guess, length: number] {
  let [best, length] = first;
  budget.conclude();
  budget.within(SHORTENING_MS, (turn) => {
    for (let gap = length >> 1; gap > 0; gap >>= 1) {
      for (let from = length - 1 - gap; from >= 0; from = Math.min(from, length - 1) - gap) {
        turn.poll();
        const without = (steps: Bits[]): Bits[] => steps.slice(0, length).toSpliced(from, gap);
        const { high, low, random } = best.run;
        const guess = guessOf(
          system,
          { high: without(high), low: without(low), random: without(random) },
          without(best.other),
        );
        const shorter = guess && lengthOf(guess, turn);
        if (guess && shorter) [best, length] = [guess, shorter];
      }
    }
  });
  return [best, length];
}
