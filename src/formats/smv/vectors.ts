import { Aig, FALSE, type Lit, not, TRUE } from '../../model/aig.js';
import { bitLength } from './flat.js';
import type { Source } from './source.js';

/** Least significant first. */
export type Bits = readonly Lit[];

export function vector(width: number, bit: (position: number) => Lit): Bits {
  const bits = new Array<Lit>(width);
  for (let i = 0; i < width; i++) bits[i] = bit(i);
  return bits;
}

/** The two's complement of `value`. */
export function constantBits(value: bigint, width: number): Bits {
  const digits = BigInt.asUintN(width, value).toString(2);
  return vector(width, (i) => (digits[digits.length - 1 - i] === '1' ? TRUE : FALSE));
}

export const signOf = (bits: Bits): Lit => bits[bits.length - 1];

/** Cuts high bits off, or adds copies of `fill`. */
export function resize(bits: Bits, width: number, fill = FALSE): Bits {
  return bits.length === width ? bits : vector(width, (i) => (i < bits.length ? bits[i] : fill));
}

/** About the number of gates in one bit of an adder. */
const ADDER = 8;

/** A graph with arithmetic on vectors of equal width, which wraps. It keeps within the reader's limits. */
export class Logic extends Aig {
  /** The place in the text that is being translated, to blame when a limit is passed. */
  at?: number;

  constructor(readonly source: Source) {
    super();
  }

  spend(steps: number): void {
    this.source.spend(steps, this.at);
  }

  override and(x: Lit, y: Lit): Lit {
    this.spend(1);
    if ((this.size & 0xfff) === 0) this.source.bound('gates', this.size, this.at);
    return super.and(x, y);
  }

  mux(condition: Lit, then: Bits, otherwise: Bits): Bits {
    this.spend(then.length);
    if (condition === TRUE || condition === FALSE) return condition === TRUE ? then : otherwise;
    return then.map((bit, i) => this.ite(condition, bit, otherwise[i]));
  }

  /** The first option whose condition holds, or else the last. */
  select(options: readonly { when: Lit; value: Bits }[]): Bits {
    return options.reduceRight(
      (rest, { when, value }) => this.mux(when, value, rest),
      options[options.length - 1].value,
    );
  }

  equal(a: Bits, b: Bits): Lit {
    return this.all(a.map((bit, i) => this.iff(bit, b[i])));
  }

  less(a: Bits, b: Bits, signed = false): Lit {
    return a.reduce((below, bit, i) => {
      const [x, y] = signed && i === a.length - 1 ? [b[i], bit] : [bit, b[i]];
      return this.majority(not(x), y, below);
    }, FALSE);
  }

  /** `raw` where that is at most `largest`, and else some number that is. */
  clamp(raw: Bits, largest: bigint): Bits {
    if (raw.length === 0) return raw;
    const spare = this.less(constantBits(largest, raw.length), raw);
    return [...raw.slice(0, -1), this.and(signOf(raw), not(spare))];
  }

  add(a: Bits, b: Bits, carryIn = FALSE): Bits {
    let carry = carryIn;
    return a.map((bit, i) => {
      const sum = this.xor(this.xor(bit, b[i]), carry);
      if (i < a.length - 1) carry = this.majority(bit, b[i], carry);
      return sum;
    });
  }

  subtract(a: Bits, b: Bits): Bits {
    return this.add(a, b.map(not), TRUE);
  }

  negateIf(condition: Lit, a: Bits): Bits {
    const flipped = a.map((bit) => this.xor(bit, condition));
    return this.add(flipped, resize([], a.length), condition);
  }

  multiply(a: Bits, b: Bits): Bits {
    const rows = (bits: Bits): number => bits.filter((bit) => bit !== FALSE).length;
    if (rows(a) < rows(b)) return this.multiply(b, a);
    this.source.bound('gates', (ADDER * rows(a) * rows(b)) / 2, this.at);
    return b.reduce<Bits>(
      (sum, bit, shift) => {
        if (bit === FALSE) return sum;
        const row = a.map((_, i) => (i < shift ? FALSE : this.and(a[i - shift], bit)));
        return this.add(sum, row);
      },
      resize([], a.length),
    );
  }

  /** Division that truncates, so that the remainder has the sign of `a`. */
  divide(a: Bits, b: Bits, signed: boolean): { quotient: Bits; remainder: Bits } {
    if (signed) {
      const { quotient, remainder } = this.divide(this.negateIf(signOf(a), a), this.negateIf(signOf(b), b), false);
      return {
        quotient: this.negateIf(this.xor(signOf(a), signOf(b)), quotient),
        remainder: this.negateIf(signOf(a), remainder),
      };
    }
    // The remainder is never wider than the divisor, which is often a small constant.
    const width = b.findLastIndex((bit) => bit !== FALSE) + 1;
    this.source.bound('gates', ADDER * a.length * width, this.at);
    const divisor = resize(b, width + 1);
    const quotient: Lit[] = [];
    let remainder = resize([], width);
    for (const bit of a.toReversed()) {
      const shifted = [bit, ...remainder];
      const goes = not(this.less(shifted, divisor));
      quotient.push(goes);
      remainder = this.mux(goes, this.subtract(shifted, divisor), shifted).slice(0, width);
    }
    return { quotient: quotient.reverse(), remainder: resize(remainder, a.length) };
  }

  /** Shifts by an amount of at most the width. */
  shift(a: Bits, amount: Bits, direction: '<<' | '>>', fill: Lit): Bits {
    return amount.slice(0, bitLength(BigInt(a.length))).reduce<Bits>((bits, bit, power) => {
      const distance = direction === '>>' ? 2 ** power : -(2 ** power);
      const moved = bits.map((_, i) => bits[i + distance] ?? fill);
      return this.mux(bit, moved, bits);
    }, a);
  }

  private majority(a: Lit, b: Lit, c: Lit): Lit {
    if (a === TRUE || b === TRUE) return this.or(this.and(a, b), c);
    return this.or(this.and(a, b), this.and(this.or(a, b), c));
  }
}
