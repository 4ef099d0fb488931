/** Such as "a, b and c", or "a, b and 7 more" for over `most` items. */
export function listed(items: readonly string[], conjunction: 'and' | 'or' = 'and', most = 6): string {
  const named = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return named.length > 1 ? `${named.slice(0, -1).join(', ')} ${conjunction} ${named.at(-1)}` : named.join('');
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;

export const listQuoted = (names: readonly string[]): string => listed(names.map((name) => `"${name}"`));

export const unquoted = (text: string): string => text.replace(/^"(.*)"$/s, '$1');

/** The first few items of a list, for a message. */
export function listSome(items: readonly string[], shown = 5): string {
  const rest = items.length - shown;
  return items.slice(0, shown).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
