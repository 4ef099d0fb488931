// Takes what only assertions use out of a source, since neither front end reads it in every form.
import { editsAt, replace, type Edit, type Token } from './tokens.js';

/** Removes the declarations of sequences, properties and other things that only assertions use. */
export function withoutDeclarations(tokens: readonly Token[]): Edit[] {
  const opened = new Map<string, number>();
  return editsAt(tokens, 'sequence property covergroup endsequence endproperty endgroup', (i) => {
    const { text } = tokens[i];
    const isUse = /^(assert|assume|cover|restrict|expect)$/.test(tokens[i - 1]?.text);
    const isType = /^[,(]$/.test(tokens[i - 1]?.text);
    if (/^(sequence|property|covergroup)$/.test(text) && !isUse && !isType) opened.set(text, i);
    const kind = text === 'endgroup' ? 'covergroup' : /^end(sequence|property)$/.exec(text)?.[1];
    const first = kind && opened.get(kind);
    if (typeof first !== 'number') return [];
    opened.delete(kind as string);
    return replace(tokens[first], tokens[tokens[i + 1]?.text === ':' ? i + 2 : i] ?? tokens[i], '');
  });
}
