// Where a statement ends, in a source whose macros are expanded. Each function gives -1 if the text is not well formed.
import { closing, isName, opening, type Token } from './tokens.js';

export const ASSERTION = /^(assert|assume|cover|restrict)$/;
export const PROCESSES = 'always always_comb always_ff always_latch initial';
export const PROCESS = new RegExp(`^(${PROCESSES.replaceAll(' ', '|')})$`);

const isAttribute = (tokens: readonly Token[], i: number): boolean =>
  tokens[i]?.text === '(' && tokens[i + 1]?.text === '*';

/** The position of the first token of the attributes before a token, or its own if it has none. */
export function attributesStart(tokens: readonly Token[], position: number): number {
  while (tokens[position - 1]?.text === ')' && tokens[position - 2]?.text === '*') {
    const first = opening(tokens, position - 1);
    if (!isAttribute(tokens, first) || tokens[first - 1]?.text === '@') break;
    position = first;
  }
  return position;
}

/** The position of the bracket that opens the condition of the assertion at `keyword`. */
export function conditionOf(tokens: readonly Token[], keyword: number): number {
  const next = tokens[keyword + 1]?.text;
  const bracket = keyword + (next === '#' ? 3 : /^(property|sequence|final)$/.test(next) ? 2 : 1);
  return tokens[bracket]?.text === '(' ? bracket : -1;
}

/** The position of the last token of the assertion at `keyword`, with what it does on success and failure. */
export function assertionEnd(tokens: readonly Token[], keyword: number): number {
  const condition = closing(tokens, conditionOf(tokens, keyword));
  if (condition < 0) return -1;
  const success = tokens[condition + 1]?.text === 'else' ? condition : statementEnd(tokens, condition + 1);
  const hasFailure = success >= 0 && tokens[condition + 1].text !== ';' && tokens[success + 1]?.text === 'else';
  return hasFailure ? statementEnd(tokens, success + 2) : success;
}

/** The last position of what may stand before a statement: an attribute, a label, a delay or the head of a loop. */
function prefixEnd(tokens: readonly Token[], first: number): number | undefined {
  const [word, next] = [tokens[first]?.text, tokens[first + 1]?.text];
  if (isAttribute(tokens, first)) return closing(tokens, first);
  if (/^(unique0?|priority|forever)$/.test(word)) return first;
  if (/^(for|foreach|while|repeat|wait|@|#)$/.test(word) && next === '(') return closing(tokens, first + 1);
  if (word === '@' || word === '#') {
    let last = first + 1;
    while (/^(\.|::)$/.test(tokens[last + 1]?.text)) last += 2;
    return last;
  }
  return isName(word) && word !== 'begin' && next === ':' ? first + 1 : undefined;
}

/** The position of the last token of the statement that starts at `first`. */
export function statementEnd(tokens: readonly Token[], first: number): number {
  const text = (i: number): string => tokens[i]?.text ?? '';
  // A chain of `else if` can be thousands long, so it is followed in this loop and not by recursion.
  for (
    let last = prefixEnd(tokens, first);
    last !== undefined || text(first) === 'if';
    last = prefixEnd(tokens, first)
  ) {
    if (last === undefined) {
      const head = closing(tokens, first + 1);
      last = head < 0 ? -1 : statementEnd(tokens, head + 1);
      if (last < 0 || text(++last) !== 'else') return Math.max(-1, last - 1);
    }
    if (last < 0) return -1;
    first = last + 1;
  }
  if (/^(begin|case[xz]?)$/.test(text(first))) {
    const last = closing(tokens, first);
    return text(last) === 'end' && text(last + 1) === ':' ? last + 2 : last;
  }
  if (ASSERTION.test(text(first)) && conditionOf(tokens, first) >= 0) return assertionEnd(tokens, first);
  const rest = text(first) === 'do' ? statementEnd(tokens, first + 1) + 2 : first;
  for (let i = rest; i >= first && i < tokens.length && !/^(begin|else|end(case|module)?)$/.test(text(i)); i++) {
    if (text(i) === ';') return i;
  }
  return -1;
}
