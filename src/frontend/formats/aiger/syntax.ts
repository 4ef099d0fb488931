import { InputError, type ErrorCode, type Place } from '../../../base/errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { asBuffer, decodeText, placeAt, quote } from '../text.js';

/** The letter of each section that symbols can name: inputs, latches, outputs, bad states, constraints. */
export type Section = 'i' | 'l' | 'o' | 'b' | 'c';

/** The numbers in an AIGER file. Its literals are its own, not those of an `Aig`. */
export interface AigerFile {
  maxVariable: number;
  /** The literals of each section. */
  literals: Record<Section, number[]>;
  /** Per latch. A reset value is 0, 1, or the latch's own literal if there is none. */
  next: number[];
  reset: number[];
  /** Three literals per gate: its own, and those of its operands. */
  gates: Int32Array;
  /** By position, such as `l3`. */
  symbols: Map<string, string>;
  /** The place of an entry of a section, or of a gate ('a'). */
  placeOf(section: Section | 'a', index: number): Place;
}

const [TAB, NEWLINE, SPACE, ZERO] = Buffer.from('\t\n 0');

class Cursor {
  private at = 0;
  /** Where each line so far began. */
  readonly lines = [0];

  constructor(
    private readonly bytes: Buffer,
    readonly binary: boolean,
    private readonly file?: string,
  ) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  place(at = this.at): Place {
    const before = this.bytes.toString('utf8', 0, at);
    const { excerpt, ...place } = placeAt(this.bytes.toString('utf8'), before.length, this.file);
    return this.binary ? place : { ...place, excerpt };
  }

  fail(message: string, code: ErrorCode = 'syntax', at = this.at): never {
    throw new InputError(code, message, this.place(at));
  }

  skip(count: number): void {
    this.at += count;
  }

  atEndOfLine(): boolean {
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB) this.at++;
    return this.left === 0 || this.bytes[this.at] === NEWLINE;
  }

  endLine(): void {
    if (!this.atEndOfLine()) this.fail('Expected the end of the line.');
    if (this.left > 0) this.lines.push(++this.at);
  }

  number(what: string, max = Infinity): number {
    this.atEndOfLine();
    const start = this.at;
    let value = 0;
    for (let digit; (digit = this.bytes[this.at] - ZERO) >= 0 && digit <= 9; this.at++) value = 10 * value + digit;
    if (this.at === start) this.fail(this.left === 0 ? `The file ends before ${what}.` : `Expected ${what}.`);
    if (value > max) this.fail(`${value} is too large for ${what}: the header allows up to ${max}.`, 'syntax', start);
    return value;
  }

  /** A literal below `from`, written as their difference in groups of seven bits. */
  below(from: number): number {
    let delta = 0;
    for (let weight = 1; weight <= 2 ** 28 && this.left > 0; weight *= 128) {
      const byte = this.bytes[this.at++];
      delta += (byte & 127) * weight;
      if (byte < 128 && delta <= from) return from - delta;
    }
    const cause = this.left === 0 ? 'The file ends within the gates' : `The gate at byte ${this.at} is damaged`;
    throw new InputError('syntax', `${cause}. Was this binary file cut short or saved as text?`, { file: this.file });
  }

  /** The rest of the line, which is left behind. */
  restOfLine(): { text: string; at: number } {
    const { at, bytes } = this;
    const found = bytes.indexOf(NEWLINE, at);
    const end = found < 0 ? bytes.length : found;
    this.at = Math.min(end + 1, bytes.length);
    const text = bytes.toString('utf8', at, end);
    return { text: (text.includes('\uFFFD') ? bytes.toString('latin1', at, end) : text).trim(), at };
  }
}

function open(bytes: Uint8Array, file?: string): Cursor {
  checkLimit(bytes.length, LIMITS.fileBytes, 'bytes in one file', { file });
  const raw = asBuffer(bytes);
  if (raw.toString('latin1', 0, 3) === 'aig') return new Cursor(raw, true, file);
  const text = decodeText(bytes, file);
  const cursor = new Cursor(Buffer.from(text), false, file);
  const [header] = /^\s*aag/.exec(text) ?? [];
  if (header) cursor.skip(Buffer.byteLength(header) - 3);
  else if (text.startsWith('aig')) cursor.fail('This binary AIGER file was saved as text, which damages it.');
  else cursor.fail(text.trim() ? 'Not an AIGER file: it must begin with "aag" or "aig".' : 'The file is empty.');
  return cursor;
}

const COUNTS = [
  'variables',
  'inputs',
  'latches',
  'outputs',
  'gates',
  'bad-state properties',
  'constraints',
  'justice properties',
  'fairness constraints',
];

function readHeader(cursor: Cursor): number[] {
  cursor.skip(3);
  const counts = COUNTS.map((what, i) => {
    const count = i >= 5 && cursor.atEndOfLine() ? 0 : cursor.number(`the number of ${what}`);
    const limit = i === 0 || i === 4 ? LIMITS.gates : LIMITS.signals;
    if (count > limit) checkLimit(count, limit, what, cursor.place(0));
    return count;
  });
  cursor.endLine();
  const [variables, inputs, latches, , gates] = counts;
  const defined = inputs + latches + gates;
  if (cursor.binary ? defined !== variables : defined > variables) {
    cursor.fail(`The header has ${variables} variables, but ${defined} inputs, latches and gates.`, 'syntax', 0);
  }
  if (2 * gates > cursor.left) cursor.fail(`The file is too short for the ${gates} gates in its header.`, 'syntax', 0);
  return counts;
}

function readSymbols(cursor: Cursor, counts: Record<string, number>): Map<string, string> {
  const symbols = new Map<string, string>();
  while (cursor.left > 0) {
    const { text, at } = cursor.restOfLine();
    // ABC puts its binary extensions right after the `c` that starts the comments.
    if (/^c(?!\d)/.test(text)) break;
    if (text === '') continue;
    const [start, section, index] =
      /^([ilobcjf])(\d+)(?:\s+|$)/.exec(text) ??
      cursor.fail(`Expected a symbol, such as "i0 name", or "c", not ${quote(text)}.`, 'syntax', at);
    const position = section + Number(index);
    if (Number(index) >= counts[section]) cursor.fail(`There is no ${position} to name.`, 'syntax', at);
    if (symbols.has(position)) cursor.fail(`${position} is named twice.`, 'syntax', at);
    if (text.length > start.length) symbols.set(position, text.slice(start.length));
  }
  return symbols;
}

/** Reads the ASCII or binary form of AIGER 1.9. Justice and fairness say nothing of finite runs, and are dropped. */
export function parseAiger(bytes: Uint8Array, file?: string): AigerFile {
  const cursor = open(bytes, file);
  const { binary } = cursor;
  const [maxVariable, i, l, o, gateCount, b, c, j, f] = readHeader(cursor);
  const literal = (what: string): number => cursor.number(what, 2 * maxVariable + 1);
  const firstLine: Record<string, number> = {};
  const lines = <T>(section: string, length: number, read: (index: number) => T): T[] => {
    firstLine[section] = cursor.lines.length - 1;
    return Array.from({ length }, (_, index) => {
      const value = read(index);
      cursor.endLine();
      return value;
    });
  };

  const inputs = binary ? Array.from({ length: i }, (_, k) => 2 * k + 2) : lines('i', i, () => literal('an input'));
  const [next, reset]: number[][] = [[], []];
  const latches = lines('l', l, (k) => {
    const own = binary ? 2 * (i + k + 1) : literal('a latch');
    next.push(literal("a latch's next value"));
    reset.push(cursor.atEndOfLine() ? 0 : literal("a latch's reset value"));
    if (reset[k] > 1 && reset[k] !== own) {
      cursor.fail(`A latch's reset value must be 0, 1 or its own literal (${own}), not ${reset[k]}.`, 'unsupported');
    }
    return own;
  });
  const literals = {
    i: inputs,
    l: latches,
    o: lines('o', o, () => literal('an output')),
    b: lines('b', b, () => literal('a bad-state property')),
    c: lines('c', c, () => literal('a constraint')),
  };
  const sizes = lines('j', j, () => cursor.number('the size of a justice property'));
  for (let left = sizes.reduce((sum, size) => sum + size, f); left > 0; left--) {
    literal('a justice or fairness literal');
    cursor.endLine();
  }

  firstLine.a = cursor.lines.length - 1;
  const gates = new Int32Array(3 * gateCount);
  for (let k = 0; k < gates.length; k += 3) {
    gates[k] = binary ? 2 * (i + l + k / 3 + 1) : literal('a gate');
    gates[k + 1] = binary ? cursor.below(gates[k]) : literal("a gate's first operand");
    gates[k + 2] = binary ? cursor.below(gates[k + 1]) : literal("a gate's second operand");
    if (!binary) cursor.endLine();
  }
  const symbols = readSymbols(cursor, { i, l, o, b, c, j, f });
  const placeOf: AigerFile['placeOf'] = (section, index) =>
    binary && 'ia'.includes(section) ? { file } : cursor.place(cursor.lines[firstLine[section] + index]);
  return { maxVariable, literals, next, reset, gates, symbols, placeOf };
}
