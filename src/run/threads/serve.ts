// A thread's side of its talk with `Thread`.
import { parentPort, workerData } from 'node:worker_threads';
import { limitOf } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import type { Kind, Message, Task } from './tasks.js';

const gate = workerData as Int32Array;
const send = (message: Message): void => parentPort?.postMessage(message);

/** Sends news of the task, and waits if the thread has been paused. */
export function update(value: unknown): void {
  send({ update: value });
  Atomics.wait(gate, 0, 1);
}

/** Performs each task that comes, and sends back how it ended. */
export function serve<K extends Kind>(perform: (task: Task<K>, signal: AbortSignal) => unknown): void {
  const aborting = new AbortController();
  parentPort?.on('message', async (task: Task<K> | 'abort') => {
    if (task === 'abort') return aborting.abort();
    try {
      send({ result: await perform(task, aborting.signal) });
    } catch (error) {
      const limit = aborting.signal.aborted ? ({ reason: 'timeout' } as const) : limitOf(error);
      if (limit) send({ limit });
      else if (error instanceof InputError) {
        const { code, message, file, line, column, excerpt } = error;
        send({ inputError: { code, message, place: { file, line, column, excerpt } } });
      } else send({ failure: error });
    }
  });
}
