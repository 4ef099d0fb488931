import type { Random } from '../../base/random.js';
import { withoutIndex } from './signal.js';
import type { Bit } from './system.js';

/** The lanes in which all bits of a bus behave alike, and those in which runs of neighbouring bits do. */
const [WHOLE_BUSES, RUNS_OF_BITS] = [0x25252525, 0x48484848];
/** Of the first, those in which a bus also leaves its usual value as a whole. */
const FLIPPING_WHOLE = 0x21212121;

/**
 * Random values for some inputs, in 32 lanes. Uniform noise would keep resetting a design and never wait for anything,
 * so in each lane an input has a usual value and leaves it often, now and then, rarely or never. Leaks tend to lie at
 * the extremes, so in some lanes the bits of a bus make those choices together, which gives words of zeros or of ones.
 */
export class Stimulus {
  private readonly usual: Int32Array;
  /** Per input, the lanes that leave the usual value at least 1/64, 1/8 and 1/2 of the time. */
  private readonly rates: [Int32Array, Int32Array, Int32Array];

  /** @param busStarts is from {@link busStartsOf}. */
  constructor(
    private readonly busStarts: Uint8Array,
    private readonly random: Random,
  ) {
    const choose = (): Int32Array => {
      let word = 0;
      return Int32Array.from(busStarts, (isStart) => {
        const endingRuns = RUNS_OF_BITS & random.word() & random.word() & random.word();
        const choosingAnew = isStart ? -1 : ~(WHOLE_BUSES | RUNS_OF_BITS) | endingRuns;
        return (word ^= random.word() & choosingAnew);
      });
    };
    this.usual = choose();
    const [a, b] = [choose(), choose()];
    this.rates = [a.map((word, i) => word | b[i]), a, a.map((word, i) => word & b[i])];
  }

  next(): Int32Array {
    const { random, usual, busStarts } = this;
    const [rarely, sometimes, often] = this.rates;
    const words = new Int32Array(usual.length);
    for (let i = 0, flips = 0; i < words.length; i++) {
      const half = random.word();
      const eighth = half & random.word() & random.word();
      const rare = eighth & random.word() & random.word() & random.word();
      const own = (half & often[i]) | (eighth & sometimes[i]) | (rare & rarely[i]);
      flips = busStarts[i] ? own : (flips & FLIPPING_WHOLE) | (own & ~FLIPPING_WHOLE);
      words[i] = usual[i] ^ flips;
    }
    return words;
  }
}

/** Per bit, 1 if a bus begins with it. In a miter the same bus may come twice in a row, once for each copy. */
export function busStartsOf(bits: readonly Bit[]): Uint8Array {
  let [first, bus] = ['', ''];
  return Uint8Array.from(bits, ({ name }, i) => {
    const isStart = i === 0 || name === first || withoutIndex(name) !== bus;
    if (isStart) [first, bus] = [name, withoutIndex(name)];
    return Number(isStart);
  });
}
