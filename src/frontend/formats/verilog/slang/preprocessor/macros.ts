// The text of macros: their definitions, their arguments, and putting the one into the other (IEEE 1800-2017, 22.5).
import { COMMENT, STRING } from '../../tokens.js';
import { keptOf } from '../../pragmas.js';

export interface Macro {
  /** Absent if it is defined without brackets. */
  formals?: { name: string; fallback?: string }[];
  text: string;
}

/** Something read from a text, with the offset after it. */
type Read<T> = { value: T; end: number };

const QUOTES = '`\\\\`"|`"';
const ARGUMENT_PIECE = new RegExp(`${QUOTES}|${COMMENT}|${STRING}|\\\\\\S+\\s?|[^\`/"\\\\()[\\]{},]+|[^]`, 'y');
const DEFINITION_PIECE = new RegExp(
  `\\\\[ \\t]*\\n|${QUOTES}|\`\`|//.*\\\\[ \\t]*\\n|${COMMENT}|${STRING}|[^\`/"\\\\\\n]+|.`,
  'y',
);
const TEXT_PIECE = new RegExp(`${QUOTES}|\`\`|${STRING}|\\\\\\S+|'[sS]?[bodhBODH]|[\\w$]+`, 'g');

const isComment = (piece: string): boolean => /^\/[/*]/.test(piece);

/** The arguments in the bracket that opens at an offset, or undefined if it is not closed. */
export function readArguments(text: string, bracket: number): Read<string[]> | undefined {
  const value = [''];
  ARGUMENT_PIECE.lastIndex = bracket + 1;
  for (let depth = 0, match; (match = ARGUMENT_PIECE.exec(text));) {
    const [piece] = match;
    if (depth === 0 && piece === ')') {
      // An escaped name keeps the space that ends it.
      const trimmed = value.map((each) => each.trim().replace(/\\\S+$/, '$& '));
      return { value: trimmed, end: ARGUMENT_PIECE.lastIndex };
    }
    depth += Number('([{'.includes(piece)) - Number(')]}'.includes(piece));
    if (depth === 0 && piece === ',') value.push('');
    else value[value.length - 1] += isComment(piece) ? keptOf(piece) : piece.replace(/(?<!\\)\n/g, ' ');
  }
  return undefined;
}

/** The definition after a macro's name, up to the end of its last line. Undefined if its bracket is not well formed. */
export function readDefinition(source: string, start: number): Read<Macro> | undefined {
  let [text, end, isQuoted] = ['', start, false];
  for (let match; (DEFINITION_PIECE.lastIndex = end), (match = DEFINITION_PIECE.exec(source));) {
    // Between the quotes of a macro, two slashes start no comment.
    const piece: string = isQuoted && isComment(match[0]) ? '/' : match[0];
    if (piece === '`"') isQuoted = !isQuoted;
    if (/\\[ \t]*\n$/.test(piece)) text += `${keptOf(piece.replace(/\\\s*$/, ''))}\n`;
    else text += isComment(piece) ? keptOf(piece) : piece;
    end += piece.length;
  }
  if (source[start] !== '(') return { value: { text: trimmed(text) }, end };
  const list = readArguments(text, 0);
  const formals = list?.value.map((each) => /^([\w$]+)\s*(?:=\s*([^]*))?$|^$/.exec(each));
  if (!list || !formals?.every((each) => each !== null)) return undefined;
  const named = formals.flatMap(([, name, fallback]) => (name ? { name, fallback } : []));
  return { value: { formals: named, text: trimmed(text.slice(list.end)) }, end };
}

const trimmed = (text: string): string => text.trim().replace(/\\\S+$/, '$& ');

/**
 * A macro's text with these values for its formals, and with the words on both sides of each "``" joined. After the use
 * of a macro that `isDefined`, the "``" stays, so that it is the expansion that gets joined.
 */
export function substitute(
  text: string,
  values: ReadonlyMap<string, string>,
  isDefined: (name: string) => boolean,
): string {
  const valueOf = (word: string): string => values.get(word) ?? word;
  const pieces = new RegExp(TEXT_PIECE);
  let [result, done] = ['', 0];
  for (let match; (match = pieces.exec(text)); done = pieces.lastIndex) {
    const [piece] = match;
    result += text.slice(done, match.index);
    if (piece === '``') result += isDefined(/(?<!`)`([\w$]+)$/.exec(result.slice(-1024))?.[1] ?? '') ? piece : '';
    else if (piece[0] === '\\') result += piece.split('``').map(valueOf).join('');
    else result += valueOf(piece);
  }
  return result + text.slice(done);
}
