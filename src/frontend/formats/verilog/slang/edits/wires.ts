import { attributesStart } from '../../statements.js';
import { closing, endOf, insert, replace, splitAt, textOf, unescaped, type Edit, type Token } from '../../tokens.js';
import { ADDED } from './marks.js';

/**
 * Generated designs often declare a wire twice, which most tools allow and `read_slang` does not survive. The second
 * declaration gets another name, and hands any value that it gives on to the first.
 */
export function renameRepeatedWires(tokens: readonly Token[], names: ReadonlySet<string>): Edit[] {
  /** For each scope around the current token: the type of each of its wires, as written. */
  const scopes: Map<string, string>[] = [];
  return (names.size > 0 ? tokens : []).flatMap(({ text }, i) => {
    if (/^(begin|module)$/.test(text)) scopes.push(new Map());
    else if (/^end(module)?$/.test(text)) scopes.pop();
    const scope = scopes.at(-1);
    // Any other `wire` is in a port, or alone in a branch of a `generate` and so in a scope of its own.
    if (!scope || text !== 'wire' || !/^(;|begin|end\w*|generate)$/.test(tokens[attributesStart(tokens, i) - 1]?.text))
      return [];
    let first = i + 1;
    while (/^(\[|signed|logic)$/.test(tokens[first]?.text)) first = Math.max(first, closing(tokens, first)) + 1;
    let last = first;
    while (last < tokens.length - 1 && tokens[last].text !== ';') last++;
    const type = textOf(tokens, i, first - 1).replace(/\s/g, '');
    return splitAt(tokens, first, last - 1, /^,$/).flatMap(([start, end]) => {
      const name = unescaped(tokens[start]?.text ?? '');
      if (!names.has(name) || (end > start && tokens[start + 1].text !== '=')) return [];
      const isRepeated = scope.get(name) === type;
      scope.set(name, type);
      if (!isRepeated) return [];
      const other = `${ADDED}again_${start}`;
      const handOn = end > start ? [insert(endOf(tokens[last]), ` assign \\${name} = ${other};`)] : [];
      return [replace(tokens[start], tokens[start], other), ...handOn];
    });
  });
}
