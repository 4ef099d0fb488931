// Runs the programs of a simulator.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError } from '../base/errors.js';
import { statOf } from '../frontend/formats/verilog/workspace.js';

export type Command = readonly [program: string, ...args: string[]];

export interface Run {
  cwd: string;
  signal?: AbortSignal;
  /** Gets each line that is printed, and tells whether it took it. The others make up the log. */
  take?(line: string): boolean;
}

const MOST_LOG_LINES = 20_000;

export const isInstalled = (program: string): boolean =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => statOf(join(folder, program))?.isFile());

/** Rejects with the signal's reason if that aborts. */
export async function execute([program, ...args]: Command, run: Run): Promise<{ succeeded: boolean; log: string[] }> {
  const { cwd, signal, take } = run;
  signal?.throwIfAborted();
  // It gets a process group of its own, since make and iverilog start further programs that must end with it.
  const child = spawn(program, args, { cwd, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const stop = (): void => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    } catch {
      child.kill('SIGKILL'); // It has ended, or this system has no groups.
    }
  };
  process.once('exit', stop);
  signal?.addEventListener('abort', stop);
  const log: string[] = [];
  for (const input of [child.stdout, child.stderr])
    createInterface({ input }).on('line', (line) => take?.(line) || log.length > MOST_LOG_LINES || log.push(line));
  try {
    const code = await new Promise((done, fail) => {
      child.on('error', ({ message }) => fail(new InputError('io', `Cannot run ${program}: ${message}`)));
      child.on('close', done);
    });
    signal?.throwIfAborted();
    return { succeeded: code === 0, log };
  } finally {
    process.off('exit', stop);
    signal?.removeEventListener('abort', stop);
  }
}

/** Does some work in a temporary folder. */
export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), 'nondeduce-'));
  } catch (error) {
    throw new InputError('io', `Cannot write temporary files for the simulator: ${(error as Error).message}`);
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    return await work(folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
