import { bitsFor } from '../../base/lists.js';
import { FALSE, not, TRUE, type Aig, type Lit } from '../../model/aig.js';
import { checkLimit, LIMITS } from '../limits.js';

/** Least significant bit first. The two operands of an operation have one width, and so has its result. */
export type Word = Lit[];

export function resize(word: Word, width: number, signed: boolean): Word {
  const fill = signed ? (word.at(-1) ?? FALSE) : FALSE;
  return Array.from({ length: width }, (_, i) => word[i] ?? fill);
}

export const choose = (aig: Aig, condition: Lit, then: Word, otherwise: Word): Word =>
  then.map((bit, i) => aig.ite(condition, bit, otherwise[i]));

export const equal = (aig: Aig, a: Word, b: Word): Lit => aig.all(a.map((bit, i) => aig.iff(bit, b[i])));

export function less(aig: Aig, a: Word, b: Word, signed: boolean): Lit {
  return a.reduce((below, bit, i) => {
    const [x, y] = signed && i === a.length - 1 ? [b[i], bit] : [bit, b[i]];
    return aig.or(aig.and(not(x), y), aig.and(aig.or(not(x), y), below));
  }, FALSE);
}

export function add(aig: Aig, a: Word, b: Word, carry = FALSE): Word {
  return a.map((bit, i) => {
    const sum = aig.xor(aig.xor(bit, b[i]), carry);
    carry = aig.or(aig.and(bit, b[i]), aig.and(aig.or(bit, b[i]), carry));
    return sum;
  });
}

export const subtract = (aig: Aig, a: Word, b: Word): Word => add(aig, a, b.map(not), TRUE);

export function negateIf(aig: Aig, condition: Lit, word: Word): Word {
  const flipped = word.map((bit) => aig.xor(bit, condition));
  return add(aig, flipped, resize([], word.length, false), condition);
}

/** Refuses at once an array of adders that would pass the limit anyway. Each row has a few gates per bit. */
function checkSize(width: number, rows: Word): void {
  checkLimit(
    width * rows.filter((bit) => bit !== FALSE).length,
    LIMITS.gates / 4,
    'bit pairs in a product or quotient',
  );
}

export function multiply(aig: Aig, a: Word, b: Word): Word {
  checkSize(a.length, b);
  const product = resize([], a.length, false);
  b.forEach((bit, shift) => {
    if (bit === FALSE) return;
    const row = a.slice(0, a.length - shift).map((other) => aig.and(other, bit));
    add(aig, product.slice(shift), row).forEach((sum, i) => (product[shift + i] = sum));
  });
  return product;
}

/** Rounds towards zero. The result for a divisor of zero is arbitrary. */
export function divide(aig: Aig, a: Word, b: Word, signed: boolean): { quotient: Word; remainder: Word } {
  checkSize(a.length, a);
  const [aNegative, bNegative] = [a, b].map((word) => (signed ? word[word.length - 1] : FALSE));
  const dividend = negateIf(aig, aNegative, a);
  const divisor = [...negateIf(aig, bNegative, b), FALSE];
  const quotient = resize([], a.length, false);
  let remainder = [...quotient];
  for (let i = a.length - 1; i >= 0; i--) {
    const shifted = [dividend[i], ...remainder];
    quotient[i] = not(less(aig, shifted, divisor, false));
    remainder = choose(aig, quotient[i], subtract(aig, shifted, divisor), shifted).slice(0, -1);
  }
  return {
    quotient: negateIf(aig, aig.xor(aNegative, bNegative), quotient),
    remainder: negateIf(aig, aNegative, remainder),
  };
}

/** The exponent is unsigned, and may have any width. */
export function power(aig: Aig, base: Word, exponent: Word): Word {
  let result = resize([TRUE], base.length, false);
  for (const bit of exponent.toReversed()) {
    result = multiply(aig, result, result);
    if (bit !== FALSE) result = choose(aig, bit, multiply(aig, result, base), result);
  }
  return result;
}

/** `width` bits of a word from position `start` on, with `fill` beyond either end. */
export function select(aig: Aig, word: Word, start: Word, signed: boolean, width: number, fill: Lit): Word {
  const levels = bitsFor(Math.max(word.length, width));
  const offset = resize(start, Math.max(start.length, levels) + 1, signed);
  const negative = offset[offset.length - 1];
  const inReach = aig.all(offset.slice(levels).map((bit) => aig.iff(bit, negative)));
  // Large steps come first, so that each level needs only the bits that the smaller steps can still reach.
  let window = Array.from({ length: width + 2 ** levels - 1 }, (_, i) =>
    aig.ite(negative, word[i - 2 ** levels] ?? fill, word[i] ?? fill),
  );
  for (let level = levels - 1; level >= 0; level--) {
    window = choose(aig, offset[level], window.slice(2 ** level), window);
  }
  return window.map((bit) => aig.ite(inReach, bit, fill));
}
