// Arithmetic on words of literals, which wraps. The two operands of an operation have one width, and so has its result.
import { bitsFor } from '../../base/lists.js';
import { type Aig, FALSE, type Lit, not, TRUE } from './aig.js';

/** Least significant first. */
export type Word = readonly Lit[];

/** About the number of gates in one bit of an adder. */
const ADDER = 8;

export function wordOf(width: number, bit: (position: number) => Lit): Lit[] {
  const bits = new Array<Lit>(width);
  for (let i = 0; i < width; i++) bits[i] = bit(i);
  return bits;
}

/** The two's complement of `value`. */
export function constantWord(value: bigint, width: number): Lit[] {
  const digits = BigInt.asUintN(width, value).toString(2);
  return wordOf(width, (i) => (digits[digits.length - 1 - i] === '1' ? TRUE : FALSE));
}

export const signOf = (word: Word): Lit => word.at(-1) ?? FALSE;

/** Cuts high bits off, or adds zeros or copies of the sign. */
export function resize(word: Word, width: number, signed = false): Word {
  const fill = signed ? signOf(word) : FALSE;
  return word.length === width ? word : wordOf(width, (i) => (i < word.length ? word[i] : fill));
}

export const choose = (aig: Aig, condition: Lit, then: Word, otherwise: Word): Lit[] =>
  then.map((bit, i) => aig.ite(condition, bit, otherwise[i]));

export const equal = (aig: Aig, a: Word, b: Word): Lit => aig.all(a.map((bit, i) => aig.iff(bit, b[i])));

function majority(aig: Aig, a: Lit, b: Lit, c: Lit): Lit {
  const both = aig.and(a, b);
  return aig.or(both, a === TRUE || b === TRUE ? c : aig.and(aig.or(a, b), c));
}

export function less(aig: Aig, a: Word, b: Word, signed = false): Lit {
  return a.reduce((below, bit, i) => {
    const [x, y] = signed && i === a.length - 1 ? [b[i], bit] : [bit, b[i]];
    return majority(aig, not(x), y, below);
  }, FALSE);
}

export function add(aig: Aig, a: Word, b: Word, carry = FALSE): Lit[] {
  return a.map((bit, i) => {
    const sum = aig.xor(aig.xor(bit, b[i]), carry);
    if (i < a.length - 1) carry = majority(aig, bit, b[i], carry);
    return sum;
  });
}

export const subtract = (aig: Aig, a: Word, b: Word): Lit[] => add(aig, a, b.map(not), TRUE);

export function negateIf(aig: Aig, condition: Lit, word: Word): Lit[] {
  const flipped = word.map((bit) => aig.xor(bit, condition));
  return add(aig, flipped, resize([], word.length), condition);
}

/** Told roughly how many gates an array of adders takes before it is built, so that it can refuse at once. */
export type SizeCheck = (gates: number) => void;

const rowsOf = (word: Word): number => word.filter((bit) => bit !== FALSE).length;

export function multiply(aig: Aig, a: Word, b: Word, checkSize: SizeCheck): Lit[] {
  if (rowsOf(a) < rowsOf(b)) return multiply(aig, b, a, checkSize);
  checkSize((ADDER * rowsOf(a) * rowsOf(b)) / 2);
  const product = constantWord(0n, a.length);
  b.forEach((bit, shift) => {
    if (bit === FALSE) return;
    const row = a.slice(0, a.length - shift).map((other) => aig.and(other, bit));
    add(aig, product.slice(shift), row).forEach((sum, i) => (product[shift + i] = sum));
  });
  return product;
}

export interface Division {
  quotient: Word;
  remainder: Word;
}

/** Rounds towards zero, so that the remainder has the sign of `a`. The result for a divisor of zero is arbitrary. */
export function divide(aig: Aig, a: Word, b: Word, signed: boolean, checkSize: SizeCheck): Division {
  if (signed) {
    const [dividend, divisor] = [a, b].map((word) => negateIf(aig, signOf(word), word));
    const { quotient, remainder } = divide(aig, dividend, divisor, false, checkSize);
    return {
      quotient: negateIf(aig, aig.xor(signOf(a), signOf(b)), quotient),
      remainder: negateIf(aig, signOf(a), remainder),
    };
  }
  // The remainder is never wider than the divisor, which is often a small constant.
  const width = b.findLastIndex((bit) => bit !== FALSE) + 1;
  checkSize(ADDER * a.length * width);
  const divisor = resize(b, width + 1);
  const quotient: Lit[] = [];
  let remainder = resize([], width);
  for (const bit of a.toReversed()) {
    const shifted = [bit, ...remainder];
    const goes = not(less(aig, shifted, divisor));
    quotient.push(goes);
    remainder = choose(aig, goes, subtract(aig, shifted, divisor), shifted).slice(0, width);
  }
  return { quotient: quotient.reverse(), remainder: resize(remainder, a.length) };
}

/** The exponent is unsigned, and may have any width. */
export function power(aig: Aig, base: Word, exponent: Word, checkSize: SizeCheck): Word {
  let result = constantWord(1n, base.length);
  for (const bit of exponent.toReversed()) {
    result = multiply(aig, result, result, checkSize);
    if (bit !== FALSE) result = choose(aig, bit, multiply(aig, result, base, checkSize), result);
  }
  return result;
}

/** `width` bits of a word from position `start` on, with `fill` beyond either end. A shift to the right is one. */
export function extract(aig: Aig, word: Word, start: Word, signed: boolean, width: number, fill: Lit): Lit[] {
  const levels = bitsFor(Math.max(word.length, width));
  const offset = resize(start, Math.max(start.length, levels) + 1, signed);
  const negative = signOf(offset);
  const inReach = aig.all(offset.slice(levels).map((bit) => aig.iff(bit, negative)));
  // Large steps come first, so that each level needs only the bits that the smaller steps can still reach.
  let window = wordOf(width + 2 ** levels - 1, (i) =>
    aig.ite(negative, word[i - 2 ** levels] ?? fill, word[i] ?? fill),
  );
  for (let level = levels - 1; level >= 0; level--) {
    window = choose(aig, offset[level], window.slice(2 ** level), window);
  }
  return window.map((bit) => aig.ite(inReach, bit, fill));
}

export const shiftLeft = (aig: Aig, word: Word, distance: Word): Lit[] =>
  extract(aig, word.toReversed(), distance, false, word.length, FALSE).reverse();
