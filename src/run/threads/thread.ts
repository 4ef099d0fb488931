import { createRequire } from 'node:module';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { addressSpaceLeft, NO_ADDRESS_SPACE } from '../../base/address-space.js';
import { LimitReached, MIB } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import type { Kind, Message, Task, TaskOutcome, Tasks } from './tasks.js';

/** The address space that V8 and the C library reserve for a thread. */
const RESERVED = 640 * MIB;
/** What an aborted task has for ending Yosys and removing its files. */
const GRACE_MS = 200;

/** A worker thread that does one task at a time. While it is idle, it does not keep the process alive. */
export class Thread {
  private readonly worker: Worker;
  /** A search waits while this is 1. */
  private readonly gate = new Int32Array(new SharedArrayBuffer(4));
  private listener?: (message: Message) => void;
  stopped = false;

  /**
   * @param bytes is the task's memory limit, which its budget enforces. V8's own limit on the heap is set higher, as it
   * counts garbage too.
   */
  constructor(
    readonly bytes: number,
    entry: '#worker' | '#racer' = '#worker',
  ) {
    if (addressSpaceLeft() < RESERVED) throw new LimitReached('memory', NO_ADDRESS_SPACE);
    this.worker = new Worker(createRequire(import.meta.url).resolve(entry), {
      resourceLimits: { stackSizeMb: 64, maxOldGenerationSizeMb: 64 + Math.min((2 * bytes) / MIB, 2 ** 20) },
      workerData: this.gate,
      env: SHARE_ENV,
      execArgv: [],
    });
    this.worker.on('message', (message: Message) => this.listener?.(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      this.stopped = true;
      this.listener?.(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { limit: { reason: 'memory' } } : { failure: error });
    });
    this.worker.unref();
  }

  run<K extends Kind>(
    task: Task<K> & { kind: K },
    onUpdate: (update: Tasks[K]['update']) => void,
  ): Promise<TaskOutcome<K>> {
    this.worker.ref();
    return new Promise<TaskOutcome<K>>((resolve, reject) => {
      this.listener = (message) => {
        if ('failure' in message) reject(message.failure);
        else if ('inputError' in message) {
          const { code, message: text, place } = message.inputError;
          reject(new InputError(code, text, place));
        } else if (!('update' in message)) resolve(message as TaskOutcome<K>);
        else {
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

  /** Pauses a search at its next look at its budget, or lets it go on. */
  hold(paused: boolean): void {
    Atomics.store(this.gate, 0, Number(paused));
    Atomics.notify(this.gate, 0);
  }

  /** Asks the task to clear up and end, and stops the thread soon after. */
  abort(): void {
    this.worker.postMessage('abort');
    this.stopped = true;
    setTimeout(() => this.stop(), GRACE_MS).unref();
  }

  /** Ends the thread at once, wherever it is, and with it any threads that it started. */
  stop(): void {
    void this.worker.terminate();
    this.stopped = true;
    this.listener?.({ limit: { reason: 'timeout' } });
  }
}
