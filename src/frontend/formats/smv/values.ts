import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { equal, type Word } from '../../../model/circuit/words.js';
import { type Failure, fails, Failures } from './failures.js';
import type { Domain } from './flat.js';
import { type Integer, Integers } from './integers.js';
import { ALLOCATION } from './limits.js';
import type { Logic } from './logic.js';

/** A boolean or a word. */
export interface Vector {
  kind: 'vector';
  bits: Word;
  signed?: boolean;
}

/** An integer or a symbolic constant. */
export interface Scalar {
  kind: 'scalar';
  /** When it is an integer, and then which. */
  number?: { when: Lit; value: Integer };
  /** When it is each constant. */
  symbols: ReadonlyMap<string, Lit>;
  /** The bits of the enumeration that it was read from: copying or comparing those is cheaper. */
  code?: { domain: Domain; bits: Word };
}

export interface List {
  kind: 'list';
  min: number;
  items: Value[];
}

/** What a term is in gates. While its failure holds, the rest means nothing. */
export type Value = (Vector | Scalar | List) & { failure?: Failure };

export interface Arm {
  guard: Value;
  value: Value;
}

const NO_SYMBOLS: ReadonlyMap<string, Lit> = new Map();

export const truth = (lit: Lit, failure?: Failure): Value => ({ kind: 'vector', bits: [lit], failure });

export function number(value: Integer, failure?: Failure): Value {
  return { kind: 'scalar', number: { when: TRUE, value }, symbols: NO_SYMBOLS, failure };
}

/** A copy with another failure. Spreading would give each copy a hidden class of its own, and triple the memory. */
export function withFailure(value: Value, failure?: Failure): Value {
  if (failure === value.failure) return value;
  if (value.kind === 'vector') return { kind: 'vector', bits: value.bits, signed: value.signed, failure };
  if (value.kind === 'list') return { kind: 'list', min: value.min, items: value.items, failure };
  return { kind: 'scalar', number: value.number, symbols: value.symbols, code: value.code, failure };
}

/** A value as the kind that type checking has shown it to be. */
export function as<Kind extends Value['kind']>(kind: Kind, value: Value): Extract<Value, { kind: Kind }> {
  if (value.kind !== kind) throw new Error(`Expected a ${kind}, not a ${value.kind}`);
  return value as Extract<Value, { kind: Kind }>;
}

export const litOf = (value: Value): Lit => as('vector', value).bits[0];

/** What can be done with values of every kind. */
export class Values {
  readonly integers: Integers;
  readonly failures: Failures;

  constructor(readonly logic: Logic) {
    this.integers = new Integers(logic);
    this.failures = new Failures(logic);
  }

  /** The integer that a number, a word or a boolean stands for. */
  integer(value: Value): Integer {
    if (value.kind === 'vector') return this.integers.ofWord(value.bits, value.signed ?? false);
    const { number } = as('scalar', value);
    if (!number) throw new Error('Expected an integer');
    return number.value;
  }

  /** `value`, made an error `when`. */
  failing(value: Value, when: Lit, message: () => string, at: number): Value {
    return withFailure(value, this.failures.add(value.failure, when, message, at));
  }

  /** `value`, failing also when one of the `operands` that it was computed from does. */
  after(operands: readonly Value[], value: Value): Value {
    return withFailure(value, this.failures.any([...operands, value]));
  }

  equal(a: Value, b: Value): Value {
    const { logic } = this;
    if (a.kind === 'list') {
      const pairs = a.items.map((item, i) => this.equal(item, as('list', b).items[i]));
      return truth(logic.all(pairs.map(litOf)), this.failures.any([a, b, ...pairs]));
    }
    const lit = a.kind === 'vector' ? equal(logic, a.bits, as('vector', b).bits) : this.sameScalar(a, as('scalar', b));
    return truth(lit, this.failures.any([a, b]));
  }

  /** The option whose condition holds. No two may hold at once, and the result means nothing if none does. */
  oneOf(options: readonly { when: Lit; value: Value }[]): Value {
    const possible = options.filter(({ when }) => when !== FALSE);
    return this.merge(
      (possible.length > 0 ? possible : options).map(({ when, value }) => ({ when, taken: when, value })),
    );
  }

  /** The value of the first arm whose guard holds. It is an error if none does. */
  select(arms: readonly Arm[], at: number): Value {
    const { logic } = this;
    const guards: { when: Lit; failure?: Failure }[] = [];
    const options: Option[] = [];
    let reached = TRUE;
    for (const { guard, value } of arms) {
      guards.push({ when: reached, failure: guard.failure });
      reached = logic.and(reached, not(fails(guard)));
      const taken = logic.and(reached, litOf(guard));
      if (taken !== FALSE) options.push({ when: litOf(guard), taken, value });
      reached = logic.and(reached, not(litOf(guard)));
    }
    if (options.length === 0) options.push({ when: FALSE, taken: FALSE, value: arms[0].value });
    const merged = this.merge(options, guards);
    // No other failure can hold when no arm is taken, so this one need not wait for them.
    const gap = this.failures.add(undefined, reached, () => 'No condition of this case is true', at);
    return withFailure(merged, this.failures.any([merged, { failure: gap }]));
  }

  private merge(options: Option[], guards: { when: Lit; failure?: Failure }[] = []): Value {
    const { logic } = this;
    logic.spend(options.length);
    const inArms = options.map(({ taken, value }) => ({ when: taken, failure: value.failure }));
    const failure = this.failures.guarded([...guards, ...inArms]);
    const first = options[0].value;
    if (first.kind === 'scalar') return withFailure(this.mergeScalars(options), failure);
    if (first.kind === 'vector') {
      const bits = logic.select(options.map(({ when, value }) => ({ when, value: as('vector', value).bits })));
      return { kind: 'vector', bits, signed: first.signed, failure };
    }
    const column = (i: number): Option[] =>
      options.map(({ when, taken, value }) => ({ when, taken, value: as('list', value).items[i] }));
    logic.spend(ALLOCATION * first.items.length);
    return { kind: 'list', min: first.min, items: first.items.map((_, i) => this.merge(column(i))), failure };
  }

  private mergeScalars(options: Option[]): Scalar {
    const { logic } = this;
    const symbols = new Map<string, Lit>();
    const numbers: { when: Lit; value: Integer }[] = [];
    let isNumber = FALSE;
    for (const { when, taken, value } of options) {
      const scalar = as('scalar', value);
      logic.spend(scalar.symbols.size * ALLOCATION);
      for (const [name, lit] of scalar.symbols) {
        symbols.set(name, logic.or(symbols.get(name) ?? FALSE, logic.and(taken, lit)));
      }
      if (scalar.number) numbers.push({ when, value: scalar.number.value });
      if (scalar.number) isNumber = logic.or(isNumber, logic.and(taken, scalar.number.when));
    }
    if (numbers.length === 0) return { kind: 'scalar', symbols };
    const number = { when: symbols.size === 0 ? TRUE : isNumber, value: this.integers.select(numbers) };
    return { kind: 'scalar', number, symbols: symbols.size === 0 ? NO_SYMBOLS : symbols };
  }

  private sameScalar(a: Scalar, b: Scalar): Lit {
    const { logic } = this;
    if (a.code && a.code.domain === b.code?.domain) return equal(logic, a.code.bits, b.code.bits);
    if (a.symbols.size > b.symbols.size) return this.sameScalar(b, a);
    const ways = [...a.symbols].map(([name, lit]) => logic.and(lit, b.symbols.get(name) ?? FALSE));
    if (a.number && b.number) {
      ways.push(logic.all([a.number.when, b.number.when, this.integers.equal(a.number.value, b.number.value)]));
    }
    return logic.any(ways);
  }
}

/** An arm that can be taken. `when` is its guard, and `taken` adds that no earlier guard holds. */
interface Option {
  when: Lit;
  taken: Lit;
  value: Value;
}
