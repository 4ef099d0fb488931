/** Longer names are compared by their ends, which keeps the search linear in the number of names. */
const COMPARED = 48;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** A sentence, with a leading space, that offers the known name nearest to `name`; empty if none is known. */
export function suggest(name: string, known: Iterable<string>): string {
  const wanted = name.toLowerCase().slice(-COMPARED);
  let best: { name: string; distance: number } | undefined;
  for (const candidate of known) {
    const spelt = candidate.toLowerCase().slice(-COMPARED);
    const distance = spelt.endsWith(`.${wanted}`) ? 0.5 : editDistance(wanted, spelt);
    if (!best || distance < best.distance) best = { name: candidate, distance };
  }
  return best ? ` Did you mean "${best.name}"?` : '';
}
