import { Worker } from 'node:worker_threads';
import { InputError } from '../base/errors.js';
import type { ReadOptions, ModelFile } from '../frontend/formats/options.js';
import { formatOf } from '../frontend/formats/read.js';
import { compile, resolvePolicy, type Design } from '../api/design.js';
import { readSource, readStream } from '../api/files.js';
import type { Format, LoadOptions } from '../api/options.js';
import type { Policy } from '../model/policy.js';
import { Stopped, type Allowance } from './allowance.js';
import { fromFailure, type Failure } from './failure.js';

/** The path that stands for standard input. */
export const STDIN = '-';

/** One model, as the command line or a manifest gives it. */
export interface ModelRequest {
  files: string[];
  options: Omit<LoadOptions, 'signal'>;
  /** What the policy flags add, if any were given. */
  policyFlags?: Policy;
}

export interface ReaderTask {
  sources: ModelFile[];
  options: ReadOptions;
  policy?: Policy;
}

export type ReaderReply = { design: Design } | { failure: Failure };

/**
 * Reading cannot be interrupted, so it gets a thread that can be ended. Up to these sizes in bytes it takes less time
 * than starting one. A few lines of SMV or Verilog can describe a huge circuit.
 */
const READ_IN_PLACE: Record<Format, number> = { json: 2 ** 19, aiger: 2 ** 20, smv: 0, verilog: 0 };

/** The milliseconds that an aborted thread has for ending Yosys and removing its files. */
const GRACE = 200;

/** A thread needs a heap of about this many MiB before it has read anything. */
const SMALLEST_HEAP = 32;

const threads = new Set<Promise<unknown>>();

/** Resolves when no thread is left that might have a process or temporary files to clear away. */
export async function readersEnded(): Promise<void> {
  await Promise.allSettled(threads);
}

async function compileInThread(task: ReaderTask, signal: AbortSignal, memory?: number): Promise<Design> {
  const resourceLimits = memory === undefined ? {} : { maxOldGenerationSizeMb: Math.max(memory, SMALLEST_HEAP) };
  const thread = new Worker(new URL('./reader.cjs', import.meta.url), { workerData: task, resourceLimits });
  const design = new Promise<Design>((resolve, reject) => {
    thread.on('message', (reply: ReaderReply) =>
      'design' in reply ? resolve(reply.design) : reject(fromFailure(reply.failure)),
    );
    thread.on('error', (error: NodeJS.ErrnoException) =>
      reject(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new Stopped('memory') : error),
    );
    thread.on('exit', () => reject(new Error('The reader ended with no result.')));
    signal.addEventListener('abort', () => {
      thread.postMessage('abort');
      setTimeout(() => reject(signal.reason), GRACE);
    });
  });
  threads.add(design);
  try {
    return await design;
  } finally {
    threads.delete(design);
    void thread.terminate();
  }
}

export async function readInput(file: string): Promise<ModelFile> {
  if (file !== STDIN && file !== '/dev/stdin') return readSource(file);
  if (process.stdin.isTTY)
    throw new InputError('usage', 'Standard input is a terminal. Pipe or redirect a file to it.');
  return readStream(process.stdin, '<stdin>');
}

/** Reads a model and applies its policy. Throws {@link Stopped} if the allowance runs out first. */
export function readModel({ files, options, policyFlags }: ModelRequest, allowance: Allowance): Promise<Design> {
  const { memory } = allowance.remaining();
  return allowance.bound(async (signal) => {
    const sources: ModelFile[] = [];
    for (const file of files) sources.push(await readInput(file));
    const format = options.format ?? formatOf(sources[0]);
    const paths = files.filter((file) => file !== STDIN);
    let policy = await resolvePolicy(paths, format, options);
    if (policyFlags) policy = (await import('../frontend/policy/read.js')).mergePolicies(policy ?? {}, policyFlags);
    signal.throwIfAborted();
    if (sources[0].bytes.length <= READ_IN_PLACE[format]) return compile(sources, options, policy);
    return compileInThread({ sources, options, policy }, signal, memory);
  });
}
