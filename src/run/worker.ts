// The entry point of every thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Budget, limitOf } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { attempt } from './attempt.js';
import { ALL_METHODS } from './methods.js';
import type { Message, Task } from './tasks.js';

const gate = workerData as Int32Array;
const aborting = new AbortController();
const send = (message: Message): void => parentPort?.postMessage(message);

function update(value: unknown): void {
  send({ update: value });
  Atomics.wait(gate, 0, 1);
}

async function perform(task: Task): Promise<unknown> {
  switch (task.kind) {
    case 'read':
      return (await import('../frontend/design.js')).compile(task.sources, aborting.signal);
    case 'check':
      return new (await import('./check.js')).Check(task.model, task.question, task.limits, update).run();
    case 'attempt':
      return attempt(ALL_METHODS[task.method], task.start, task.limits, update);
    case 'certify':
      return (await import('./recheck.js')).recheck(task.model, JSON.parse(task.certificate), new Budget(task.limits));
    case 'inspect':
      (await import('./inspect.js')).inspect(task.model, task.hasPolicy, new Budget(task.limits), update);
      return true;
  }
}

parentPort?.on('message', async (task: Task | 'abort') => {
  if (task === 'abort') return aborting.abort();
  try {
    send({ result: await perform(task) });
  } catch (error) {
    const limit = aborting.signal.aborted ? ({ reason: 'timeout' } as const) : limitOf(error);
    if (limit) send({ limit });
    else if (error instanceof InputError) {
      const { code, message, file, line, column, excerpt } = error;
      send({ inputError: { code, message, place: { file, line, column, excerpt } } });
    } else send({ failure: error });
  }
});
