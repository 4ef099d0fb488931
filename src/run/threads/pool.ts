import { availableParallelism } from 'node:os';
import { type Bounds, type Limit, limitOf, now } from '../../base/budget.js';
import type { LimitReason } from '../../report/report.js';
import type { Kind, Stop, Task, TaskOutcome, Tasks } from './tasks.js';
import { Thread } from './thread.js';

/** Further tasks wait for a thread. */
export const MAX_BUSY = Math.max(8, availableParallelism());
/** A search has this long after its deadline to end by itself, with a fuller account. */
const GRACE_MS = 250;
/** A thread that worked for longer may hold much memory, and a new one costs little beside that work. */
const RETIRE_AFTER_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const idle: Thread[] = [];
const queue = new Set<() => void>();
let busy = 0;

export const limitPassed = ({ deadline }: Bounds, signal?: AbortSignal): LimitReason | undefined =>
  signal?.aborted ? 'aborted' : now() >= deadline ? 'timeout' : undefined;

export const stopAt = ({ reason, bound }: Limit): Stop => ({
  reason: reason === 'timeout' ? reason : 'memory',
  ...(bound && { cause: bound }),
});

/** Runs a task in a thread of the pool, which is ended from outside at the deadline or on the signal. */
export async function runTask<K extends Kind>(
  task: Task<K> & { kind: K },
  signal?: AbortSignal,
  onUpdate: (update: Tasks[K]['update']) => void = () => undefined,
): Promise<{ result: Tasks[K]['result'] } | Stop> {
  let interrupt = (): void => undefined;
  const onLimit = (): void => interrupt();
  const wait = task.limits.deadline + GRACE_MS - now();
  const timer = wait < LONGEST_TIMER_MS ? setTimeout(onLimit, Math.max(wait, 0)) : undefined;
  signal?.addEventListener('abort', onLimit);
  const limit = (): LimitReason | undefined => limitPassed(task.limits, signal);
  try {
    while (busy >= MAX_BUSY && !limit()) {
      await new Promise<void>((resolve) => queue.add((interrupt = resolve)));
      queue.delete(interrupt);
    }
    const early = limit();
    if (early) return { reason: early };
    const outcome = await withThread<K>(task.limits.bytes, (thread) => {
      interrupt = () => (task.kind === 'read' ? thread.abort() : thread.stop());
      return thread.run(task, onUpdate).finally(() => (interrupt = () => undefined));
    });
    if ('result' in outcome) return outcome;
    const reason = limit();
    return reason ? { reason } : stopAt(outcome.limit);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onLimit);
    for (const wake of [...queue].slice(0, Math.max(MAX_BUSY - busy, 0))) wake();
  }
}

async function withThread<K extends Kind>(
  bytes: number,
  work: (thread: Thread) => Promise<TaskOutcome<K>>,
): Promise<TaskOutcome<K>> {
  const startedAt = now();
  let thread = idle.pop();
  if (thread?.bytes !== bytes) thread?.stop();
  busy++;
  try {
    if (!thread || thread.stopped) thread = new Thread(bytes);
    return await work(thread);
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { limit };
  } finally {
    busy--;
    if (thread && !thread.stopped && now() - startedAt <= RETIRE_AFTER_MS) idle.push(thread);
    else thread?.stop();
  }
}
