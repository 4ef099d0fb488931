import { InputError } from '../base/errors.js';
import { checkGates, checkLimit, LIMITS } from '../frontend/formats/limits.js';
import { not, type Lit } from '../model/circuit/aig.js';
import { add, choose, constantWord, equal, less, multiply, subtract } from '../model/circuit/words.js';
import type { Board, Step } from './board.js';
import type { Operand, Register, Word } from './word.js';

export function misuse(message: string): never {
  throw new InputError('usage', message);
}

export function checkRange(what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  misuse(`${what} must be a whole number from ${least} to ${most}, not ${String(value)}.`);
}

export function constantBits(value: number | bigint, width: number): Lit[] {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    misuse(`Expected a word, a bigint or a whole number below 2^53, not ${String(value)}.`);
  }
  const exact = BigInt(value);
  if (BigInt.asUintN(width, exact) !== exact) misuse(`${exact} does not fit in an unsigned word of width ${width}.`);
  return constantWord(exact, width);
}

/** The step that made `word`, which must be on this board. */
export function stepOf(word: unknown, board: Board): Step {
  if (!(word instanceof Wires)) return misuse('Expected a word. "constant" makes one from a number.');
  return word.board === board ? word.step : misuse('This word belongs to another CircuitBuilder.');
}

/** A word as literals of a graph. */
export class Wires implements Word {
  constructor(
    readonly board: Board,
    readonly step: Step,
  ) {}

  get width(): number {
    return this.step.bits.length;
  }

  not(): Word {
    return this.derive([], (_, bits) => bits.map(not));
  }

  and(other: Operand): Word {
    return this.pairwise('and', other);
  }

  or(other: Operand): Word {
    return this.pairwise('or', other);
  }

  xor(other: Operand): Word {
    return this.pairwise('xor', other);
  }

  add(other: Operand): Word {
    return this.derive([this.match(other)], (aig, a, b) => add(aig, a, b));
  }

  sub(other: Operand): Word {
    return this.derive([this.match(other)], subtract);
  }

  mul(other: Operand): Word {
    return this.derive([this.match(other)], (aig, a, b) => multiply(aig, a, b, checkGates));
  }

  eq(other: Operand): Word {
    return this.derive([this.match(other)], (aig, a, b) => [equal(aig, a, b)]);
  }

  lt(other: Operand): Word {
    return this.derive([this.match(other)], (aig, a, b) => [less(aig, a, b)]);
  }

  select(then: Operand, otherwise: Operand): Word {
    if (this.width !== 1) misuse(`A condition must have width 1, not ${this.width}.`);
    const shape = new Wires(this.board, stepOf(then instanceof Wires ? then : otherwise, this.board));
    return this.derive([shape.match(then), shape.match(otherwise)], (aig, [condition], a, b) =>
      choose(aig, condition, a, b),
    );
  }

  bit(index: number): Word {
    return this.slice(index, index);
  }

  slice(high: number, low: number): Word {
    checkRange('An index', high, 0, this.width - 1);
    checkRange("A slice's low index", low, 0, high);
    return this.derive([], (_, bits) => bits.slice(low, high + 1));
  }

  concat(low: Word): Word {
    const step = stepOf(low, this.board);
    checkLimit(step.bits.length + this.width, LIMITS.signals, 'bits in a word');
    return this.derive([step], (_, above, below) => [...below, ...above]);
  }

  /** An operand that must be as wide as this word. Nothing is widened or cut silently. */
  protected match(other: Operand): Step {
    if (typeof other !== 'object') return this.board.leaf(constantBits(other, this.width));
    const step = stepOf(other, this.board);
    return step.bits.length === this.width ? step : misuse(`The widths differ: ${this.width} and ${step.bits.length}.`);
  }

  private pairwise(gate: 'and' | 'or' | 'xor', other: Operand): Word {
    return this.derive([this.match(other)], (aig, a, b) => a.map((bit, i) => aig[gate](bit, b[i])));
  }

  private derive(others: Step[], make: NonNullable<Step['make']>): Word {
    return new Wires(this.board, this.board.derive([this.step, ...others], make));
  }
}

export class Latches extends Wires implements Register {
  nextStep?: Step;

  constructor(
    board: Board,
    step: Step,
    readonly name: string,
  ) {
    super(board, step);
  }

  next(value: Operand): void {
    if (this.nextStep) misuse(`The register "${this.name}" already has a next value.`);
    this.nextStep = this.match(value);
  }
}
