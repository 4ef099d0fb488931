// Adds to each "unknown" of a circuit what in the design may be the cause.
import { isProbed } from '../model/circuit/probing.js';
import type { Model } from '../model/model.js';
import type { Obstacles } from '../report/obstacles/index.js';
import type { Report } from '../report/report.js';
import { boundsOf } from './index.js';
import type { Limits } from './options.js';
import { runTask } from './threads/pool.js';

/** No time is left after a timeout or an abort. So the search starts beside a check that has used this share, or this long. */
const [SHARE, LONGEST_MS] = [0.25, 20_000];

/** Runs a check of the model, and names the obstacles in any result that it leaves unknown. */
export async function withObstacles<T extends { report: Report }>(
  model: Model,
  { timeout = Infinity, memory, signal }: Limits,
  check: () => Promise<T>,
): Promise<T> {
  // An "unknown" about probes names the wires that are open.
  if (model.kind === 'table' || isProbed(model)) return check();
  const [limits, over] = [boundsOf({ timeout, memory }), new AbortController()];
  const abort = (): void => over.abort();
  let search: Promise<Obstacles | undefined> | undefined;
  const start = (): Promise<Obstacles | undefined> =>
    (search ??= runTask({ kind: 'obstacles', model, limits }, over.signal).then((outcome) =>
      'result' in outcome ? outcome.result : undefined,
    ));
  // A failure surfaces below, if the result is wanted.
  const timer = setTimeout(() => start().catch(() => undefined), Math.min(LONGEST_MS, SHARE * 1000 * timeout));
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    const checked = await check();
    const { report } = checked;
    const found = report.results.some(({ verdict }) => verdict === 'unknown') ? await start() : undefined;
    if (!found?.names.length) return checked;
    const results = report.results.map((result) =>
      result.verdict === 'unknown'
        ? { ...result, stuckOn: found.names, advice: [...found.advice, result.advice].join('\n').trimEnd() }
        : result,
    );
    return { ...checked, report: { ...report, results } };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    abort();
  }
}
