import { limitOf } from '../../../base/budget.js';
import { InputError } from '../../../base/errors.js';
import { lookUp, range } from '../../../base/lists.js';
import { suggest } from '../../../base/suggest.js';
import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { type Word, wordOf } from '../../../model/circuit/words.js';
import { checkGates } from '../../formats/limits.js';
import { quote } from '../../formats/text.js';
import type { Composer } from '../compose.js';
import type { Selection } from '../names.js';
import { CycleCounter } from './cycle.js';
import {
  binary,
  bitsOf,
  choice,
  concatenation,
  constant,
  flag,
  lookUpTable,
  type Operand,
  selfDetermined,
  unary,
} from './operators.js';
import type { Elements, Scope } from './scope.js';
import { type Expression, type Fail, parseExpression, WIDEST } from './syntax.js';

type Of<Op> = Extract<Expression, { op: Op }>;

const FUNCTIONS = '$past $stable $changed $rose $fell $onehot $onehot0 $countones $unsigned'.split(' ');
const FURTHEST_PAST = 1024;
const ONLY_COMPARED = '$cycle can only be compared with constants, as in $cycle < 5 or $cycle inside {2, [4:7]}.';

const mirrored = (operator: string): string => operator.replace(/^[<>](?==?$)/, (sign) => (sign === '<' ? '>' : '<'));

const valueOf = (constant: Operand): bigint => BigInt(`0b0${bitsOf(constant).toReversed().join('')}`);

/** An error at an offset in an expression that stands under a key of the policy. */
export const expressionError = (key: string, text: string, message: string, at = 0): InputError =>
  new InputError('policy', `${key}: ${message}`, { line: 1, column: at + 1, excerpt: text });

/** Turns a policy's expressions into logic of the system that is being composed. */
export class Expressions {
  readonly cycle: CycleCounter;
  /** Null while one is being worked out. */
  private readonly defined = new Map<string, Operand | null>();
  private readonly pasts = new Map<string, Operand>();

  constructor(
    readonly scope: Scope,
    readonly composer: Composer,
    readonly definitions: ReadonlyMap<string, string>,
  ) {
    this.cycle = new CycleCounter(composer);
  }

  /** The bits of an expression at its own width. */
  word(text: string, key: string): Word {
    return this.guarded(text, key, () => bitsOf(this.compile(text, key)));
  }

  /** True where the expression is not zero. */
  condition(text: string, key: string): Lit {
    return this.composer.aig.any(this.word(text, key));
  }

  /** The bits that an assignment of the expression gives some bits of a signal. As in Verilog, a word takes the lowest. */
  assigned(text: string, { signal, positions }: Selection): Word {
    return this.guarded(text, 'drive', () => {
      const value = this.compile(text, 'drive');
      const { bits, fits } = this.scope.codeOf(value, signal.type, positions.length);
      const message = `${quote(text)} is not a value of "${signal.name}"`;
      if (fits === FALSE) throw expressionError('drive', text, `${message}.`);
      if (fits !== TRUE) this.composer.faults.push({ lit: not(fits), message: `drive: ${message}`, place: {} });
      return bits;
    });
  }

  /** A definition is like a wire that is as wide as its expression. */
  definition(name: string, fail: (message: string) => never): Operand | undefined {
    const text = this.definitions.get(name);
    if (text === undefined) return undefined;
    if (this.defined.get(name) === null) fail(`"${name}" is defined in terms of itself.`);
    return lookUp(this.defined, name, () => {
      this.defined.set(name, null);
      const value = this.compile(text, `define.${name}`);
      return selfDetermined(value.width, [value], () => bitsOf(value));
    }) as Operand;
  }

  /** The value of `operand` in the cycle before. Its logic is built last, so that an input may depend on its own past. */
  past(operand: Operand, spelt: string): Operand {
    let now: Word | undefined;
    const name = (i: number): string => `$past(${spelt})${operand.width > 1 ? `[${i}]` : ''}`;
    const latch = (i: number): Lit => this.composer.addLatch(name(i), () => (now ??= bitsOf(operand))[i]);
    return lookUp(this.pasts, spelt, () =>
      selfDetermined(operand.width, 'signals', () => wordOf(operand.width, latch)),
    );
  }

  private compile(text: string, key: string): Operand {
    const fail: Fail = (message, at) => {
      throw expressionError(key, text, message, at);
    };
    return new Compiler(this, key, fail).operand(parseExpression(text, fail));
  }

  private guarded(text: string, key: string, build: () => Word): Word {
    try {
      const bits = build();
      checkGates(this.composer.aig.size);
      return bits;
    } catch (error) {
      throw limitOf(error)
        ? expressionError(key, text, 'This expression is too long, or is nested too deeply.')
        : error;
    }
  }
}

/** Compiles one expression. */
class Compiler {
  constructor(
    private readonly context: Expressions,
    private readonly key: string,
    private readonly fail: Fail,
  ) {}

  operand(node: Expression): Operand {
    const { aig } = this.context.composer;
    switch (node.op) {
      case 'number':
        if (node.digits.includes('?'))
          this.fail('An x, z or ? can stand only to the right of ==?, !=? or inside.', node.at);
        return {
          width: node.digits.length,
          constant: true,
          at: (width) => wordOf(width, (i) => Number(node.digits[i] ?? node.fill)),
        };
      case 'cycle':
        return this.fail(ONLY_COMPARED, node.at);
      case 'name':
      case 'member':
        return this.named(node) ?? this.unknown(node);
      case 'select':
        return this.named(node) ?? this.select(node);
      case 'unary':
        return unary(aig, node.operator, this.operand(node.operand));
      case 'binary':
        if (node.left.op === 'cycle') return this.cycleIs(node.operator, node.right);
        if (node.right.op === 'cycle') return this.cycleIs(mirrored(node.operator), node.left);
        if (!node.operator.endsWith('?'))
          return binary(aig, node.operator, this.operand(node.left), this.operand(node.right));
        return unary(aig, node.operator === '==?' ? '+' : '!', this.matches(this.operand(node.left), node.right));
      case 'choice':
        return choice(aig, this.operand(node.condition), this.operand(node.then), this.operand(node.otherwise));
      case 'concatenation': {
        const once = concatenation(node.items.map((item) => this.operand(item)));
        const count = node.count ? this.count(node.count, WIDEST) : 1;
        if (count * once.width > WIDEST) this.fail(`This has more than ${WIDEST} bits.`, node.at);
        return concatenation(range(count).map(() => once));
      }
      case 'inside': {
        const operand = node.operand.op === 'cycle' ? undefined : this.operand(node.operand);
        const within = (operator: string, end: Expression): Operand =>
          operand ? binary(aig, operator, operand, this.operand(end)) : this.cycleIs(operator, end);
        const tests = node.members.map(([first, last]) => {
          if (last) return binary(aig, '&&', within('>=', first), within('<=', last));
          return operand ? this.matches(operand, first) : within('==', first);
        });
        return unary(aig, '|', concatenation(tests));
      }
      case 'call':
        return this.call(node);
    }
  }

  private cycleIs(operator: string, other: Expression): Operand {
    const operand = this.operand(other);
    const lit = operand.constant ? this.context.cycle.compared(operator, valueOf(operand)) : undefined;
    return lit === undefined ? this.fail(ONLY_COMPARED, other.at) : selfDetermined(1, 'signals', () => [lit]);
  }

  /** Equality, but for the bits that a number on the right leaves open. */
  private matches(left: Operand, right: Expression): Operand {
    const { aig } = this.context.composer;
    if (right.op !== 'number') return binary(aig, '==', left, this.operand(right));
    const fits = (bit: Lit, digit: string): Lit => (digit === '?' ? TRUE : digit === '1' ? bit : not(bit));
    return flag([left], () =>
      aig.all(
        left.at(Math.max(left.width, right.digits.length)).map((bit, i) => fits(bit, right.digits[i] ?? right.fill)),
      ),
    );
  }

  private call({ name, args, spelt, at }: Of<'call'>): Operand {
    const { context } = this;
    const { aig } = context.composer;
    if (name === '$signed') this.fail('Expressions are unsigned. Test the sign bit instead.', at);
    if (!FUNCTIONS.includes(name))
      this.fail(`There is no function ${name}.${suggest(name, [...FUNCTIONS, '$cycle'])}`, at);
    const extra = args[name === '$past' ? 2 : 1];
    if (extra) this.fail(`This is one argument too many for ${name}.`, extra.at);
    const given = this.operand(args[0]);
    const now = selfDetermined(given.width, [given], () => bitsOf(given));
    const before = context.past(now, spelt);
    const lowest = (operand: Operand): Operand => flag([operand], () => bitsOf(operand)[0] ?? FALSE);
    const ones = (): Operand => {
      const bits = range(now.width).map((i) => flag([now], () => bitsOf(now)[i]));
      const sum = bits.reduce((total, bit) => binary(aig, '+', total, bit), constant(0n, 32));
      return selfDetermined(32, [sum], () => bitsOf(sum));
    };
    switch (name) {
      case '$past':
        return range(args[1] ? this.count(args[1], FURTHEST_PAST) - 1 : 0).reduce(
          (earlier, i) => context.past(earlier, `${spelt}, ${i + 2}`),
          before,
        );
      case '$stable':
      case '$changed':
        return binary(aig, name === '$stable' ? '==' : '!=', now, before);
      case '$rose':
      case '$fell':
        return binary(aig, name === '$rose' ? '>' : '<', lowest(now), lowest(before));
      case '$onehot':
      case '$onehot0':
        return binary(aig, name === '$onehot' ? '==' : '<=', ones(), constant(1n, 1));
      default:
        return name === '$countones' ? ones() : now;
    }
  }

  /** Such as `core.regs[3]`, for a name with members and constant indices. */
  private spelling(node: Expression): string | undefined {
    if (node.op === 'name') return node.name;
    if (node.op !== 'member' && node.op !== 'select') return undefined;
    const base = this.spelling(node.base);
    if (node.op === 'member') return base && `${base}.${node.name}`;
    const index = node.slice ? undefined : this.integer(node.from);
    return base === undefined || index === undefined ? undefined : `${base}[${index}]`;
  }

  private named(node: Expression): Operand | undefined {
    const { context } = this;
    const name = this.spelling(node);
    if (name === undefined) return undefined;
    const fail = (message: string): never => this.fail(message, node.at);
    if (context.scope.isClock(name)) fail(`The clock ${quote(name)} has no one value in a cycle.`);
    const defined = context.definition(name, fail);
    try {
      return defined ?? context.scope.find(name, this.key);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return fail(error.message.replace(`${this.key}: `, ''));
    }
  }

  private unknown(node: Expression): never {
    const name = this.spelling(node) ?? this.fail('Only a name with constant indices can stand before a dot.', node.at);
    const hint = this.context.scope.suggest(name, [...this.context.definitions.keys()]);
    return this.fail(`${quote(name)} is no signal, constant or definition.${hint}`, node.at);
  }

  private elementsOf(node: Expression): Elements {
    const [whole, name] = [this.operand(node), this.spelling(node)];
    const declared = name === undefined ? undefined : this.context.scope.elementsOf(name, this.key);
    return declared ?? range(whole.width).map((i) => [i, flag([whole], () => bitsOf(whole)[i])]);
  }

  private select({ base, from, slice, at }: Of<'select'>): Operand {
    const elements = this.elementsOf(base);
    const between = (a: number, b: number): Operand | undefined => {
      const chosen = elements.filter(([index]) => index >= Math.min(a, b) && index <= Math.max(a, b));
      return chosen.length > Math.abs(a - b) ? concatenation(chosen.map(([, value]) => value).reverse()) : undefined;
    };
    const fixed = (end: Expression): number =>
      this.integer(end) ?? this.fail('The ends of a slice must be constants.', end.at);
    const span = !slice
      ? 0
      : slice.mode === ':'
        ? fixed(slice.to) - fixed(from)
        : (this.count(slice.to, WIDEST) - 1) * (slice.mode === '+:' ? 1 : -1);
    const start = this.integer(from);
    if (start !== undefined) {
      const ends = [elements.at(-1)?.[0], elements[0]?.[0]].join(':');
      return (
        between(start, start + span) ?? this.fail(`This selects beyond the indices, which are [${ends}].`, from.at)
      );
    }
    const options = elements.flatMap(([index, value]): Elements => {
      const window = span === 0 ? value : between(index, index + span);
      return window ? [[index, window]] : [];
    });
    if (options.length === 0) this.fail('This slice is wider than what it is taken from.', at);
    return lookUpTable(this.context.composer.aig, this.operand(from), options);
  }

  /** The value of a constant expression. An integer of 32 bits may be negative, as an index may. */
  private integer(node: Expression): number | undefined {
    const operand = this.operand(node);
    if (!operand.constant) return undefined;
    const value = valueOf(operand);
    return Number(operand.width === 32 ? BigInt.asIntN(32, value) : value);
  }

  private count(node: Expression, most: number): number {
    const count = this.integer(node) ?? 0;
    return count >= 1 && count <= most ? count : this.fail(`A constant from 1 to ${most} is needed here.`, node.at);
  }
}
