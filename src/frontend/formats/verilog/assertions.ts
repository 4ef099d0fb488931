// Edits that take assertions out of a source, since neither front end reads them in every form.
import { closing, replace, statementEnd, type Edit, type Token } from './tokens.js';

/** The position of the bracket that opens the condition of the assertion at `keyword`, or -1. */
export function conditionOf(tokens: readonly Token[], keyword: number): number {
  const next = tokens[keyword + 1]?.text;
  const opening = keyword + (next === '#' ? 3 : /^(property|sequence|final)$/.test(next) ? 2 : 1);
  return tokens[opening]?.text === '(' ? opening : -1;
}

/** The position of the last token of the assertion at `keyword`, with what it does on success and failure, or -1. */
export function assertionEnd(tokens: readonly Token[], keyword: number): number {
  const condition = closing(tokens, conditionOf(tokens, keyword));
  if (condition < 0) return -1;
  const success = tokens[condition + 1]?.text === 'else' ? condition : statementEnd(tokens, condition + 1);
  const hasFailure = success >= 0 && tokens[condition + 1].text !== ';' && tokens[success + 1]?.text === 'else';
  return hasFailure ? statementEnd(tokens, success + 2) : success;
}

/** Removes the declarations of sequences, properties and other things that only assertions use. */
export function withoutDeclarations(tokens: readonly Token[]): Edit[] {
  const opened = new Map<string, number>();
  return tokens.flatMap(({ text }, i) => {
    const isUse = /^(assert|assume|cover|restrict)$/.test(tokens[i - 1]?.text);
    const isType = /^[,(]$/.test(tokens[i - 1]?.text);
    if (/^(sequence|property|covergroup)$/.test(text) && !isUse && !isType) opened.set(text, i);
    const kind = text === 'endgroup' ? 'covergroup' : /^end(sequence|property)$/.exec(text)?.[1];
    const first = kind && opened.get(kind);
    if (typeof first !== 'number') return [];
    opened.delete(kind as string);
    return replace(tokens[first], tokens[tokens[i + 1]?.text === ':' ? i + 2 : i] ?? tokens[i], '');
  });
}
