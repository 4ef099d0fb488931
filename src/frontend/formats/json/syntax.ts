import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { InputError, type Place } from '../../../base/errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { placeAt, quote } from '../text.js';

/** The keys and list positions that lead from the top of a document to a value. */
export type Path = readonly (string | number)[];

const [QUOTE, COMMA, MINUS, ZERO, NINE, COLON, BACKSLASH] = Buffer.from('",-09:\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
const NUMBER = /[-+.\deE]+/y;

/** What `JSON.parse` does not tell. Spans are start and end offsets. */
interface Outline {
  keyCount: number;
  /** The keys of the top two levels. */
  upperKeys: { start: number; end: number; depth: number }[];
  /** Numbers that would not print as they are written, such as 1.0 or one of twenty digits. */
  oddNumbers: { start: number; end: number }[];
}

/** One pass that also enforces the limits, before the parser allocates anything. */
function outlineOf(text: string, file?: string): Outline {
  const outline: Outline = { keyCount: 0, upperKeys: [], oddNumbers: [] };
  let [depth, values, start, end] = [0, 0, 0, 0];
  for (let at = 0; at < text.length && values <= LIMITS.jsonValues; at++) {
    let char = text.charCodeAt(at);
    if (char === QUOTE) {
      start = at;
      while (++at < text.length && (char = text.charCodeAt(at)) !== QUOTE) if (char === BACKSLASH) at++;
      end = at + 1;
    } else if (char === COLON) {
      if (++outline.keyCount <= LIMITS.jsonValues && depth <= 2) outline.upperKeys.push({ start, end, depth });
    } else if (char === COMMA) values++;
    else if (char === CLOSE_LIST || char === CLOSE_OBJECT) depth--;
    else if (char === OPEN_LIST || char === OPEN_OBJECT) {
      values++;
      if (++depth > LIMITS.jsonNesting) checkLimit(depth, LIMITS.jsonNesting, 'nested levels', placeAt(text, at, file));
    } else if (char === MINUS || (char >= ZERO && char <= NINE)) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      const spelling = text.slice(at, NUMBER.lastIndex);
      if (String(Number(spelling)) !== spelling && outline.oddNumbers.length <= values) {
        outline.oddNumbers.push({ start: at, end: NUMBER.lastIndex });
      }
      at = NUMBER.lastIndex - 1;
    }
  }
  checkLimit(values, LIMITS.jsonValues, 'JSON values', { file });
  return outline;
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  let count = 0;
  if (Array.isArray(value)) for (const member of value) count += countKeys(member);
  else for (const key of Object.keys(value)) count += 1 + countKeys((value as Record<string, unknown>)[key]);
  return count;
}

/** Only errors need this library, and loading it would cost more than reading a small file does. */
const jsonc = (): typeof Jsonc => createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;

/** A JSON text, read strictly: no key may come twice, and no number loses its spelling. */
export class JsonText {
  /** A number that would not print as it is written is given as a string. */
  readonly value: unknown;
  private readonly outline: Outline;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {
    this.outline = outlineOf(text, file);
    try {
      this.value = JSON.parse(text);
    } catch (error) {
      this.throwFirstError((error as Error).message);
    }
    if (countKeys(this.value) !== this.outline.keyCount) this.throwFirstError('a key is given twice');
    if (this.outline.oddNumbers.length > 0) this.value = JSON.parse(this.withOddNumbersQuoted());
  }

  /** The keys of the object under a top-level key, as they are written. An object would put numeric ones first. */
  keysOf(section: string): string[] {
    const keys: string[] = [];
    let inSection = false;
    for (const { start, end, depth } of this.outline.upperKeys) {
      const key = JSON.parse(this.text.slice(start, end)) as string;
      if (depth === 1) inSection = key === section;
      else if (inSection) keys.push(key);
    }
    return keys;
  }

  /** Where the value at `path`, or its key, stands. */
  placeOf(path: Path, part: 'key' | 'value'): Place {
    const { parseTree, findNodeAtLocation } = jsonc();
    const root = parseTree(this.text);
    const node = root && findNodeAtLocation(root, [...path]);
    return placeAt(this.text, (part === 'key' ? node?.parent : node)?.offset ?? 0, this.file);
  }

  /** Where a character stands in the last string that has this value, if there is one. */
  placeInString(value: string, offset: number): Place | undefined {
    let place: Place | undefined;
    const onLiteralValue = (found: unknown, start: number, length: number): void => {
      if (found !== value) return;
      const characters = [...this.text.slice(start + 1, start + length).matchAll(/\\u.{4}|\\.|./gs)];
      place = placeAt(this.text, start + 1 + characters[offset].index, this.file);
    };
    jsonc().visit(this.text, { onLiteralValue });
    return place;
  }

  private withOddNumbersQuoted(): string {
    const cuts = [0, ...this.outline.oddNumbers.flatMap(({ start, end }) => [start, end])];
    return cuts.map((cut, i) => this.text.slice(cut, cuts[i + 1])).join('"');
  }

  private throwFirstError(fallback: string): never {
    const { visit, printParseErrorCode } = jsonc();
    const fail = (message: string, offset: number): never => {
      throw new InputError('syntax', message, placeAt(this.text, offset, this.file));
    };
    const open: Set<string>[] = [];
    const visitor: Jsonc.JSONVisitor = {
      onObjectBegin: () => void open.push(new Set()),
      onObjectEnd: () => void open.pop(),
      onObjectProperty: (key, offset) => {
        const seen = open[open.length - 1];
        if (seen.has(key)) fail(`The key ${quote(key)} is given twice.`, offset);
        seen.add(key);
      },
      onError: (code, offset) => fail(`Not valid JSON: ${this.explain(printParseErrorCode(code), offset)}.`, offset),
    };
    visit(this.text, visitor, { disallowComments: true });
    throw new InputError('syntax', `Not valid JSON: ${fallback}.`, { file: this.file });
  }

  private explain(code: string, offset: number): string {
    const { text } = this;
    if (offset >= text.length) return text.trim() ? 'the file ends too early' : 'the file is empty';
    if (code === 'InvalidCommentToken') return 'comments are not allowed';
    if (/['‘’“”]/.test(text[offset])) return 'strings take straight double quotes';
    if (code === 'InvalidSymbol')
      return `${quote(text.slice(offset, offset + 20).split(/[\s,:]/)[0] || text[offset])} does not belong here`;
    if (/[\]}]/.test(text[offset]) && text.slice(0, offset).trimEnd().endsWith(',')) {
      return 'a comma comes before the closing bracket';
    }
    return code.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();
  }
}
