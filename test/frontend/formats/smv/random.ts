import type { Random } from '../../../../src/base/random.js';

/** Random SMV expressions, each with its value by the language's definition. */
export type Plain = boolean | bigint | string;
export type Valuation = ReadonlyMap<string, Plain>;

/** `level` is how tightly the text binds. `value` is undefined for an error; a word is the integer it stands for. */
export interface Sample {
  text: string;
  level: number;
  value(state: Valuation): Plain | undefined;
}

/** `u3` is an unsigned word of three bits, and `s3` a signed one. */
export type Sort = 'boolean' | 'integer' | 'mixed' | `${'u' | 's'}${number}`;

const LEVELS = ['->', '<->', '?', '| xor xnor', '&', '= != < <= > >=', 'in', 'union', '<< >>', '+ -', '* / mod', '::'];
const levelOf = (op: string) => LEVELS.findIndex((level) => level.split(' ').includes(op));
const [UNARY, ATOM] = [20, 21];

/** Brackets are left out wherever precedence allows, so that the parser is tested too. */
export const inside = (sample: Sample, op: string, margin = 1) => atLeast(sample, levelOf(op) + margin);
const atLeast = ({ text, level }: Sample, wanted: number) => (level < wanted ? `(${text})` : text);

export const leaf = (text: string, value: Sample['value']): Sample => ({ text, level: ATOM, value });

type Rule = (...values: never[]) => Plain | undefined;

function strict(text: string, level: number, args: Sample[], rule: Rule): Sample {
  const value = (state: Valuation) => {
    const values = args.map((arg) => arg.value(state));
    return values.includes(undefined) ? undefined : rule(...(values as never[]));
  };
  return { text, level, value };
}

export function infix(op: string, a: Sample, b: Sample, rule: Rule): Sample {
  const [left, right] = op === '->' ? [1, 0] : [0, 1];
  return strict(`${inside(a, op, left)} ${op} ${inside(b, op, right)}`, levelOf(op), [a, b], rule);
}

const prefix = (op: string, a: Sample, rule: Rule) => strict(`${op} ${atLeast(a, UNARY)}`, UNARY, [a], rule);

function call(name: string, args: Sample[], rule: Rule, ...constants: number[]): Sample {
  return strict(`${name}(${[...args.map(({ text }) => text), ...constants].join(', ')})`, ATOM, args, rule);
}

/** A connective that is `result` as soon as its left side is `left` or its right side is `right`. */
function lazy(op: string, a: Sample, b: Sample, [left, right, result]: boolean[]): Sample {
  const whole = infix(op, a, b, () => !result);
  return {
    ...whole,
    value: (state) => (a.value(state) === left || b.value(state) === right ? result : whole.value(state)),
  };
}

const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  mod: (a, b) => (b === 0n ? undefined : a % b),
};
const BITWISE: typeof ARITHMETIC = {
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  xor: (a, b) => a ^ b,
  xnor: (a, b) => ~(a ^ b),
  '->': (a, b) => ~a | b,
};
const ORDER: Record<string, (a: bigint, b: bigint) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** The members of a set, or undefined for an error. */
export interface SetSample {
  text: string;
  members(state: Valuation): Plain[] | undefined;
}

export class Sampler {
  constructor(
    private readonly random: Random,
    /** The names that may be read, by sort. */
    private readonly names: Partial<Record<Sort, string[]>>,
    private readonly symbols: string[],
  ) {}

  sample(sort: Sort, depth: number): Sample {
    if (depth <= 0 || this.random.below(8) === 0) return this.atom(sort);
    const sub = (other = sort) => this.sample(other, depth - 1);
    const shapes = [() => this.conditional(sub), () => this.cases(sub), () => this.table(sub)];
    if (sort === 'boolean') shapes.push(...this.booleans(sub, depth));
    else if (sort === 'integer') shapes.push(...this.integers(sub));
    else if (sort === 'mixed') shapes.push(() => sub('integer'));
    else shapes.push(...this.words(sort, sub));
    return this.random.pick(shapes)();
  }

  set(sort: Sort, depth: number): SetSample {
    const { random } = this;
    const shape = depth <= 0 ? 0 : random.below(5);
    if (shape === 0) {
      const one = this.sample(sort, depth);
      const members = (state: Valuation) => [one.value(state)].filter((value) => value !== undefined);
      return { text: `(${one.text})`, members: (state) => (members(state).length > 0 ? members(state) : undefined) };
    }
    if (shape === 1 && sort === 'integer') {
      const [min, length] = [random.below(3) - 1, 1 + random.below(3)];
      return { text: `${min}..${min + length - 1}`, members: () => Array.from({ length }, (_, i) => BigInt(min + i)) };
    }
    const parts = Array.from({ length: 2 + random.below(2) }, () => this.set(sort, depth - 1));
    if (shape === 2) {
      const guard = this.sample('boolean', depth - 1);
      return {
        text: `case ${guard.text} : ${parts[0].text}; TRUE : ${parts[1].text}; esac`,
        members: (state) =>
          guard.value(state) === undefined ? undefined : parts[guard.value(state) ? 0 : 1].members(state),
      };
    }
    const texts = parts.map(({ text }) => text);
    const members = (state: Valuation) => {
      const all = parts.map((part) => part.members(state));
      return all.includes(undefined) ? undefined : (all.flat() as Plain[]);
    };
    return { text: shape === 3 ? `{${texts.join(', ')}}` : `(${texts.join(' union ')})`, members };
  }

  private atom(sort: Sort): Sample {
    const { random } = this;
    const names = this.names[sort];
    if (names?.length && random.below(4) > 0) {
      const name = random.pick(names);
      return leaf(name, (state) => state.get(name));
    }
    if (sort === 'boolean' || sort === 'mixed') {
      const text = random.pick(sort === 'boolean' ? ['TRUE', 'FALSE'] : this.symbols);
      return leaf(text, () => (sort === 'boolean' ? text === 'TRUE' : text));
    }
    const bits = BigInt(random.below(sort === 'integer' ? 4 : 2 ** Number(sort.slice(1))));
    if (sort === 'integer') return leaf(`${bits}`, () => bits);
    return leaf(`0${sort[0]}b${sort.slice(1)}_${bits.toString(2)}`, () => wrap(sort, bits));
  }

  private conditional(sub: (sort?: Sort) => Sample): Sample {
    const [guard, a, b] = [sub('boolean'), sub(), sub()];
    return {
      text: `${inside(guard, '?')} ? ${a.text} : ${inside(b, '?', 0)}`,
      level: levelOf('?'),
      value: (state) => (guard.value(state) === undefined ? undefined : (guard.value(state) ? a : b).value(state)),
    };
  }

  private cases(sub: (sort?: Sort) => Sample): Sample {
    const last = this.random.below(4) === 0 ? sub('boolean') : leaf('TRUE', () => true);
    const arms = [sub('boolean'), sub('boolean'), last].map((guard) => [guard, sub()]);
    return leaf(`case ${arms.map(([guard, arm]) => `${guard.text} : ${arm.text};`).join(' ')} esac`, (state) => {
      const [guard, arm] = arms.find(([guard]) => guard.value(state) !== false) ?? [];
      return guard?.value(state) && arm?.value(state);
    });
  }

  private table(sub: (sort?: Sort) => Sample): Sample {
    const [index, ...items] = [sub('integer'), sub(), sub(), sub(), sub()];
    const text = `[${items.map((item) => item.text).join(', ')}][${index.text}]`;
    return leaf(text, (state) => items[Number(index.value(state))]?.value(state));
  }

  private wordSort(): Sort {
    return `${this.random.pick(['u', 's'] as const)}${1 + this.random.below(4)}`;
  }

  private booleans(sub: (sort?: Sort) => Sample, depth: number): (() => Sample)[] {
    const { random } = this;
    const numeric = random.pick<Sort>(['integer', 'integer', this.wordSort()]);
    const any = random.pick<Sort>([numeric, 'mixed', 'boolean']);
    const [order, compare] = random.pick(Object.entries(ORDER));
    const subset = (): Sample => {
      const [a, b] = [this.set(any, depth - 1), this.set(any, depth - 1)];
      const value = (state: Valuation) => {
        const [some, all] = [a.members(state), b.members(state)];
        return some && all && some.every((member) => all.includes(member));
      };
      return { text: `${a.text} in ${b.text}`, level: levelOf('in'), value };
    };
    return [
      () => prefix('!', sub(), (a) => !a),
      () => lazy('&', sub(), sub(), [false, false, false]),
      () => lazy('|', sub(), sub(), [true, true, true]),
      () => lazy('->', sub(), sub(), [false, true, true]),
      () => infix('xor', sub(), sub(), (a, b) => a !== b),
      () => infix(random.pick(['xnor', '<->']), sub(), sub(), (a, b) => a === b),
      () => infix('=', sub(any), sub(any), (a, b) => a === b),
      () => infix('!=', sub(any), sub(any), (a, b) => a !== b),
      () => infix(order, sub(numeric), sub(numeric), compare),
      () => infix(order, sub(numeric), sub(numeric), compare),
      () => call('bool', [sub(random.pick<Sort>(['integer', 'u1']))], (a) => a !== 0n),
      subset,
    ];
  }

  private numeric(sub: () => Sample, fit: (value: bigint) => bigint): (() => Sample)[] {
    const fitted = (value?: bigint) => (value === undefined ? value : fit(value));
    return [
      ...Object.entries(ARITHMETIC).map(
        ([op, rule]) =>
          () =>
            infix(op, sub(), sub(), (a, b) => fitted(rule(a, b))),
      ),
      () => prefix('-', sub(), (a: bigint) => fit(-a)),
      () => call('abs', [sub()], (a: bigint) => fit(a < 0n ? -a : a)),
      () => call('min', [sub(), sub()], (a, b) => (a < b ? a : b)),
      () => call('max', [sub(), sub()], (a, b) => (a < b ? b : a)),
    ];
  }

  private integers(sub: (sort?: Sort) => Sample): (() => Sample)[] {
    return [
      ...this.numeric(sub, (value) => value),
      () => call('toint', [sub(this.random.pick<Sort>(['boolean', this.wordSort()]))], (a) => BigInt(a)),
      () => call('count', [sub('boolean'), sub('boolean')], (a, b) => BigInt(a) + BigInt(b)),
    ];
  }

  private words(sort: Sort, sub: (sort?: Sort) => Sample): (() => Sample)[] {
    const { random } = this;
    const [sign, width] = [sort[0] as 'u' | 's', Number(sort.slice(1))];
    const fit = (value: bigint) => wrap(sort, value);
    const [op, bitwise] = random.pick(Object.entries(BITWISE));
    const shifted = (rule: (a: bigint, by: bigint) => bigint) => (a: bigint, by: bigint) =>
      by < 0n || by > width ? undefined : fit(rule(a, by));
    const amount = () => sub(random.pick<Sort>(['integer', 'u2', 'u3']));
    const [other, part] = [1 + random.below(4), random.below(width)];
    const narrowed = (a: bigint) =>
      sign === 'u' ? fit(a) : BigInt.asUintN(width - 1, a) - (a < 0n ? 2n ** BigInt(width - 1) : 0n);
    const shapes = [
      ...this.numeric(sub, fit),
      () => prefix('!', sub(), (a: bigint) => fit(~a)),
      () => infix(op, sub(), sub(), (a, b) => fit(bitwise(a, b) ?? 0n)),
      () =>
        infix(
          '<<',
          sub(),
          amount(),
          shifted((a, by) => a << by),
        ),
      () =>
        infix(
          '>>',
          sub(),
          amount(),
          shifted((a, by) => a >> by),
        ),
      () => call(sign === 's' ? 'signed' : 'unsigned', [sub(`${sign === 's' ? 'u' : 's'}${width}`)], fit),
      () => call('resize', [sub(`${sign}${other}`)], narrowed, width),
      () => call('extend', [sub(`${sign}${width - part}`)], (a) => a, part),
      () => call(`${sign}wconst`, [sub('integer')], (a: bigint) => (fit(a) === a ? a : undefined), width),
    ];
    if (sign === 's') return shapes;
    shapes.push(() => {
      const whole = sub(`s${width + other}`);
      return strict(`${atLeast(whole, ATOM)}[${width}:1]`, ATOM, [whole], (a: bigint) => fit(a >> 1n));
    });
    if (width === 1) shapes.push(() => call('word1', [sub('boolean')], (a) => BigInt(a)));
    const joined = (a: bigint, b: bigint) => fit((a << BigInt(part)) | BigInt.asUintN(part, b));
    if (part > 0) shapes.push(() => infix('::', sub(`s${width - part}`), sub(`s${part}`), joined));
    return shapes;
  }
}

function wrap(sort: Sort, value: bigint): bigint {
  return (sort[0] === 's' ? BigInt.asIntN : BigInt.asUintN)(Number(sort.slice(1)), value);
}
