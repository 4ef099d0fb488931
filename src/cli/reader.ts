import { setTimeout as wait } from 'node:timers/promises';
import type { Allowance } from '../api/allowance.js';
import { policyPathOf, readSource, readStream } from '../api/files.js';
import { open, type Shelf } from '../api/load.js';
import type { Machine } from '../api/machine.js';
import type { LoadOptions } from '../api/options.js';
import { InputError } from '../base/errors.js';
import type { ModelFile } from '../frontend/formats/options.js';
import type { Policy } from '../model/policy.js';

/** The path that stands for standard input. */
export const STDIN = '-';

const CLEARING_MS = 500;

/** One model, as the command line or a manifest gives it. */
export interface ModelRequest {
  files: string[];
  options: Omit<LoadOptions, 'signal'>;
  /** What the policy flags add, if any were given. */
  policyFlags?: Policy;
  /** Set if other requests are for the same design. */
  shelf?: Shelf;
}

/** The files that a request is known to read. */
export function inputsOf({ files, options }: ModelRequest): string[] {
  return [...files, ...files.map(policyPathOf), ...(typeof options.policy === 'string' ? [options.policy] : [])];
}

export async function readInput(file: string): Promise<ModelFile> {
  if (file !== STDIN && file !== '/dev/stdin') return readSource(file);
  if (process.stdin.isTTY)
    throw new InputError('usage', 'Standard input is a terminal. Pipe or redirect a file to it.');
  return readStream(process.stdin, '<stdin>');
}

/** Reads a model and applies its policy. Throws `Stopped` if the allowance runs out first. */
export async function readModel(
  { files, options, policyFlags, shelf }: ModelRequest,
  allowance: Allowance,
): Promise<{ machine: Machine; sources: ModelFile[] }> {
  const sources: ModelFile[] = [];
  for (const file of files) sources.push(await allowance.bound(() => readInput(file)));
  const paths = files.filter((file) => file !== STDIN);
  const opening = open(sources, paths, { ...options, ...allowance.remaining() }, policyFlags, shelf);
  // A policy can be a silent pipe too, but a thread that has started gets its moment to clear up.
  const machine = await allowance
    .bound(() => opening)
    .finally(() => Promise.race([opening.catch(String), wait(CLEARING_MS, 0, { ref: false })]));
  return { machine, sources };
}
