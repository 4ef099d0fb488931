import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import {
  add,
  divide,
  extract,
  less,
  multiply,
  negateIf,
  resize,
  shiftLeft,
  signOf,
  subtract,
  type Word,
} from '../../../model/circuit/words.js';
import { fails } from './failures.js';
import { bitLength, integerOf, type Term } from './flat.js';
import { exactly, greatest, type Integer, least } from './integers.js';
import { ALLOCATION } from './limits.js';
import type { Arithmetic, Logical, Operator } from './syntax.js';
import type { Type } from './types.js';
import { as, litOf, number, truth, type Value, type Values, type Vector } from './values.js';

/** The operators that take the values of their arguments and nothing more. */
export type PlainOperator = Exclude<Operator, 'next' | 'case' | 'union' | '..' | 'in' | 'sizeof'>;

/** Builds the gates of each operator. The arguments have passed type checking. */
export class Operators {
  constructor(private readonly values: Values) {}

  /** `type` is that of the result. */
  apply(op: PlainOperator, term: Term, args: Value[], type: Type): Value {
    const { values } = this;
    const [a, b] = args;
    if (type.kind === 'boolean' && (op === '&' || op === '|' || op === '->')) return this.connect(op, a, b);
    if (op === '=' || op === '!=') {
      const same = values.equal(a, b);
      return op === '=' ? same : truth(not(litOf(same)), same.failure);
    }
    if (op === 'index') return this.index(a, b, term.at);
    if (op === 'WRITE') return this.write(a, b, args[2], term.at);
    const result = values.after(args, this.compute(op, term, args));
    switch (op) {
      case '/':
      case 'mod':
        return values.failing(result, this.isZero(b), () => 'Division by zero', term.at);
      case '<<':
      case '>>': {
        const { length } = as('vector', a).bits;
        return this.within(result, b, 0n, BigInt(length), 'The amount of this shift', term.at);
      }
      case 'swconst':
      case 'uwconst': {
        const size = 1n << integerOf(term.args[1]);
        const min = op === 'swconst' ? -size / 2n : 0n;
        return this.within(result, a, min, min + size - 1n, 'The integer that is made a word', term.at);
      }
      default:
        return result;
    }
  }

  /** A connective does not fail while one sound operand decides it, so `n != 0 & 8 / n > 1` is safe. */
  private connect(op: '&' | '|' | '->', a: Value, b: Value): Value {
    const { logic, failures } = this.values;
    // All three are a conjunction, with some signs changed.
    const x = op === '|' ? not(litOf(a)) : litOf(a);
    const y = op === '&' ? litOf(b) : not(litOf(b));
    const lit = op === '&' ? logic.and(x, y) : not(logic.and(x, y));
    if (!a.failure && !b.failure) return truth(lit);
    const parts = [
      { when: logic.or(y, fails(b)), failure: a.failure },
      { when: logic.or(x, fails(a)), failure: b.failure },
    ];
    return truth(lit, failures.guarded(parts));
  }

  private index(array: Value, subscript: Value, at: number): Value {
    const { values } = this;
    const { min, items } = as('list', array);
    const index = values.integer(subscript);
    const max = min + items.length - 1;
    const first = Number(least(greatest(index.min, BigInt(min)), BigInt(max)));
    const last = Number(greatest(least(index.max, BigInt(max)), BigInt(first)));
    const sound = not(fails(subscript));
    const arms = items.slice(first - min, last - min + 1).map((value, i) => ({
      when: values.logic.and(sound, values.integers.equal(index, exactly(BigInt(first + i)))),
      value,
    }));
    const element = values.after([array, subscript], values.oneOf(arms));
    return this.within(element, subscript, BigInt(min), BigInt(max), 'The index', at);
  }

  private write(array: Value, subscript: Value, element: Value, at: number): Value {
    const { values } = this;
    const { min, items } = as('list', array);
    const index = values.integer(subscript);
    values.logic.spend(ALLOCATION * items.length);
    const written = items.map((item, i) =>
      this.either(values.integers.equal(index, exactly(BigInt(min + i))), element, item),
    );
    const result = values.after([array, subscript], { kind: 'list', min, items: written });
    return this.within(result, subscript, BigInt(min), BigInt(min + items.length - 1), 'The index', at);
  }

  /** `result`, made an error unless `operand` is from `min` to `max`. */
  private within(result: Value, operand: Value, min: bigint, max: bigint, what: string, at: number): Value {
    const { values } = this;
    const inside = values.integers.between(values.integer(operand), min, max);
    return values.failing(result, not(inside), () => `${what} is outside ${min}..${max}`, at);
  }

  private compute(op: Exclude<PlainOperator, '=' | '!=' | 'index' | 'WRITE'>, term: Term, args: Value[]): Value {
    const { values } = this;
    const { logic, integers } = values;
    const [a, b] = args;
    switch (op) {
      case '<':
        return truth(this.less(a, b));
      case '>':
        return truth(this.less(b, a));
      case '<=':
        return truth(not(this.less(b, a)));
      case '>=':
        return truth(not(this.less(a, b)));
      case 'min':
        return this.either(this.less(a, b), a, b);
      case 'max':
        return this.either(this.less(a, b), b, a);
      case 'negate':
        return this.negate(a);
      case 'abs':
        return this.either(integers.less(values.integer(a), exactly(0n)), this.negate(a), a);
      case '+':
      case '-':
      case '*':
      case '/':
      case 'mod':
        if (a.kind === 'vector') return word(a, this.wordArithmetic(op, a, as('vector', b).bits));
        return number(this.arithmetic(op, values.integer(a), values.integer(b)));
      case 'count':
        return number(args.map((arg) => values.integer(arg)).reduce((sum, one) => integers.add(sum, one)));
      case 'floor':
      case 'toint':
        return number(values.integer(a));
      case 'bool':
        return truth(not(this.isZero(a)));
      case 'swconst':
      case 'uwconst': {
        const bits = integers.bitsFrom(values.integer(a), 0n, Number(integerOf(term.args[1])));
        return { kind: 'vector', bits, signed: op === 'swconst' };
      }
      case '&':
      case '|':
      case 'xor':
      case 'xnor':
      case '->':
      case '<->': {
        const [x, y] = [as('vector', a), as('vector', b)];
        return word(
          x,
          x.bits.map((bit, i) => GATES[op](logic, bit, y.bits[i])),
        );
      }
      default:
        return this.rearrange(op, term, as('vector', a), b);
    }
  }

  /** The operators that only move, flip or reinterpret the bits of a word. */
  private rearrange(op: PlainOperator, term: Term, a: Vector, b: Value): Vector {
    const { logic, integers } = this.values;
    const { bits } = a;
    const constant = (position: number): number => Number(integerOf(term.args[position]));
    const fill = a.signed ? signOf(bits) : FALSE;
    switch (op) {
      case '!':
        return word(a, bits.map(not));
      case '<<':
      case '>>': {
        const amount = integers.bitsFrom(this.values.integer(b), 0n, bitLength(BigInt(bits.length)));
        return word(
          a,
          op === '<<' ? shiftLeft(logic, bits, amount) : extract(logic, bits, amount, false, bits.length, fill),
        );
      }
      case '::':
        return { kind: 'vector', bits: [...as('vector', b).bits, ...bits] };
      case 'slice':
        return { kind: 'vector', bits: bits.slice(constant(2), constant(1) + 1) };
      case 'extend':
        return word(a, resize(bits, bits.length + constant(1), a.signed));
      case 'resize':
        // A signed word keeps its sign even when it is cut short.
        return word(a, a.signed ? [...resize(bits, constant(1) - 1, true), fill] : resize(bits, constant(1)));
      default:
        return { kind: 'vector', bits, signed: op === 'signed' };
    }
  }

  private wordArithmetic(op: Arithmetic, { bits, signed = false }: Vector, b: Word): Word {
    const { logic } = this.values;
    if (op === '+') return add(logic, bits, b);
    if (op === '-') return subtract(logic, bits, b);
    if (op === '*') return multiply(logic, bits, b, logic.checkSize);
    return divide(logic, bits, b, signed, logic.checkSize)[op === '/' ? 'quotient' : 'remainder'];
  }

  private arithmetic(op: Arithmetic, a: Integer, b: Integer): Integer {
    const { integers } = this.values;
    if (op === '+') return integers.add(a, b);
    if (op === '-') return integers.add(a, integers.negate(b));
    if (op === '*') return integers.multiply(a, b);
    return integers.divide(a, b, op === '/' ? 'quotient' : 'remainder');
  }

  private negate(a: Value): Value {
    const { values } = this;
    if (a.kind === 'vector') return word(a, negateIf(values.logic, TRUE, a.bits));
    return number(values.integers.negate(values.integer(a)));
  }

  private less(a: Value, b: Value): Lit {
    const { values } = this;
    if (a.kind === 'vector') return less(values.logic, a.bits, as('vector', b).bits, a.signed);
    return values.integers.less(values.integer(a), values.integer(b));
  }

  private isZero(a: Value): Lit {
    return this.values.integers.equal(this.values.integer(a), exactly(0n));
  }

  private either(when: Lit, then: Value, otherwise: Value): Value {
    return this.values.oneOf([
      { when, value: then },
      { when: not(when), value: otherwise },
    ]);
  }
}

/** Other bits, of the same signedness. */
const word = ({ signed }: Vector, bits: Word): Vector => ({ kind: 'vector', bits, signed });

const GATES: Record<Logical, (logic: Values['logic'], a: Lit, b: Lit) => Lit> = {
  '&': (logic, a, b) => logic.and(a, b),
  '|': (logic, a, b) => logic.or(a, b),
  '->': (logic, a, b) => logic.or(not(a), b),
  xor: (logic, a, b) => logic.xor(a, b),
  xnor: (logic, a, b) => logic.iff(a, b),
  '<->': (logic, a, b) => logic.iff(a, b),
};
