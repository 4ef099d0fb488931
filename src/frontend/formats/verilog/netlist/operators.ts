import { FALSE, not, TRUE, type Aig, type Lit } from '../../../../model/circuit/aig.js';
import {
  add,
  choose,
  divide,
  equal,
  extract,
  less,
  multiply,
  negateIf,
  power,
} from '../../../../model/circuit/words.js';
import {
  resize,
  shiftLeft,
  signOf,
  subtract,
  wordOf,
  type SizeCheck,
  type Word,
} from '../../../../model/circuit/words.js';
import { checkLimit, LIMITS } from '../../limits.js';
import type { Netlist } from './netlist.js';

/** The inputs of one of Yosys's operator cells. */
export interface Operands {
  aig: Netlist;
  a: Word;
  b: Word;
  /** The condition of a multiplexer. */
  s: Word;
  aSigned: boolean;
  bSigned: boolean;
  /** Of the result. A result of another width is cut, or filled with zeros. */
  width: number;
  /** A fresh `x` as wide as the result. */
  undefinedBy(cause: string): Word;
}

type Operator = (operands: Operands) => Word;

const checkSize: SizeCheck = (gates) => checkLimit(gates, LIMITS.gates, 'gates in a product or quotient');

const extended = ({ a, width, aSigned }: Operands): Word => resize(a, width, aSigned);

/** An operator whose low bits depend only on the operands' low bits. */
const modular =
  (operate: (aig: Aig, a: Word, b: Word) => Word): Operator =>
  ({ aig, a, b, aSigned, bSigned, width }) =>
    operate(aig, resize(a, width, aSigned && bSigned), resize(b, width, aSigned && bSigned));

const bitwise = (gate: 'and' | 'or' | 'xor' | 'iff'): Operator =>
  modular((aig, a, b) => a.map((bit, i) => aig[gate](bit, b[i])));

const comparison =
  (compare: (aig: Aig, a: Word, b: Word, signed: boolean) => Lit): Operator =>
  ({ aig, a, b, aSigned, bSigned }) => {
    const [width, signed] = [Math.max(a.length, b.length), aSigned && bSigned];
    return [compare(aig, resize(a, width, signed), resize(b, width, signed), signed)];
  };

const division =
  (part: 'quotient' | 'remainder'): Operator =>
  ({ aig, a, b, aSigned, bSigned, width, undefinedBy }) => {
    const [size, signed] = [Math.max(a.length, b.length, width), aSigned && bSigned];
    const result = divide(aig, resize(a, size, signed), resize(b, size, signed), signed, checkSize)[part];
    return choose(aig, aig.guard(not(aig.any(b))), undefinedBy('division by zero'), result.slice(0, width));
  };

const parity = ({ aig, a }: Operands): Lit => a.reduce((sum, bit) => aig.xor(sum, bit), FALSE);

const leftShift: Operator = (operands) => shiftLeft(operands.aig, extended(operands), operands.b);

const rightShift = ({ aig, a, b, aSigned, width }: Operands, signedDistance: boolean, fill: Lit): Word =>
  extract(aig, resize(a, Math.max(a.length, width), aSigned), b, signedDistance, width, fill);

/** `a[b +: width]`. */
const partSelect: Operator = ({ aig, a, b, bSigned, width, undefinedBy }) => {
  const inRange = extract(aig, resize([TRUE], a.length, true), b, bSigned, width, FALSE);
  const beyond = undefinedBy('out-of-range select');
  return extract(aig, a, b, bSigned, width, FALSE).map((bit, i) => aig.ite(aig.guard(not(inRange[i])), beyond[i], bit));
};

const raise: Operator = ({ aig, a, b, aSigned, bSigned, width, undefinedBy }) => {
  const base = resize(a, Math.max(a.length, width), aSigned);
  const result = power(aig, base.slice(0, width), b, checkSize);
  if (!bSigned) return result;
  // Under a negative exponent, 1 and -1 go by its parity, 0 gives x and everything else rounds to 0.
  const isOne = equal(aig, base, resize([TRUE], base.length));
  const isUnit = aig.or(isOne, aSigned ? aig.all(base) : FALSE);
  const inverse = result.map((bit) => aig.and(isUnit, bit));
  return choose(aig, b[b.length - 1], choose(aig, aig.any(a), inverse, undefinedBy('negative power of zero')), result);
};

/** `a[s]`, where `a` is words of the result's width. */
const selectWord: Operator = ({ aig, a, s, width }) =>
  s.reduce((words, bit) => {
    const half = wordOf(words.length / 2, (i) => words[i + width * Math.floor(i / width)]);
    const other = wordOf(words.length / 2, (i) => words[i + width * (Math.floor(i / width) + 1)]);
    return choose(aig, bit, other, half);
  }, a);

/** Word `s` of the result is `a`, and the others are zero. */
const spreadWord: Operator = ({ aig, a, s }) => {
  const hits = s.reduceRight((rows, bit) => rows.flatMap((row) => [aig.and(row, not(bit)), aig.and(row, bit)]), [TRUE]);
  return wordOf(hits.length * a.length, (i) => aig.and(hits[Math.floor(i / a.length)], a[i % a.length]));
};

const equals = comparison(equal);
const differs = comparison((aig, a, b) => not(equal(aig, a, b)));
const isNonZero: Operator = ({ aig, a }) => [aig.any(a)];

/** The operator cells that Yosys makes of Verilog and Liberty, by type. */
export const OPERATORS = new Map<string, Operator>(
  Object.entries<Operator>({
    $pos: extended,
    $buf: extended,
    $not: (operands) => extended(operands).map(not),
    $neg: (operands) => negateIf(operands.aig, TRUE, extended(operands)),
    $and: bitwise('and'),
    $or: bitwise('or'),
    $xor: bitwise('xor'),
    $xnor: bitwise('iff'),
    $reduce_and: ({ aig, a }) => [aig.all(a)],
    $reduce_or: isNonZero,
    $reduce_bool: isNonZero,
    $reduce_xor: (operands) => [parity(operands)],
    $reduce_xnor: (operands) => [not(parity(operands))],
    $logic_not: ({ aig, a }) => [not(aig.any(a))],
    $logic_and: ({ aig, a, b }) => [aig.and(aig.any(a), aig.any(b))],
    $logic_or: ({ aig, a, b }) => [aig.or(aig.any(a), aig.any(b))],
    $eq: equals,
    $eqx: equals,
    $ne: differs,
    $nex: differs,
    $lt: comparison(less),
    $gt: comparison((aig, a, b, signed) => less(aig, b, a, signed)),
    $le: comparison((aig, a, b, signed) => not(less(aig, b, a, signed))),
    $ge: comparison((aig, a, b, signed) => not(less(aig, a, b, signed))),
    $add: modular(add),
    $sub: modular(subtract),
    $mul: modular((aig, a, b) => multiply(aig, a, b, checkSize)),
    $div: division('quotient'),
    $mod: division('remainder'),
    $pow: raise,
    $shl: leftShift,
    $sshl: leftShift,
    $shr: (operands) => rightShift(operands, false, FALSE),
    $sshr: (operands) => rightShift(operands, false, operands.aSigned ? signOf(operands.a) : FALSE),
    $shift: (operands) => rightShift(operands, operands.bSigned, FALSE),
    $shiftx: partSelect,
    $mux: ({ aig, a, b, s }) => choose(aig, s[0], b, a),
    $bwmux: ({ aig, a, b, s }) => s.map((bit, i) => aig.ite(bit, b[i], a[i])),
    $bmux: selectWord,
    $demux: spreadWord,
    $_BUF_: extended,
    $_NOT_: ({ a }) => a.map(not),
    $_AND_: bitwise('and'),
    $_OR_: bitwise('or'),
    $_XOR_: bitwise('xor'),
    $_MUX_: ({ aig, a, b, s }) => choose(aig, s[0], b, a),
    $anyseq: ({ undefinedBy }) => undefinedBy('anyseq'),
  }),
);
