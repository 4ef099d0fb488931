// Edits to the expanded source, each of which keeps its meaning and steers `read_verilog` round a mistake.
import { InputError } from '../../../../base/errors.js';
import { withoutDeclarations } from '../assertions.js';
import type { Locate } from '../elaborated.js';
import { assertionEnd, statementEnd } from '../statements.js';
import { applyEdits, closing, endOf, insert, opening, replace, tokenize, type Edit, type Token } from '../tokens.js';
import { arrayBrackets, markIndex } from './indices.js';

/** On a `unique` or `priority` case without a default. Yosys would forget what a simulator keeps for other values. */
export const CLAIMS_FULL = 'nondeduce_full';

/** The `src` attribute of an offset in an expanded text. */
function sourceAt(text: string, offset: number): string {
  const open: { name: string; line: number }[] = [];
  for (const line of text.slice(0, offset).split('\n').slice(0, -1)) {
    const [, name] = /^`file_push "(.*)"$/.exec(line) ?? [];
    if (name !== undefined) open.push({ name, line: 1 });
    else if (line === '`file_pop') open.pop();
    else if (open.length > 0) open[open.length - 1].line++;
  }
  return `${open.at(-1)?.name}:${open.at(-1)?.line}`;
}

function dropAssertion(tokens: readonly Token[], i: number): Edit[] {
  const last = assertionEnd(tokens, i);
  // A word before the colon may also be the label of a case's branch.
  const isLabelled = tokens[i - 1]?.text === ':' && !isInCase(tokens, i);
  return last < 0 ? [] : [replace(tokens[isLabelled ? i - 2 : i], tokens[last], ';')];
}

/** Whether the innermost block around a token is a `case`. */
function isInCase(tokens: readonly Token[], position: number): boolean {
  for (let [i, depth] = [position, 0]; i >= 0 && !/^(module|always\w*|initial)$/.test(tokens[i].text); i--) {
    if (/^end(case)?$/.test(tokens[i].text)) depth++;
    else if (/^(begin|case[xz]?)$/.test(tokens[i].text) && depth-- === 0) return tokens[i].text !== 'begin';
  }
  return false;
}

function restateClaim(tokens: readonly Token[], i: number): Edit[] {
  // Some versions give an `x` where no branch of such an `if` is taken.
  if (tokens[i + 1]?.text === 'if') return [replace(tokens[i], tokens[i], '')];
  if (!/^case[xz]?$/.test(tokens[i + 1]?.text)) return [];
  const last = closing(tokens, i + 1);
  for (let k = i + 2; k < last; k++) {
    if (tokens[k].text === 'default') return [];
    if (/^case[xz]?$/.test(tokens[k].text)) k = closing(tokens, k);
  }
  return [replace(tokens[i], tokens[i], `(* ${CLAIMS_FULL}${tokens[i].text === 'unique' ? ', parallel_case' : ''} *)`)];
}

/** In `a[i -: n]` Yosys takes `i - n + 1` as unsigned if `i` is, and so loses a slice that hangs over the low end. */
function signBase(tokens: readonly Token[], bracket: number, source: string): Edit[] {
  const last = closing(tokens, bracket);
  for (let k = bracket + 1; k < last; k++) {
    if (tokens[k].text === '[') k = closing(tokens, k);
    if (tokens[k]?.text !== '-' || tokens[k + 1].text !== ':') continue;
    const base = source.slice(endOf(tokens[bracket]), tokens[k].at).replaceAll('\n', ' ');
    return /^[\s\d]*$/.test(base)
      ? []
      : [insert(endOf(tokens[bracket]), `$signed({(${base}) < 1'sb0, (`), insert(tokens[k].at, " | 1'sb0)})")];
  }
  return [];
}

/** Whether a `++` or `--` stands in an operand that may be skipped. Yosys moves it before its whole statement. */
function mayBeSkipped(tokens: readonly Token[], position: number): boolean {
  for (let i = position; i > 0 && tokens[i].text !== ';'; i--) {
    if (/^(\?|&&|\|\|)$/.test(tokens[i].text)) return true;
    if (tokens[i].text === ')') i = opening(tokens, i);
  }
  return false;
}

/** Whether an `initial` block has a delay, which Yosys drops, and assigns something. */
function assignsLater(tokens: readonly Token[], keyword: number): boolean {
  const words = tokens.slice(keyword, statementEnd(tokens, keyword + 1) + 1).map(({ text }) => text);
  return words.includes('#') && (words.includes('=') || words.includes('<='));
}

export interface Dialect {
  systemVerilog: boolean;
  keepAssumptions: boolean;
}

export function editForFallback(source: string, dialect: Dialect, locate: Locate): string {
  const { systemVerilog, keepAssumptions } = dialect;
  const tokens = tokenize(source);
  const indices = arrayBrackets(tokens);
  const refuse = (message: string, { at }: Token): never => {
    throw new InputError('unsupported', message, locate(sourceAt(source, at)));
  };
  const edits = tokens.flatMap((token, i) => {
    const { text } = token;
    if (text === '[') return [...signBase(tokens, i, source), ...(indices.has(i) ? markIndex(tokens, i, source) : [])];
    if (text === 'initial' && assignsLater(tokens, i))
      refuse('read_verilog would drop the delay in this "initial" block.', token);
    if (!systemVerilog) return [];
    if ((text === '++' || text === '--') && mayBeSkipped(tokens, i))
      refuse(`read_verilog would never skip this "${text}".`, token);
    if (text === 'bind') refuse('read_verilog would drop this "bind".', token);
    if (text === 'restrict' && keepAssumptions) refuse('read_verilog would drop this "restrict".', token);
    if (text === 'unique' || text === 'priority') return restateClaim(tokens, i);
    return /^(assert|cover)$/.test(text) || (/^(assume|restrict)$/.test(text) && !keepAssumptions)
      ? dropAssertion(tokens, i)
      : [];
  });
  return applyEdits(source, systemVerilog ? [...withoutDeclarations(tokens), ...edits] : edits);
}
