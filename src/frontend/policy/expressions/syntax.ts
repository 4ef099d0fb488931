// The syntax of a policy's expressions, which is Verilog's.
import { quote } from '../../formats/text.js';

/** `at` is an offset in the text. */
export type Expression = { at: number } & (
  | NumberSyntax
  | { op: 'name'; name: string }
  | { op: 'cycle' }
  | { op: 'member'; base: Expression; name: string }
  /** `base[from]`, or a slice such as `base[from +: to]`. */
  | { op: 'select'; base: Expression; from: Expression; slice?: { mode: string; to: Expression } }
  | { op: 'unary'; operator: string; operand: Expression }
  | { op: 'binary'; operator: string; left: Expression; right: Expression }
  | { op: 'choice'; condition: Expression; then: Expression; otherwise: Expression }
  | { op: 'concatenation'; count?: Expression; items: Expression[] }
  /** A member is one value, or the two ends of a range. */
  | { op: 'inside'; operand: Expression; members: Expression[][] }
  /** `spelt` is the text of the first argument. */
  | { op: 'call'; name: string; args: Expression[]; spelt: string }
);

/** `digits` has a 0, 1 or ? for each bit, least significant first. A wider context adds copies of `fill`. */
export interface NumberSyntax {
  op: 'number';
  digits: string[];
  fill: string;
}

export type Fail = (message: string, at: number) => never;

export const WIDEST = 2 ** 16;

/** Loosest first. The first two levels group to the right. */
const LEVELS = ['-> <->', '?', '||', '&&', '|', '^ ~^ ^~', '&', '== != === !== ==? !=?', '< <= > >= inside']
  .concat('<< >> <<< >>>', '+ -', '* / %', '**')
  .map((level) => level.split(' '));
const UNARY = '! ~ - + & | ^ ~& ~| ~^ ^~'.split(' ');

const NAME = /[\p{L}_][\p{L}\d_$#]*(?:::[\p{L}_][\p{L}\d_$]*)*|\\\S+/u;
const NUMBER = /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\w?]+|'[01]|\d\w*/u;
const SYMBOL = /<->|->|[=!]=[=?]?|<<<?|>>>?|[<>]=|&&|\|\||\*\*|~[&|^]|\^~|[+-]:|\$\w+|\S/u;
const TOKEN = new RegExp(`(${NAME.source})|(${NUMBER.source})|${SYMBOL.source}`, 'gu');

const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

function readNumber(text: string, fail: (message: string) => never): NumberSyntax {
  if (/^'[01]$/.test(text)) return { op: 'number', digits: [text[1]], fill: text[1] };
  const plain = text.toLowerCase().replace(/[\s_]/g, '');
  const [, size = '', base = 'd', spelt = plain] = /^(\d*)'s?(.)(.*)$/.exec(plain) ?? [];
  if (!{ b: /^[01xz?]+$/, o: /^[0-7xz?]+$/, h: /^[\da-fxz?]+$/, d: /^\d+$/ }[base]?.test(spelt))
    fail(`${quote(text)} is not a number. Write it as in Verilog, such as 12 or 8'h0c.`);
  const bitsOf = (digit: string): string =>
    (/[xz?]/.test(digit) ? '?' : parseInt(digit, 16).toString(2)).padStart(
      BITS_PER_DIGIT[base],
      /[xz?]/.test(digit) ? '?' : '0',
    );
  const digits = [...(base === 'd' ? BigInt(spelt).toString(2) : [...spelt].map(bitsOf).join(''))].reverse();
  const width = size ? Number(size) : Math.max(32, digits.length);
  if (width < 1 || width > WIDEST) fail(`A number has from 1 to ${WIDEST} bits.`);
  if (digits.includes('1', width)) fail(`${text} does not fit in its ${width} bits.`);
  const fill = digits.at(-1) === '?' ? '?' : '0';
  return { op: 'number', digits: Array.from({ length: width }, (_, i) => digits[i] ?? fill), fill: size ? '0' : fill };
}

interface Token {
  kind: 'name' | 'number' | 'symbol';
  text: string;
  at: number;
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly fail: Fail,
  ) {
    this.tokens = [...text.matchAll(TOKEN)].map(({ 0: text, 1: name, 2: number, index: at }) => ({
      kind: name && name !== 'inside' ? 'name' : number ? 'number' : 'symbol',
      text,
      at,
    }));
    this.tokens.push({ kind: 'symbol', text: '', at: text.length });
  }

  whole(): Expression {
    const expression = this.expression();
    if (this.next.text === '=') this.fail('A comparison is written "==".', this.next.at);
    return this.next.text === '' ? expression : this.expected('an operator');
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(...symbols: string[]): string | undefined {
    return symbols.includes(this.next.text) ? this.tokens[this.position++].text : undefined;
  }

  private expected(what: string): never {
    const { text, at } = this.next;
    return this.fail(`Expected ${what}, but ${text ? `found ${quote(text)}` : 'the expression ends'}.`, at);
  }

  private closedBy<T>(inner: T, symbol: string): T {
    return this.accept(symbol) ? inner : this.expected(`"${symbol}"`);
  }

  private listOf<T>(item: () => T, end: string, items = [item()]): T[] {
    while (this.accept(',')) items.push(item());
    return this.closedBy(items, end);
  }

  /** An expression whose operators are at the level `loosest` or tighter. */
  private expression(loosest = 0): Expression {
    let left = this.unary();
    for (;;) {
      const { text: operator, at } = this.next;
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < loosest) return left;
      this.position++;
      if (operator === '?') {
        const then = this.closedBy(this.expression(), ':');
        left = { op: 'choice', condition: left, then, otherwise: this.expression(level), at };
      } else if (operator === 'inside') {
        if (!this.accept('{')) this.expected('"{"');
        left = { op: 'inside', operand: left, members: this.listOf(() => this.member(), '}'), at };
      } else left = { op: 'binary', operator, left, right: this.expression(level === 0 ? 0 : level + 1), at };
    }
  }

  private member(): Expression[] {
    if (!this.accept('[')) return [this.expression()];
    return [this.closedBy(this.expression(), ':'), this.closedBy(this.expression(), ']')];
  }

  private unary(): Expression {
    const { at } = this.next;
    const operator = this.accept(...UNARY);
    if (operator) return { op: 'unary', operator, operand: this.unary(), at };
    let base = this.primary();
    for (let opening; (opening = this.accept('.', '['));) {
      if (opening === '.') {
        if (this.next.kind === 'symbol') this.expected('a name');
        base = { op: 'member', base, name: this.name(), at };
        continue;
      }
      const from = this.expression();
      const mode = this.accept(':', '+:', '-:');
      base = this.closedBy(
        { op: 'select', base, from, slice: mode ? { mode, to: this.expression() } : undefined, at },
        ']',
      );
    }
    return base;
  }

  private name(): string {
    return this.tokens[this.position++].text.replace(/^\\/, '');
  }

  private primary(): Expression {
    const { kind, text, at } = this.next;
    if (kind === 'name') return { op: 'name', name: this.name(), at };
    if (kind === 'number') return { ...readNumber(this.name(), (message) => this.fail(message, at)), at };
    if (this.accept('(')) return this.closedBy(this.expression(), ')');
    if (this.accept('{')) {
      const first = this.expression();
      if (this.next.text === '{')
        return this.closedBy({ op: 'concatenation', count: first, items: [this.primary()], at }, '}');
      return { op: 'concatenation', items: this.listOf(() => this.expression(), '}', [first]), at };
    }
    if (!/^\$\w/.test(text)) return this.expected('a name, a number or "("');
    this.position++;
    if (text === '$cycle') return { op: 'cycle', at };
    if (!this.accept('(')) this.expected('"("');
    const [start, first] = [this.next.at, this.expression()];
    const spelt = this.text.slice(start, this.next.at).trim();
    return { op: 'call', name: text, args: this.listOf(() => this.expression(), ')', [first]), spelt, at };
  }
}

export const parseExpression = (text: string, fail: Fail): Expression => new Parser(text, fail).whole();
