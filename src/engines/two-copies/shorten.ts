import { Random } from '../../base/random.js';

/** Shortening stops once this many batches in a row have had nothing shorter. */
const PATIENCE = 4;
/** A batch has one candidate for each lane of a simulation. The first so many lack a few steps, and the rest any number. */
const [BATCH, SMALL_GAPS] = [32, 20];

/**
 * A random run wanders before it leaks. This leaves stretches of its steps out, for as long as that keeps the leak.
 * `stillLeaking` gets a batch of candidates, shortest first, and returns one that leaks, or a start of one that does.
 */
export function shorten<Step>(steps: Step[], stillLeaking: (candidates: Step[][]) => Step[] | undefined): Step[] {
  const [random, tried] = [new Random(1), new Set<string>()];
  let best = steps;
  for (let idle = 0; idle < PATIENCE; idle++) {
    const candidates: Step[][] = [];
    for (let i = 0; i < BATCH; i++) {
      const from = random.below(best.length);
      const gap = 1 + random.below(Math.min(best.length - from, i < SMALL_GAPS ? 1 + (i >> 1) : Infinity));
      const key = `${best.length} ${from} ${gap}`;
      if (gap < best.length && !tried.has(key)) candidates.push(best.toSpliced(from, gap));
      tried.add(key);
    }
    const shorter = candidates.length > 0 && stillLeaking(candidates.sort((a, b) => a.length - b.length));
    if (shorter) [best, idle] = [shorter, -1];
  }
  return best;
}
