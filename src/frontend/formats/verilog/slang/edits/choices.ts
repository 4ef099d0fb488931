// Edits to `case` and `inside`.
import { attributesStart } from '../../statements.js';
import { closing, editsAt, endOf, insert, splitAt, textOf, unescaped, type Edit, type Token } from '../../tokens.js';

/**
 * `read_slang` knows no `// synopsys full_case`, and makes a latch despite that attribute. It does know `priority` and
 * `unique`, which claim the same. The only comments that the preprocessor leaves are such claims.
 */
export function restateClaims(tokens: readonly Token[], source: string): Edit[] {
  return editsAt(tokens, 'case casex casez', (i) => {
    if (/^(unique0?|priority)$/.test(tokens[i - 1]?.text)) return [];
    const subject = closing(tokens, i + 1);
    if (subject < 0) return [];
    const attributes = textOf(tokens, attributesStart(tokens, i), i - 1).replace(/\w+\s*=\s*(\d*'\w)?0+\b|".*?"/g, '');
    const claims = `${attributes} ${source.slice(endOf(tokens[subject]), tokens[subject + 1]?.at)}`;
    const [isFull, isParallel] = [/\bfull_case\b/.test(claims), /\bparallel_case\b/.test(claims)];
    return isFull || isParallel
      ? insert(tokens[i].at, !isParallel ? 'priority ' : isFull ? 'unique ' : 'unique0 ')
      : [];
  });
}

/** `read_slang` takes only constants for the items of `inside {…}`, but any range. So `v` becomes `[v:v]`. */
export function restateVaryingItems(tokens: readonly Token[], variables: ReadonlySet<string>): Edit[] {
  return editsAt(variables.size > 0 ? tokens : [], 'inside', (i) => {
    const last = tokens[i + 1]?.text === '{' ? closing(tokens, i + 1) : -1;
    return (last < 0 ? [] : splitAt(tokens, i + 2, last - 1, /^,$/)).flatMap(([first, end]) => {
      const varies = tokens.slice(first, end + 1).some((token) => variables.has(unescaped(token.text)));
      if (!varies || tokens[first].text === '[') return [];
      return [insert(tokens[first].at, '[('), insert(endOf(tokens[end]), ` ):(${textOf(tokens, first, end)} )]`)];
    });
  });
}
