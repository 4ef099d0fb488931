import type { Random } from '../../base/random.js';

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
