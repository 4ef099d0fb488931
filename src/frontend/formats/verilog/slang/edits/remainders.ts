// When slang works out `a % b` on constants that are not negative, it forgets that the result is signed, and so
// `-5 < 7 % 3` is false. That also happens in ranges and `generate` conditions, where no check would see it. A sum takes
// its sign from its left side, so every remainder is put into one: `(1'sb0 + a % b)` has the same width and value.
import { closing, editsAt, endOf, insert, opening, type Edit, type Token } from '../../tokens.js';

const UNARY = /^([-+!~&|^]|~[&|^]|\^~|\+\+|--)$/;
const MULTIPLYING = /^([*/%]|\*\*)$/;
/** The keywords that can stand right before an expression, or before a bracket that is not part of one. */
const KEYWORD =
  /^(return|end|endcase|inside|iff|posedge|negedge|edge|or|else|if|case[xz]?|while|repeat|wait|begin|[@#])$/;

/** Whether a token is the end of an operand, so that an operator after it has two sides. */
function endsOperand(tokens: readonly Token[], i: number): boolean {
  const text = tokens[i]?.text ?? '';
  if (text === ')') return tokens[i - 1].text !== '*' && !KEYWORD.test(tokens[opening(tokens, i) - 1]?.text);
  return /^([\]}"\\\w$]|'.)/.test(text) && !KEYWORD.test(text) && tokens[i - 1]?.text !== '#';
}

/** The position of the first token of the operand that ends at `last`, with its selects, casts and unary operators. */
function operandStart(tokens: readonly Token[], last: number): number {
  const text = (i: number): string => tokens[i]?.text ?? '';
  let first = last;
  while (first > 0) {
    if (/^[)\]}]$/.test(text(first))) first = opening(tokens, first);
    if (text(first - 1) === "'") first--;
    const isCall = text(first) === '(' && /^[A-Za-z_$\\]/.test(text(first - 1));
    if (/^(\.|::)$/.test(text(first - 1))) first -= 2;
    else if ((isCall || /^['[]$/.test(text(first))) && endsOperand(tokens, first - 1)) first--;
    else break;
  }
  while (UNARY.test(text(first - 1)) && !endsOperand(tokens, first - 2)) first--;
  return first;
}

/** The position of the last token of the operand that starts at `first`. */
function operandEnd(tokens: readonly Token[], first: number): number {
  const text = (i: number): string => tokens[i]?.text ?? '';
  let last = first;
  while (UNARY.test(text(last)) || text(last) === "'") last++;
  while (last >= 0) {
    if (/^[([{]$/.test(text(last))) last = closing(tokens, last);
    if (last >= 0 && /^(\.|::|')$/.test(text(last + 1))) last += 2;
    else if (last >= 0 && /^([([]|\+\+|--)$/.test(text(last + 1))) last++;
    else break;
  }
  return last;
}

export function signRemainders(tokens: readonly Token[]): Edit[] {
  return editsAt(tokens, '%', (i) => {
    let [first, last] = [operandStart(tokens, i - 1), operandEnd(tokens, i + 1)];
    while (first > 1 && MULTIPLYING.test(tokens[first - 1].text)) first = operandStart(tokens, first - 2);
    while (last >= 0 && tokens[last + 1]?.text === '**') last = operandEnd(tokens, last + 2);
    if (!tokens[first] || !tokens[last]) return [];
    return [insert(tokens[first].at, "(1'sb0 + "), insert(endOf(tokens[last]), ' )')];
  });
}
