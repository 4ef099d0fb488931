import { lookUp } from '../../base/lists.js';
import { counted, listed } from '../../base/words.js';
import type { Report } from '../report.js';

/** For a check of each bit on its own: a sentence that sums it up, and a row for each bit that does not pass. */
export function bitsOf({ bits }: Report): { summary: string; rows: [name: string, verdicts: string][] } | undefined {
  if (!bits) return undefined;
  const having = (verdict: string): typeof bits =>
    bits.filter(({ results }) => results.some((result) => result.verdict === verdict));
  const leaking = having('violated');
  const open = having('unknown').filter((bit) => !leaking.includes(bit));
  const rows = [...leaking, ...open].map(({ name, results }): [string, string] => {
    const outcomes = new Map<string, string[]>();
    for (const { property, verdict, witness } of results.filter(({ verdict }) => verdict !== 'holds'))
      lookUp(outcomes, witness ? `${verdict} in cycle ${Math.max(0, witness.time)}` : verdict, () => []).push(
        property.toUpperCase(),
      );
    return [name, [...outcomes].map(([outcome, properties]) => `${listed(properties)} ${outcome}`).join('; ')];
  });
  const counts = [
    ...(leaking.length > 0 ? [counted(leaking.length, 'leaks', 'leak')] : []),
    ...(open.length > 0 ? [counted(open.length, 'is undecided', 'are undecided')] : []),
  ];
  const outcome =
    rows.length > 0
      ? `${listed(counts)}:`
      : 'none leaks. Several together still may, and so may glitches and transitions.';
  return { summary: `Of ${counted(bits.length, 'observed bit')}, each checked on its own, ${outcome}`, rows };
}
