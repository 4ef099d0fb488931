import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { constantWord, equal, type Word, wordOf } from '../../../model/circuit/words.js';
import { covers, describeDomain, encode } from './codes.js';
import { bitLength, integerOf, meaningOf, type Term, type Variable } from './flat.js';
import { exactly } from './integers.js';
import { ALLOCATION } from './limits.js';
import { Operators } from './operators.js';
import type { Step, Task } from './recursion.js';
import type { Types } from './types.js';
import { type Arm, litOf, number, truth, type Value, type Values } from './values.js';

/** The state in which a term is read: the first, that of this cycle, or the one after it. */
export type Frame = 'start' | 'now' | 'next';

export const perFrame = <T>(make: () => T): Record<Frame, T> => ({ start: make(), now: make(), next: make() });

/** What to make of each part of a set. The arms of a `case` are always selected by their guards. */
interface SetFold {
  single(value: Value, at: number): Step<Value>;
  range(min: bigint, max: bigint, at: number): Step<Value>;
  /** Choosing within any of the parts takes at most `choices` bits. */
  union(parts: Value[], choices: number): Value;
}

/** The sets that one fold has been through. */
type Folded = Partial<Record<Frame, Map<Term, Value>>>;

/** Turns terms into gates. */
export class Blaster {
  private readonly known = perFrame(() => new Map<Term, Value>());
  /** The number of bits that choose a member of each set. */
  private readonly choices = new Map<Term, number>();
  private readonly operators: Operators;

  constructor(
    private readonly values: Values,
    private readonly types: Types,
    private readonly read: (variable: Variable, frame: Frame) => Step<Value>,
  ) {
    this.operators = new Operators(values);
  }

  /** The value of a term that is not a set. */
  value(used: Term, frame: Frame): Step<Value> {
    const term = meaningOf(used);
    if (term.op === 'variable') return this.read(term.variable, frame);
    const shared = term.constant ? 'now' : frame;
    return this.known[shared].get(term) ?? this.remember(term, shared);
  }

  /**
   * A member of `term`, as the bits of `variable`. `choice(i)` is the i-th bit that picks it. Only one path through a
   * set is taken, so all of its branches share those bits.
   */
  choose(variable: Variable, term: Term, frame: Frame, choice: (position: number) => Lit): Step<Value> {
    const { values } = this;
    const { logic, integers } = values;
    const picks = (first: number, width: number): Word => wordOf(width, (i) => choice(first + i));
    const single = (value: Value, at: number): Value => {
      const { bits, fits } = encode(values, variable.domain, value);
      return this.overflowing({ kind: 'vector', bits, failure: value.failure }, not(fits), variable, at);
    };
    return this.fold(term, frame, {
      single,
      range: (min, max, at) =>
        single(number(integers.make(min, max, (width) => logic.clamp(picks(0, width), max - min))), at),
      union: (parts, choices) => {
        const largest = BigInt(parts.length - 1);
        const pick = logic.clamp(picks(choices, bitLength(largest)), largest);
        return values.oneOf(
          parts.map((value, i) => ({ when: equal(logic, pick, constantWord(BigInt(i), pick.length)), value })),
        );
      },
    });
  }

  /** Whether `value` is a member of `term`. With a `variable`, any member outside its domain is an error. */
  contains(term: Term, frame: Frame, value: Value, variable?: Variable): Step<Value> {
    const { values } = this;
    return this.fold(term, frame, {
      single: (member, at) => {
        const same = values.equal(value, member);
        return variable
          ? this.overflowing(same, not(encode(values, variable.domain, member).fits), variable, at)
          : same;
      },
      range: (min, max, at) => {
        const part = value.kind === 'scalar' ? value.number : undefined;
        const lit = part ? values.logic.and(part.when, values.integers.between(part.value, min, max)) : FALSE;
        const inside = truth(lit, value.failure);
        return !variable || covers(values, variable.domain, min, max)
          ? inside
          : this.overflowing(inside, TRUE, variable, at);
      },
      union: (parts) => truth(values.logic.any(parts.map(litOf)), values.failures.any(parts)),
    });
  }

  private overflowing(value: Value, when: Lit, { name, domain }: Variable, at: number): Value {
    return this.values.failing(
      value,
      when,
      () => `"${name}" is assigned a value outside ${describeDomain(domain)}`,
      at,
    );
  }

  private *remember(term: Term, frame: Frame): Task<Value> {
    const value = yield* this.translate(term, frame);
    this.values.logic.spend(value.kind === 'vector' ? 2 * value.bits.length : 1);
    this.known[frame].set(term, value);
    return value;
  }

  private *translate(term: Term, frame: Frame): Task<Value> {
    switch (term.op) {
      case 'boolean':
        return truth(term.value ? TRUE : FALSE);
      case 'integer':
        return number(exactly(term.value));
      case 'word':
        return { kind: 'vector', bits: constantWord(term.value, term.width), signed: term.signed };
      case 'symbol':
        return { kind: 'scalar', symbols: new Map([[term.name, TRUE]]) };
      case 'sizeof': {
        const type = this.types.of(term.args[0]);
        return number(exactly(BigInt(type.kind === 'word' ? type.width : 0)));
      }
      case 'next':
        return yield this.value(term.args[0], 'next');
      case 'case':
        return yield* this.select(term, frame, (arm) => this.value(arm, frame));
      case 'in':
        return yield this.subset(term.args[0], term.args[1], frame);
      case 'use':
      case 'variable':
      case 'union':
      case '..':
        throw new Error(`A "${term.op}" has no value of its own`);
    }
    const args: Value[] = [];
    for (const arg of term.args) args.push(yield this.value(arg, frame));
    this.values.logic.at = term.at;
    if (term.op === 'array') return { kind: 'list', min: term.min, items: args };
    return this.operators.apply(term.op, term, args, this.types.of(term));
  }

  private *select({ args, at }: Term, frame: Frame, valueOf: (arm: Term) => Step<Value>): Task<Value> {
    const arms: Arm[] = [];
    for (let i = 0; i < args.length; i += 2) {
      arms.push({ guard: yield this.value(args[i], frame), value: yield valueOf(args[i + 1]) });
    }
    this.values.logic.at = at;
    return this.values.select(arms, at);
  }

  private subset(left: Term, right: Term, frame: Frame): Step<Value> {
    const { logic, failures } = this.values;
    const single = (value: Value): Step<Value> => this.contains(right, frame, value);
    const union = (parts: Value[]): Value => truth(logic.all(parts.map(litOf)), failures.any(parts));
    function* range(min: bigint, max: bigint, at: number): Task<Value> {
      logic.source.spend(ALLOCATION * Number(max - min), at);
      const parts: Value[] = [];
      for (let member = min; member <= max; member++) parts.push(yield single(number(exactly(member))));
      return union(parts);
    }
    return this.fold(left, frame, { single, range, union });
  }

  /** Works through a set from its members up. Each call starts afresh, so that each use of a set chooses anew. */
  private fold(root: Term, frame: Frame, fold: SetFold): Step<Value> {
    return this.foldPart(root, frame, fold, {});
  }

  private *foldPart(term: Term, frame: Frame, fold: SetFold, done: Folded): Task<Value> {
    const { logic } = this.values;
    const { set } = this.types.of(term);
    const visit = (part: Term, from = frame): Step<Value> =>
      done[from]?.get(part) ?? this.foldPart(part, from, fold, done);
    const within = (): number => term.args.reduce((most, arg) => Math.max(most, this.choices.get(arg) ?? 0), 0);
    logic.source.spend(ALLOCATION, term.at);
    let value: Value;
    let choices = 0;
    // Even a `case` that is no set is opened: an overflow is then ruled out, or reported, arm by arm.
    if (term.op === 'case') value = yield* this.select(term, frame, visit);
    else if (!set) {
      const member = yield this.value(term, frame);
      logic.at = term.at;
      value = yield fold.single(member, term.at);
    } else if (term.op === '..') {
      const [min, max] = term.args.map(integerOf);
      choices = bitLength(max - min);
      value = yield fold.range(min, max, term.at);
    } else if (term.op === 'union') {
      const parts: Value[] = [];
      for (const arg of term.args) parts.push(yield visit(arg));
      choices = bitLength(BigInt(parts.length - 1));
      value = fold.union(parts, within());
    } else value = yield visit(term.args[0], term.op === 'next' ? 'next' : frame);
    if (set) {
      this.choices.set(term, within() + choices);
      (done[frame] ??= new Map()).set(term, value);
    }
    return value;
  }
}
