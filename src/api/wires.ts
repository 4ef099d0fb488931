import { InputError } from '../base/errors.js';
import { checkGates, checkLimit, LIMITS } from '../frontend/formats/limits.js';
import { not, type Aig, type Lit } from '../model/circuit/aig.js';
import { add, choose, constantWord, equal, less, multiply, subtract } from '../model/circuit/words.js';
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

/** The bits of `word`, which must belong to the circuit of `aig`. */
export function bitsOf(word: unknown, aig: Aig): Lit[] {
  if (!(word instanceof Wires)) return misuse('Expected a word. "constant" makes one from a number.');
  return word.aig === aig ? word.bits : misuse('This word belongs to another CircuitBuilder.');
}

/** A word as literals of a graph, least significant first. */
export class Wires implements Word {
  constructor(
    readonly aig: Aig,
    readonly bits: Lit[],
  ) {}

  get width(): number {
    return this.bits.length;
  }

  not(): Word {
    return this.from(this.bits.map(not));
  }

  and(other: Operand): Word {
    return this.from(this.pairwise('and', other));
  }

  or(other: Operand): Word {
    return this.from(this.pairwise('or', other));
  }

  xor(other: Operand): Word {
    return this.from(this.pairwise('xor', other));
  }

  add(other: Operand): Word {
    return this.from(add(this.aig, this.bits, this.match(other)));
  }

  sub(other: Operand): Word {
    return this.from(subtract(this.aig, this.bits, this.match(other)));
  }

  mul(other: Operand): Word {
    return this.from(multiply(this.aig, this.bits, this.match(other), checkGates));
  }

  eq(other: Operand): Word {
    return this.from([equal(this.aig, this.bits, this.match(other))]);
  }

  lt(other: Operand): Word {
    return this.from([less(this.aig, this.bits, this.match(other))]);
  }

  select(then: Operand, otherwise: Operand): Word {
    if (this.width !== 1) misuse(`A condition must have width 1, not ${this.width}.`);
    const shape = this.from(bitsOf(then instanceof Wires ? then : otherwise, this.aig));
    return this.from(choose(this.aig, this.bits[0], shape.match(then), shape.match(otherwise)));
  }

  bit(index: number): Word {
    return this.slice(index, index);
  }

  slice(high: number, low: number): Word {
    checkRange('An index', high, 0, this.width - 1);
    checkRange("A slice's low index", low, 0, high);
    return this.from(this.bits.slice(low, high + 1));
  }

  concat(low: Word): Word {
    const bits = [...bitsOf(low, this.aig), ...this.bits];
    checkLimit(bits.length, LIMITS.signals, 'bits in a word');
    return this.from(bits);
  }

  /** The bits of an operand that must be as wide as this word. Nothing is widened or cut silently. */
  protected match(other: Operand): Lit[] {
    if (typeof other !== 'object') return constantBits(other, this.width);
    const bits = bitsOf(other, this.aig);
    return bits.length === this.width ? bits : misuse(`The widths differ: ${this.width} and ${bits.length}.`);
  }

  private pairwise(gate: 'and' | 'or' | 'xor', other: Operand): Lit[] {
    return this.match(other).map((bit, i) => this.aig[gate](this.bits[i], bit));
  }

  private from(bits: Lit[]): Wires {
    checkGates(this.aig.size);
    return new Wires(this.aig, bits);
  }
}

export class Latches extends Wires implements Register {
  nextBits?: Lit[];

  constructor(
    aig: Aig,
    bits: Lit[],
    readonly name: string,
  ) {
    super(aig, bits);
  }

  next(value: Operand): void {
    if (this.nextBits) misuse(`The register "${this.name}" already has a next value.`);
    this.nextBits = this.match(value);
  }
}
