// Concrete runs of two copies of a system that get the same L and random inputs.
import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { litsOf, type Run } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Leak } from '../../proof/leak.js';

/** L's view of `run`, against H's other actions. */
export function leakOfPair(system: System, run: Run, otherHigh: Bits[]): Leak {
  const simulator = new SequentialSimulator(system);
  const lowSeen = run.low.map((low, step) => {
    simulator.step({ low, high: run.high[step], random: run.random[step] });
    return simulator.read(litsOf(system.lowSeen));
  });
  return {
    lowActions: run.low,
    lowSeen,
    plan: { kind: 'sequence', actions: otherHigh },
    run: { high: run.high, random: run.random },
  };
}

/** The same, from a run of the system's miter. */
export function leakOfMiter(system: System, run: Run): Leak {
  const width = system.high.length;
  return leakOfPair(
    system,
    { ...run, high: run.high.map((bits) => bits.slice(0, width)) },
    run.high.map((bits) => bits.slice(width)),
  );
}

/**
 * Random values for some inputs, in 32 lanes. Uniform noise would keep resetting a design and never wait for anything,
 * so in each lane an input has a usual value and leaves it often, now and then, rarely or never.
 */
export class Stimulus {
  private readonly usual: Int32Array;
  /** Per input, the lanes that leave the usual value at least 1/64, 1/8 and 1/2 of the time. */
  private readonly rates: [Int32Array, Int32Array, Int32Array];

  constructor(
    count: number,
    private readonly random: Random,
  ) {
    const words = (make: (i: number) => number): Int32Array => Int32Array.from({ length: count }, (_, i) => make(i));
    // In some lanes, runs of neighbouring inputs behave alike, which gives words of all zeros or all ones.
    const runs = (): Int32Array => {
      let word = random.word();
      return words(() => (word ^= random.word() & (0xffff | (random.word() & random.word() & random.word()))));
    };
    this.usual = runs();
    const [a, b] = [runs(), runs()];
    this.rates = [words((i) => a[i] | b[i]), a, words((i) => a[i] & b[i])];
  }

  next(): Int32Array {
    const { random, usual } = this;
    const [rarely, sometimes, often] = this.rates;
    const words = new Int32Array(usual.length);
    for (let i = 0; i < words.length; i++) {
      const half = random.word();
      const eighth = half & random.word() & random.word();
      const rare = eighth & random.word() & random.word() & random.word();
      words[i] = usual[i] ^ ((half & often[i]) | (eighth & sometimes[i]) | (rare & rarely[i]));
    }
    return words;
  }
}

/** 32 pairs of runs at once. */
export class Pairs {
  /** Per copy and latch, its value in each lane. */
  readonly states: [Int32Array, Int32Array];
  /** The first copy's H inputs, the second's, and then L's and the random ones, as in the miter. */
  readonly inputCount: number;
  /** Roughly the machine operations that a step takes. */
  readonly stepWork: number;
  private readonly copies: SequentialSimulator[];

  constructor(
    private readonly system: System,
    private readonly budget: Budget,
  ) {
    this.copies = [0, 1].map(() => new SequentialSimulator(system));
    this.states = [this.copies[0].state, this.copies[1].state];
    this.inputCount = 2 * system.high.length + system.low.length + system.random.length;
    this.stepWork = 2 * system.gates.left.length + 10 * (system.latches.length + this.inputCount) + 200;
  }

  /** Takes a step, and returns the lanes in which L saw a difference. */
  step(inputs: Int32Array): number {
    const { high, low, lowSeen } = this.system;
    const [first, second] = this.copies;
    this.budget.spend(this.stepWork);
    this.copies.forEach((copy, i) => {
      copy.load('high', inputs, i * high.length);
      copy.load('low', inputs, 2 * high.length);
      copy.load('random', inputs, 2 * high.length + low.length);
      copy.run();
      copy.clock();
    });
    return lowSeen.reduce((lanes, { lit }) => lanes | (first.get(lit) ^ second.get(lit)), 0);
  }
}
