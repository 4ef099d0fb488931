import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { MIB } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import type { Kind, Message, Task, Tasks } from './tasks.js';

/** A worker thread that does one task at a time. While it is idle, it does not keep the process alive. */
export class Thread {
  private readonly worker: Worker;
  private listener?: (message: Message) => void;
  stopped = false;

  /** @param bytes is the task's own limit. The heap's is only a backstop, as garbage counts against it. */
  constructor(bytes = 32 * 1024 * MIB) {
    const resourceLimits = { stackSizeMb: 64, maxOldGenerationSizeMb: 64 + (2 * bytes) / MIB };
    this.worker = new Worker(createRequire(import.meta.url).resolve('#worker'), { resourceLimits, execArgv: [] });
    this.worker.on('message', (message: Message) => this.listener?.(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      this.stopped = true;
      this.listener?.(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { result: undefined } : { failure: error });
    });
    this.worker.unref();
  }

  /** Resolves with undefined if the thread runs out of memory or is stopped. */
  run<K extends Kind>(
    task: Task<K> & { kind: K },
    onUpdate: (update: Tasks[K]['update']) => void,
  ): Promise<Tasks[K]['result'] | undefined> {
    this.worker.ref();
    return new Promise<Tasks[K]['result'] | undefined>((resolve, reject) => {
      this.listener = (message) => {
        if ('result' in message) resolve(message.result as Tasks[K]['result']);
        else if ('failure' in message) reject(message.failure);
        else if ('inputError' in message) {
          const { code, message: text, place } = message.inputError;
          reject(new InputError(code, text, place));
        } else {
          try {
            onUpdate(message.update as Tasks[K]['update']);
          } catch (error) {
            reject(error);
            this.stop();
          }
        }
      };
      this.worker.postMessage(task);
    }).finally(() => {
      this.listener = undefined;
      this.worker.unref();
    });
  }

  /** Ends the thread at once, wherever it is, and with it any threads that it started. */
  stop(): void {
    if (!this.stopped) void this.worker.terminate();
    this.stopped = true;
    this.listener?.({ result: undefined });
  }
}
