// The entry point of every thread.
import { parentPort } from 'node:worker_threads';
import { Budget } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { attempt, limitOf } from './attempt.js';
import { Check } from './check.js';
import { inspect } from './inspect.js';
import { ALL_METHODS } from './methods.js';
import { recheck } from './recheck.js';
import type { Message, Task } from './tasks.js';

const send = (message: Message): void => parentPort?.postMessage(message);
const update = (value: unknown): void => send({ update: value });

function perform(task: Task): unknown {
  switch (task.kind) {
    case 'check':
      return new Check(task.model, task.question, task.limits, update).run();
    case 'attempt':
      return attempt(ALL_METHODS[task.method], task.machine, task.limits, update);
    case 'certify':
      return recheck(task.model, JSON.parse(task.certificate), new Budget(task.limits));
    case 'inspect':
      inspect(task.model, task.hasPolicy, new Budget(task.limits), update);
      return true;
  }
}

parentPort?.on('message', async (task: Task) => {
  try {
    send({ result: await perform(task) });
  } catch (error) {
    if (error instanceof InputError) {
      const { code, message, file, line, column, excerpt } = error;
      send({ inputError: { code, message, place: { file, line, column, excerpt } } });
    } else send(limitOf(error) ? { result: undefined } : { failure: error });
  }
});
