import type { Lexer, Token } from './lexer.js';
import { run, type Step, type Task } from './recursion.js';
import type { Source } from './source.js';
import type { Expression, Operator } from './syntax.js';

/** Infix operators, loosest first. */
const LEVELS = [
  '->',
  '<->',
  '?',
  '| xor xnor',
  '&',
  '= != < <= > >=',
  'in',
  'union',
  '..',
  '<< >>',
  '+ -',
  '* / mod',
  '::',
];
const LEVEL = new Map(LEVELS.flatMap((signs, level) => signs.split(' ').map((sign) => [sign, level])));
const levelOf = (sign: string): number => LEVEL.get(sign) ?? -1;
const UNARY = LEVELS.length;

/** Parses by precedence climbing. */
export class ExpressionParser {
  private depth = 0;

  constructor(private readonly lexer: Lexer) {}

  expression(): Expression {
    return run(this.infix(0));
  }

  /** One end of a range. */
  bound(): Expression {
    return run(this.infix(levelOf('..') + 1));
  }

  /** A name with any fields and indices, as on the left of a declaration. */
  target(): Expression {
    const { text, at } = this.lexer.sees('self') ? this.lexer.take() : this.lexer.name();
    return run(this.suffixes(text === 'self' ? { op: 'self', at } : { op: 'name', name: text, at }));
  }

  private *infix(loosest: number): Task<Expression> {
    const { lexer } = this;
    lexer.source.bound('levels of nesting in an expression', ++this.depth, lexer.token.at);
    let left = yield this.primary();
    if (lexer.sees('.') || lexer.sees('[')) left = yield this.suffixes(left);
    for (let level; (level = levelOf(lexer.token.text)) >= loosest;) {
      const { text, at } = lexer.take();
      if (text === '?') left = yield this.conditional(left, at);
      else {
        const right = yield this.infix(text === '->' ? level : level + 1);
        if (text === 'union' && left.op === 'union') left.args.push(right);
        else left = { op: text as Operator, args: [left, right], at };
      }
    }
    if (lexer.sees('<<<') || lexer.sees('>>>')) {
      throw lexer.source.error('unsupported', `Rotation with "${lexer.token.text}" is not supported.`, lexer.token.at);
    }
    this.depth--;
    return left;
  }

  /** `a ? b : c ? d : e` becomes one `case`. */
  private *conditional(guard: Expression, at: number): Task<Expression> {
    const args: Expression[] = [];
    let last = guard;
    do {
      args.push(last, yield this.infix(0));
      this.lexer.expect(':');
      last = yield this.infix(levelOf('?') + 1);
    } while (this.lexer.accept('?'));
    args.push({ op: 'boolean', value: true, at }, last);
    return { op: 'case', args, at };
  }

  private *suffixes(first: Expression): Task<Expression> {
    const { lexer } = this;
    for (let base = first; ;) {
      if (lexer.accept('.')) base = { op: 'field', base, name: this.fieldName(), at: first.at };
      else if (lexer.accept('[')) {
        const args = [base, yield this.infix(0)];
        if (lexer.accept(':')) args.push(yield this.infix(0));
        lexer.expect(']');
        base = { op: args.length === 2 ? 'index' : 'slice', args, at: first.at };
      } else return base;
    }
  }

  /** A field may be a number, as in `pc.0`. */
  private fieldName(): string {
    return (/^\d+$/.test(this.lexer.token.text) ? this.lexer.take() : this.lexer.name()).text;
  }

  private primary(): Step<Expression> {
    const { lexer } = this;
    const { kind, text, at } = lexer.token;
    if (kind === 'number') return parseNumber(lexer.take(), lexer.source);
    if (lexer.accept('TRUE') || lexer.accept('FALSE')) return { op: 'boolean', value: text === 'TRUE', at };
    if (lexer.accept('self')) return { op: 'self', at };
    if (kind !== 'name') return this.compound(text, at);
    lexer.take();
    if ((text === 'signed' || text === 'unsigned') && lexer.accept('word')) return this.cast(text === 'signed', at);
    if (!lexer.accept('(')) return { op: 'name', name: text, at };
    return text === 'CONSTARRAY' ? this.filled(at) : this.list({ op: 'call', name: text, args: [], at }, ')');
  }

  private *compound(text: string, at: number): Task<Expression> {
    const { lexer } = this;
    if (lexer.accept('!')) return { op: '!', args: [yield this.infix(UNARY)], at };
    if (lexer.accept('-')) return { op: 'negate', args: [yield this.infix(UNARY)], at };
    if (lexer.accept('+')) return yield this.infix(UNARY);
    if (lexer.accept('next')) return { op: 'next', args: [yield this.enclosed('(', ')')], at };
    if (lexer.accept('case')) return yield this.arms(at);
    if (lexer.accept('[')) return yield this.list({ op: 'table', args: [], at }, ']');
    if (lexer.sees('(')) return yield this.enclosed('(', ')');
    if (lexer.sees('init')) throw lexer.source.error('syntax', 'init() can stand only on the left of ":=".', at);
    if (!lexer.accept('{')) throw lexer.unexpected('an expression');
    const args: Expression[] = [];
    const set = yield this.list({ op: 'union', args, at }, '}');
    return args.length === 1 ? args[0] : set;
  }

  private *enclosed(open: string, close: string): Task<Expression> {
    this.lexer.expect(open);
    const inner = yield this.infix(0);
    this.lexer.expect(close);
    return inner;
  }

  /** `unsigned word[8](e)` means `uwconst(e, 8)`. */
  private *cast(signed: boolean, at: number): Task<Expression> {
    const width = yield this.enclosed('[', ']');
    return { op: signed ? 'swconst' : 'uwconst', args: [yield this.enclosed('(', ')'), width], at };
  }

  /** The rest of `CONSTARRAY(typeof(a), e)`. */
  private *filled(at: number): Task<Expression> {
    this.lexer.expect('typeof');
    const like = yield this.enclosed('(', ')');
    return { op: 'filled', args: [like, yield this.enclosed(',', ')')], at };
  }

  /** Fills in the arguments of `node` from a list with commas. */
  private *list(node: Expression & { args: Expression[] }, close: string): Task<Expression> {
    if (node.op === 'call' && this.lexer.accept(close)) return node;
    do node.args.push(yield this.infix(0));
    while (this.lexer.accept(','));
    this.lexer.expect(close);
    return node;
  }

  private *arms(at: number): Task<Expression> {
    const { lexer } = this;
    const args: Expression[] = [];
    do {
      if (lexer.atSection()) throw lexer.unexpected('"esac"');
      args.push(yield this.infix(0));
      lexer.expect(':');
      args.push(yield this.infix(0));
      lexer.expect(';');
    } while (!lexer.accept('esac'));
    return { op: 'case', args, at };
  }
}

const BASES = new Map([
  ['b', { prefix: '0b', digits: /^[01]+$/, bitsPerDigit: 1 }],
  ['o', { prefix: '0o', digits: /^[0-7]+$/, bitsPerDigit: 3 }],
  ['d', { prefix: '', digits: /^\d+$/, bitsPerDigit: 0 }],
  ['h', { prefix: '0x', digits: /^[\da-f]+$/, bitsPerDigit: 4 }],
]);

function parseNumber({ text, at }: Token, source: Source): Expression {
  if (/^\d+(\.\d|e)/i.test(source.text.slice(at, at + text.length + 2))) {
    throw source.error('unsupported', 'Real numbers are not supported.', at);
  }
  if (/^\d+$/.test(text)) {
    source.bound('bits in a word or an integer', text.length * Math.log2(10), at);
    return { op: 'integer', value: BigInt(text), at };
  }
  const [, sign, letter, size, rest = ''] = /^0([us]?)([bodh])(\d*)_(.*)$/.exec(text.toLowerCase()) ?? [];
  const base = BASES.get(letter);
  const digits = rest.replaceAll('_', '');
  if (!base?.digits.test(digits)) {
    throw source.error('syntax', 'This is not a number. Words are written like 0ud8_200 or 0sb4_1010.', at);
  }
  const width = size ? Number(size) : digits.length * base.bitsPerDigit;
  if (width === 0) throw source.error('syntax', 'This word needs a width of 1 or more, as in 0ud8_200.', at);
  source.bound('bits in a word or an integer', width, at);
  const value = BigInt(base.prefix + digits);
  const signed = sign === 's';
  // A signed decimal gives a magnitude, and the most negative word is written -0sd8_128.
  const largest = signed && letter === 'd' ? 1n << BigInt(width - 1) : (1n << BigInt(width)) - 1n;
  if (value > largest) throw source.error('model', `This value does not fit in a word of width ${width}.`, at);
  return { op: 'word', value, width, signed, at };
}
