import type { Result } from '../report.js';

/** One line each on verdicts that are easily taken to say more than they do. */
export function remarksOn(results: readonly Result[]): string[] {
  const remarks: string[] = [];
  if (results.some(({ restsOnChance }) => restsOnChance)) {
    remarks.push('Random inputs hide the secret, but may not hide its odds: check that with --property pni.');
  }
  const having = (verdict: Result['verdict']): string[] =>
    results.filter((result) => result.verdict === verdict).map(({ property }) => property);
  const strongest = ['pni', 'nds'].find((property) => having('holds').includes(property));
  if (strongest && having('violated').join() === 'res') {
    remarks.push(`Only RES fails, and no leak follows from that: in CI, use --property ${strongest}.`);
  }
  return remarks;
}
