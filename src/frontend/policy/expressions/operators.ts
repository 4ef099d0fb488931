// Verilog's operators on unsigned values, with its rules of width.
import { type Aig, FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import * as words from '../../../model/circuit/words.js';
import type { Word } from '../../../model/circuit/words.js';
import { checkGates } from '../../formats/limits.js';

/** A value whose logic is built on demand, since its context decides how wide its arithmetic is. */
export interface Operand {
  /** Its width by itself. */
  width: number;
  constant: boolean;
  /** Its bits in a context of this width, which is no less than its own. */
  at(width: number): Word;
}

export const bitsOf = (operand: Operand): Word => operand.at(operand.width);

/** A value that no context changes, other than by adding zeros. */
export function selfDetermined(width: number, from: readonly Operand[] | 'signals', build: () => Word): Operand {
  let bits: Word | undefined;
  const constant = from !== 'signals' && from.every((operand) => operand.constant);
  return { width, constant, at: (wanted) => words.resize((bits ??= build()), wanted) };
}

export const flag = (from: readonly Operand[], build: () => Lit): Operand => selfDetermined(1, from, () => [build()]);

/** A value that is computed at its context's width. `sized` decide its own width. */
function contextDetermined(sized: Operand[], others: Operand[], build: (...sized: Word[]) => Word): Operand {
  return {
    width: Math.max(...sized.map(({ width }) => width)),
    constant: [...sized, ...others].every(({ constant }) => constant),
    at: (width) => build(...sized.map((operand) => operand.at(width))),
  };
}

export const truthOf = (aig: Aig, operand: Operand): Lit => aig.any(bitsOf(operand));

const bitwise =
  (gate: 'and' | 'or' | 'xor' | 'iff') =>
  (aig: Aig, a: Word, b: Word): Word =>
    a.map((bit, i) => aig[gate](bit, b[i]));

/** Verilog's `x` for a divisor of zero is 0 here. */
const division =
  (part: keyof words.Division) =>
  (aig: Aig, a: Word, b: Word): Word =>
    words.divide(aig, a, b, false, checkGates)[part].map((bit) => aig.and(aig.any(b), bit));

const shiftRight = (aig: Aig, a: Word, b: Word): Word => words.extract(aig, a, b, false, a.length, FALSE);

type Table<Argument, Result> = Partial<Record<string, (aig: Aig, a: Argument, b: Argument) => Result>>;

const ARITHMETIC: Table<Word, Word> = {
  '+': words.add,
  '-': words.subtract,
  '*': (aig, a, b) => words.multiply(aig, a, b, checkGates),
  '/': division('quotient'),
  '%': division('remainder'),
  '&': bitwise('and'),
  '|': bitwise('or'),
  '^': bitwise('xor'),
  '~^': bitwise('iff'),
  '^~': bitwise('iff'),
};

/** The right operand of these keeps its own width. */
const SHIFTS: Table<Word, Word> = {
  '<<': words.shiftLeft,
  '<<<': words.shiftLeft,
  '>>': shiftRight,
  '>>>': shiftRight,
  '**': (aig, a, b) => words.power(aig, a, b, checkGates),
};

const COMPARISONS: Table<Word, Lit> = {
  '==': words.equal,
  '===': words.equal,
  '!=': (aig, a, b) => not(words.equal(aig, a, b)),
  '!==': (aig, a, b) => not(words.equal(aig, a, b)),
  '<': words.less,
  '>': (aig, a, b) => words.less(aig, b, a),
  '<=': (aig, a, b) => not(words.less(aig, b, a)),
  '>=': (aig, a, b) => not(words.less(aig, a, b)),
};

const LOGIC: Table<Lit, Lit> = {
  '&&': (aig, a, b) => aig.and(a, b),
  '||': (aig, a, b) => aig.or(a, b),
  '->': (aig, a, b) => aig.or(not(a), b),
  '<->': (aig, a, b) => aig.iff(a, b),
};

export function binary(aig: Aig, operator: string, left: Operand, right: Operand): Operand {
  const [arithmetic, shift, comparison, logic] = [
    ARITHMETIC[operator],
    SHIFTS[operator],
    COMPARISONS[operator],
    LOGIC[operator],
  ];
  const width = Math.max(left.width, right.width);
  if (arithmetic) return contextDetermined([left, right], [], (a, b) => arithmetic(aig, a, b));
  if (shift) return contextDetermined([left], [right], (a) => shift(aig, a, bitsOf(right)));
  if (comparison) return flag([left, right], () => comparison(aig, left.at(width), right.at(width)));
  if (logic) return flag([left, right], () => logic(aig, truthOf(aig, left), truthOf(aig, right)));
  throw new Error(`"${operator}" is no binary operator`);
}

export function unary(aig: Aig, operator: string, operand: Operand): Operand {
  if (operator === '+') return operand;
  if (operator === '-') return contextDetermined([operand], [], (a) => words.negateIf(aig, TRUE, a));
  if (operator === '~') return contextDetermined([operand], [], (a) => a.map(not));
  const gate = operator.includes('&') ? 'and' : operator.includes('^') ? 'xor' : 'or';
  const negated = Number(/[!~]/.test(operator));
  return flag([operand], () => bitsOf(operand).reduce((a, b) => aig[gate](a, b), Number(gate === 'and')) ^ negated);
}

export const choice = (aig: Aig, condition: Operand, then: Operand, otherwise: Operand): Operand =>
  contextDetermined([then, otherwise], [condition], (a, b) => words.choose(aig, truthOf(aig, condition), a, b));

/** The first item is the most significant. */
export const concatenation = (items: readonly Operand[]): Operand =>
  selfDetermined(
    items.reduce((sum, { width }) => sum + width, 0),
    items,
    () => items.toReversed().flatMap(bitsOf),
  );

export const constant = (value: bigint, width: number): Operand =>
  selfDetermined(width, [], () => words.constantWord(value, width));

/** The value in the option whose key equals `index`, or 0 if there is none. */
export function lookUpTable(aig: Aig, index: Operand, options: readonly [key: number, value: Operand][]): Operand {
  const width = options.reduce((widest, [, value]) => Math.max(widest, value.width), 1);
  return selfDetermined(width, [index, ...options.map(([, value]) => value)], () =>
    options.reduce<Word>(
      (sum, [key, value]) => {
        const chosen = truthOf(aig, binary(aig, '==', index, constant(BigInt(key), 32)));
        return value.at(width).map((bit, i) => aig.or(sum[i], aig.and(chosen, bit)));
      },
      words.resize([], width),
    ),
  );
}
