import type { Random } from '../../base/random.js';

/** `count` different whole numbers below `bound`, each set as likely as any other (Floyd's method). */
export function sample(random: Random, count: number, bound: number): number[] {
  const chosen = new Set<number>();
  for (let top = bound - count; top < bound; top++) {
    const drawn = random.below(top + 1);
    chosen.add(chosen.has(drawn) ? top : drawn);
  }
  return [...chosen].sort((a, b) => a - b);
}
