// Lists in which a name may have a `when`.
import { lookUp } from '../../base/lists.js';
import type { Conditional } from '../../model/policy.js';
import type { Selection } from './names.js';

export type ConditionalSelection = Selection & { when?: string };

export const selectConditionals = (
  list: readonly (string | Conditional)[] = [],
  select: (name: string) => Selection[],
): ConditionalSelection[] =>
  list.flatMap((item) =>
    typeof item === 'string' ? select(item) : select(item.signal).map((found) => ({ ...found, when: item.when })),
  );

/** The conditions of each bit that is listed, one of which must hold. A bit that is also listed plainly has no entry. */
export function conditionsOf<Key>(
  list: readonly ConditionalSelection[],
  bitsOf: (found: Selection) => Key[],
): Map<Key, string[]> {
  const conditions = new Map<Key, string[]>();
  for (const { when, ...found } of list)
    if (when !== undefined) for (const bit of bitsOf(found)) lookUp(conditions, bit, () => []).push(when);
  for (const { when, ...found } of conditions.size > 0 ? list : [])
    if (when === undefined) for (const bit of bitsOf(found)) conditions.delete(bit);
  return conditions;
}

/** Splits selections so that the bits of each group have the same conditions. */
export function groupByConditions(
  list: readonly Selection[],
  textsOf: (signal: Selection['signal'], position: number) => string[] | undefined,
): { texts: string[]; selections: Selection[] }[] {
  const groups = new Map<string, { texts: string[]; selections: Selection[] }>();
  for (const { signal, positions } of list) {
    for (const position of positions) {
      const texts = textsOf(signal, position) ?? [];
      const { selections } = lookUp(groups, JSON.stringify(texts), () => ({ texts, selections: [] }));
      if (selections.at(-1)?.signal !== signal) selections.push({ signal, positions: [] });
      selections[selections.length - 1].positions.push(position);
    }
  }
  return [...groups.values()];
}
