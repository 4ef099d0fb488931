import { availableParallelism } from 'node:os';
import { type Bounds, now } from '../base/budget.js';
import type { LimitReason } from '../report/report.js';
import type { Kind, Task, Tasks } from './tasks.js';
import { Thread } from './thread.js';

/** Further tasks wait for a thread. */
export const MAX_BUSY = Math.max(8, availableParallelism());
/** A task has this long after its deadline to end by itself, with a fuller account. */
const GRACE_MS = 250;
/** A thread that worked for longer may hold much memory, and a new one costs little beside that work. */
const RETIRE_AFTER_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const idle: Thread[] = [];
const queue = new Set<() => void>();
let busy = 0;

export const limitPassed = ({ deadline }: Bounds, signal?: AbortSignal): LimitReason | undefined =>
  signal?.aborted ? 'aborted' : now() >= deadline ? 'timeout' : undefined;

/** Runs a task in a thread of the pool, which is ended from outside at the deadline or on the signal. */
export async function runTask<K extends Kind>(
  task: Task<K> & { kind: K },
  onUpdate: (update: Tasks[K]['update']) => void,
  signal?: AbortSignal,
): Promise<{ result: Tasks[K]['result'] } | { reason: LimitReason }> {
  const { deadline } = task.limits;
  let interrupt = (): void => undefined;
  const onLimit = (): void => interrupt();
  const wait = deadline + GRACE_MS - now();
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
    const result = await withThread((thread) => {
      interrupt = () => thread.stop();
      return thread.run(task, onUpdate).finally(() => (interrupt = () => undefined));
    });
    return result === undefined ? { reason: limit() ?? 'memory' } : { result };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onLimit);
    for (const wake of [...queue].slice(0, Math.max(MAX_BUSY - busy, 0))) wake();
  }
}

async function withThread<T>(work: (thread: Thread) => Promise<T>): Promise<T> {
  let thread = idle.pop();
  if (!thread || thread.stopped) thread = new Thread();
  const startedAt = now();
  busy++;
  try {
    return await work(thread);
  } finally {
    busy--;
    if (thread.stopped || now() - startedAt > RETIRE_AFTER_MS) thread.stop();
    else idle.push(thread);
  }
}
