// Shares the sweep of a large design among the cores.
import { availableParallelism } from 'node:os';
import type { Bounds, Status } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { sweep, type Swept } from '../../engines/probes/sweep.js';
import type { ProbedModel } from '../../model/circuit/probing.js';
import { Thread } from '../threads/thread.js';

/** Threads pay from so many gates times placements in one cycle. Each has its own copy of the phases, so a few do. */
const [WORK_TO_SHARE, MOST_THREADS] = [2e7, 4];

export const NOTHING_SWEPT: Swept = { leaking: [], open: [], clearSteps: 0, sharings: [] };

function merged(parts: readonly Swept[]): Swept {
  const leaks = parts.flatMap(({ leak }) => leak ?? []).sort((a, b) => a.bias.event.length - b.bias.event.length);
  const open = parts.flatMap((part) => part.open).sort((a, b) => a.clearSteps - b.clearSteps);
  return {
    leak: leaks.at(0),
    leaking: parts.flatMap((part) => part.leaking),
    open: open.filter(({ wire }, i) => open.findIndex((other) => other.wire === wire) === i),
    clearSteps: Math.min(...parts.map((part) => part.clearSteps)),
    // Each part that needs sharings finds the same ones.
    sharings: parts.find((part) => part.sharings.length > 0)?.sharings ?? [],
    limit: parts.find((part) => part.limit)?.limit,
  };
}

/** `onStatus` gets what all parts have found so far. */
export async function sweepOnAllCores(
  model: ProbedModel,
  limits: Bounds,
  onStatus: (swept: Swept, status?: Status) => void,
): Promise<Swept> {
  const { probing, system } = model;
  const work = system.gates.left.length * probing.probed.length ** probing.order;
  const parts = work < WORK_TO_SHARE ? 1 : Math.min(availableParallelism(), MOST_THREADS);
  const leakSteps = new Int32Array(new SharedArrayBuffer(4));
  if (parts === 1) return sweep(model, { part: 0, parts, leakSteps }, limits, onStatus);

  const own = { deadline: limits.deadline, bytes: limits.bytes / parts };
  const latest = range(parts).map(() => NOTHING_SWEPT);
  const threads: Thread[] = [];
  const run = async (part: number): Promise<void> => {
    const thread = (threads[part] = new Thread(own.bytes));
    const outcome = await thread.run(
      { kind: 'sweep', model, share: { part, parts, leakSteps }, limits: own },
      (swept) => {
        latest[part] = swept;
        onStatus(merged(latest));
      },
    );
    latest[part] = 'result' in outcome ? outcome.result : { ...latest[part], ...outcome };
  };
  try {
    await Promise.all(range(parts).map(run));
    return merged(latest);
  } finally {
    for (const thread of threads) thread.stop();
  }
}
