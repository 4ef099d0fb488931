import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import {
  add,
  constantWord,
  divide,
  equal,
  less,
  multiply,
  resize,
  signOf,
  subtract,
  type Word,
} from '../../../model/circuit/words.js';
import { bitLength } from './flat.js';
import type { Logic } from './logic.js';

/** An integer that never wraps. `bits` hold its distance from `min`, so adding a constant takes no gates. */
export interface Integer {
  min: bigint;
  max: bigint;
  bits: Word;
}

export const exactly = (value: bigint): Integer => ({ min: value, max: value, bits: [] });
export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const magnitude = ({ min, max }: Integer): bigint => greatest(-min, max);

/** Arithmetic on integers, with the intervals that decide their widths and rule most overflows out. */
export class Integers {
  constructor(private readonly logic: Logic) {}

  /** The integer from `min` to `max` whose distance from `min` is `distance(width)`. */
  make(min: bigint, max: bigint, distance: (width: number) => Word): Integer {
    const { source, at } = this.logic;
    const size = bitLength(greatest(-min, max));
    source.bound('bits in a word or an integer', size, at);
    source.spend(size, at);
    const bits = distance(bitLength(max - min));
    if (bits.some((bit) => bit > TRUE)) return { min, max, bits };
    return exactly(min + BigInt(`0b0${bits.toReversed().join('')}`));
  }

  /** `a - base`, wrapped to `width` bits. */
  bitsFrom(a: Integer, base: bigint, width: number): Word {
    const bits = resize(a.bits, width);
    return a.min === base ? bits : add(this.logic, bits, constantWord(a.min - base, width));
  }

  ofWord(bits: Word, signed: boolean): Integer {
    const min = signed ? -(1n << BigInt(bits.length - 1)) : 0n;
    const distance = signed ? [...bits.slice(0, -1), not(signOf(bits))] : bits;
    return this.make(min, min + (1n << BigInt(bits.length)) - 1n, () => distance);
  }

  /** The first option whose condition holds, or else the last. */
  select(options: readonly { when: Lit; value: Integer }[]): Integer {
    const min = options.map(({ value }) => value.min).reduce(least);
    const max = options.map(({ value }) => value.max).reduce(greatest);
    return this.make(min, max, (width) =>
      this.logic.select(options.map(({ when, value }) => ({ when, value: this.bitsFrom(value, min, width) }))),
    );
  }

  equal(a: Integer, b: Integer): Lit {
    return a.max < b.min || b.max < a.min ? FALSE : equal(this.logic, ...this.aligned(a, b));
  }

  less(a: Integer, b: Integer): Lit {
    if (a.max < b.min) return TRUE;
    return a.min >= b.max ? FALSE : less(this.logic, ...this.aligned(a, b));
  }

  between(a: Integer, min: bigint, max: bigint): Lit {
    return not(this.logic.or(this.less(a, exactly(min)), this.less(exactly(max), a)));
  }

  add(a: Integer, b: Integer): Integer {
    return this.make(a.min + b.min, a.max + b.max, (width) =>
      add(this.logic, resize(a.bits, width), resize(b.bits, width)),
    );
  }

  negate(a: Integer): Integer {
    return this.make(-a.max, -a.min, (width) => subtract(this.logic, constantWord(a.max - a.min, width), a.bits));
  }

  multiply(a: Integer, b: Integer): Integer {
    const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
    return this.wrapped(corners.reduce(least), corners.reduce(greatest), (width) =>
      multiply(this.logic, this.bitsFrom(a, 0n, width), this.bitsFrom(b, 0n, width), this.logic.checkSize),
    );
  }

  /** Truncating division. Where `b` is zero the results mean nothing. */
  divide(a: Integer, b: Integer, part: 'quotient' | 'remainder'): Integer {
    const signed = a.min < 0n || b.min < 0n;
    // One bit for the sign, and at least one in all.
    const size = bitLength(greatest(magnitude(a), magnitude(b))) + 1;
    const bits = divide(
      this.logic,
      this.bitsFrom(a, 0n, size),
      this.bitsFrom(b, 0n, size),
      signed,
      this.logic.checkSize,
    )[part];
    const result = (min: bigint, max: bigint): Integer => this.wrapped(min, max, (width) => resize(bits, width));
    if (part === 'remainder') {
      const largest = greatest(magnitude(b) - 1n, 0n);
      return result(greatest(least(a.min, 0n), -largest), least(greatest(a.max, 0n), largest));
    }
    if (signed) return result(-magnitude(a), magnitude(a));
    return result(a.min / greatest(b.max, 1n), a.max / greatest(b.min, 1n));
  }

  /** The integer from `min` to `max` whose lowest bits, in two's complement, are `low(width)`. */
  private wrapped(min: bigint, max: bigint, low: (width: number) => Word): Integer {
    return this.make(min, max, (width) => add(this.logic, low(width), constantWord(-min, width)));
  }

  private aligned(a: Integer, b: Integer): [Word, Word] {
    const base = least(a.min, b.min);
    const width = bitLength(greatest(a.max, b.max) - base);
    return [this.bitsFrom(a, base, width), this.bitsFrom(b, base, width)];
  }
}
