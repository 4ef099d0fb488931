// `read_slang` works out start values by running `initial` blocks at once, and in their order. That is right only for
// some of them.
import type { Symbols } from '../symbols.js';
import { digitsOf, listIn, type SlangNode } from '../tree.js';
import type { EffectFinder } from './effects.js';

/** It runs every branch of a case, but for those that have one label, of plain digits, which does not match. */
function runsOneBranch(choice: SlangNode): boolean {
  const labels = listIn(choice, 'items').map((item) => listIn(item, 'expressions').map(({ constant }) => constant));
  const isPlain = ([label, ...others]: (string | undefined)[]): boolean =>
    label !== undefined && others.length === 0 && digitsOf(label) === 0;
  return (
    choice.condition !== 'Inside' &&
    !choice.defaultCase &&
    labels.every(isPlain) &&
    new Set(labels.flat()).size === labels.length
  );
}

/** What keeps an `initial` block or an initialiser from being worked out rightly, as the end of a sentence. */
export function faultOfStart(start: SlangNode, symbols: Symbols, finder: EffectFinder): string | undefined {
  const nodes = [...finder.reachedFrom(start)];
  if (nodes.some(({ kind, timingControl }) => kind === 'Timed' || timingControl)) return 'in a block that has a delay';
  if (nodes.some((node) => node.kind === 'Case' && !runsOneBranch(node)))
    return 'from a case statement that has a default, a wildcard or a list of labels. Write that with "if"';
  if (nodes.some(({ kind }) => kind === 'WhileLoop')) return 'from a while loop. Write that with "for"';
  // Where a condition is unknown, it runs both branches.
  const { changes, reads } = finder.of(start);
  const isUnknown = (address: number): boolean => {
    const { kind, lifetime, initializer }: Partial<SlangNode> = symbols.nodes.get(address) ?? {};
    return !changes.has(address) && kind === 'Variable' && lifetime === 'Static' && !initializer;
  };
  const other = nodes.some(({ kind }) => /^(Conditional|Case|\w+Loop)$/.test(kind))
    ? [...reads].find(isUnknown)
    : undefined;
  return other === undefined ? undefined : `in a block that branches, and reads "${symbols.nodes.get(other)?.name}"`;
}
