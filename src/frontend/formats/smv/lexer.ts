import type { InputError } from '../../../base/errors.js';
import { LIMITS } from './limits.js';
import type { Source } from './source.js';

export interface Token {
  kind: 'name' | 'keyword' | 'number' | 'sign' | 'end';
  /** As written: a quoted name keeps its quotes. */
  text: string;
  at: number;
}

export const words = (list: string): Set<string> => new Set(list.split(' '));

export const SPECIFICATIONS = words('SPEC CTLSPEC LTLSPEC PSLSPEC INVARSPEC COMPUTE FAIRNESS JUSTICE COMPASSION');
export const REFUSED_SECTIONS = words('MDEFINE FUN PRED PREDICATES MIRROR CONSTRAINT URGENT');
export const SECTIONS = new Set([
  ...words('MODULE VAR IVAR FROZENVAR DEFINE CONSTANTS ASSIGN INIT TRANS INVAR ISA'),
  ...SPECIFICATIONS,
  ...REFUSED_SECTIONS,
]);
const KEYWORDS = new Set([...SECTIONS, ...words('TRUE FALSE case esac init next self mod union in xor xnor')]);

// Repeats are bounded, since a regular expression's own stack is.
const LONGEST_NUMBER = 2 * LIMITS['bits in a word or an integer'];
const REST_OF_NAME = `{0,${LIMITS['characters in a name']}}`;
const NAME = new RegExp(String.raw`[\p{L}_](?:[\p{L}\p{M}\p{N}_$#\\]|-(?!>))${REST_OF_NAME}`, 'uy');
const QUOTED = /"[^"\r\n]+"/y;
const NUMBER = new RegExp(String.raw`\d\w{0,${LONGEST_NUMBER}}`, 'y');
const SIGN = /<->|<<<|>>>|->|:=|::|\.\.|<<|>>|<=|>=|!=|[^]/uy;
const BLANK = /\s+|--[^\r\n]*/y;

/** Cuts the text into tokens, one at a time. */
export class Lexer {
  token: Token;
  /** The number of tokens so far. */
  tokens = 0;
  private position = 0;

  constructor(readonly source: Source) {
    this.token = this.scan();
  }

  take(): Token {
    const { token } = this;
    this.token = this.scan();
    return token;
  }

  sees(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.take();
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  name(wanted = 'a name'): Token {
    if (this.token.kind !== 'name') throw this.unexpected(wanted);
    return this.take();
  }

  /** Whether the current section has ended. */
  atSection(): boolean {
    return this.token.kind === 'end' || SECTIONS.has(this.token.text);
  }

  unexpected(wanted: string): InputError {
    const { kind, text, at } = this.token;
    if (text === '#' || text === '@') {
      const what = text === '#' ? 'Preprocessor directives' : "nuXmv's annotations and timed models";
      return this.source.error('unsupported', `${what} are not supported.`, at);
    }
    const found = kind === 'end' ? 'the end of the file' : JSON.stringify(text.slice(0, 40));
    return this.source.error('syntax', `Expected ${wanted}, but found ${found}.`, at);
  }

  private scan(): Token {
    this.skipBlanks();
    const at = this.position;
    if (at === this.source.text.length) return { kind: 'end', text: '', at };
    this.source.bound('tokens', ++this.tokens, at);
    const name = this.match(NAME) || this.match(QUOTED);
    this.source.bound('characters in a name', name.length, at);
    if (name) return { kind: KEYWORDS.has(name) ? 'keyword' : 'name', text: name, at };
    const number = this.match(NUMBER);
    if (number.length > LONGEST_NUMBER) this.source.bound('bits in a word or an integer', number.length, at);
    return number ? { kind: 'number', text: number, at } : { kind: 'sign', text: this.match(SIGN), at };
  }

  private skipBlanks(): void {
    const { text } = this.source;
    for (;;) {
      if (text.startsWith('/--', this.position)) {
        const end = text.indexOf('--/', this.position + 3);
        if (end < 0) throw this.source.error('syntax', 'This comment is never closed with "--/".', this.position);
        this.position = end + 3;
      } else if (!this.match(BLANK)) return;
    }
  }

  /** Consumes and returns what `pattern` matches here, which may be nothing. */
  private match(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.position);
    if (pattern.test(this.source.text)) this.position = pattern.lastIndex;
    return this.source.text.slice(start, this.position);
  }
}
