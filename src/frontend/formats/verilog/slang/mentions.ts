import { lookUp } from '../../../../base/lists.js';
import { tokenize } from '../tokens.js';
import type { Workspace } from '../workspace.js';

/** Gives a `src` attribute for the first mention of a word in a module. */
export type Mentions = (module: string, word: string) => string | undefined;

/**
 * slang gives no place for a declaration, so messages point at the first mention of its name in its module. Nothing but
 * messages depends on this.
 */
export function mentionsIn({ originals, data }: Workspace): Mentions {
  const modules = new Map<string, Map<string, string>>();
  for (const [file, { text: source }] of originals) {
    const tokens = data.has(file) ? [] : tokenize(source);
    let words: Map<string, string> | undefined;
    let [line, start, end] = [1, 0, source.indexOf('\n')];
    tokens.forEach(({ text, at }, i) => {
      const word = text[0] === '\\' ? text.slice(1) : text;
      if (/^(module|interface|package)$/.test(tokens[i - 1]?.text)) words = lookUp(modules, word, () => new Map());
      for (; end >= 0 && end < at; end = source.indexOf('\n', start)) [line, start] = [line + 1, end + 1];
      if (words && !words.has(word)) words.set(word, `${file}:${line}.${at - start + 1}`);
    });
  }
  return (module, word) => modules.get(module)?.get(word);
}
