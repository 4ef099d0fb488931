// Adds to a report with a pass what that rests on, and the reasons to doubt it.
import { type Bounds, Budget, limitOf } from '../base/budget.js';
import type { CircuitModel } from '../model/circuit/system.js';
import type { Report } from '../report/report.js';
import { type Review, reviewPass, unreviewed } from '../report/review/index.js';
import { runTask } from './threads/pool.js';

/** Each search of a review may take this share of the check's time, or else these milliseconds. Most need far less. */
const [SHARE, LEAST_MS] = [0.05, 1000];

function reviewHere(model: CircuitModel, limits: Bounds, milliseconds: number): Review | undefined {
  try {
    return reviewPass(model, new Budget(limits), milliseconds);
  } catch (error) {
    if (limitOf(error)) return undefined;
    throw error;
  }
}

/** @param here spares a thread. */
export async function reviewed(
  model: CircuitModel,
  report: Report,
  limits: Bounds,
  { signal, here }: { signal?: AbortSignal; here: boolean },
): Promise<Report> {
  const milliseconds = Math.max(LEAST_MS, SHARE * 1000 * report.stats.seconds);
  let review: Review | undefined;
  if (!here) {
    const outcome = await runTask({ kind: 'review', model, milliseconds, limits }, signal);
    if ('result' in outcome) review = outcome.result;
  } else if (!signal?.aborted) review = reviewHere(model, limits, milliseconds);
  const { basis, warnings } = review ?? unreviewed(model);
  return { ...report, basis, warnings: [...report.warnings, ...warnings] };
}
