import { constants, createReadStream, existsSync, openSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../frontend/formats/limits.js';
import type { ModelFile } from '../frontend/formats/options.js';

/** Turns a failed system call into an error for the user. Any other exception is given back as it is. */
export function ioError(error: unknown, verb: 'read' | 'write', file: string): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  const cause = code === 'ERR_INVALID_ARG_VALUE' ? 'not a valid path' : errno && getSystemErrorMap().get(errno)?.[1];
  if (!cause) return error;
  return new InputError('io', `Cannot ${verb} this file: ${code === 'EISDIR' ? 'it is a folder' : cause}.`, { file });
}

function refuseIfLarge(size: number, file: string): void {
  if (size <= LIMITS.fileBytes) return;
  throw new InputError('limit', `The file is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB.`, { file });
}

/** Reads a pipe or a device, which may never end. */
export async function readStream(stream: AsyncIterable<Uint8Array>, file: string): Promise<ModelFile> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of stream) {
      refuseIfLarge((size += chunk.length), file);
      chunks.push(chunk);
    }
  } catch (error) {
    throw ioError(error, 'read', file);
  }
  return { file, bytes: Buffer.concat(chunks) };
}

/** Read as a file, a silent pipe would block one of Node's threads, and the process could not exit at a limit. */
async function openPipe(file: string): Promise<AsyncIterable<Uint8Array>> {
  const { Socket } = await import('node:net');
  return new Socket({ fd: openSync(file, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

export async function readSource(file: string): Promise<ModelFile> {
  try {
    const stats = await stat(file);
    if (!stats.isFile()) return await readStream(stats.isFIFO() ? await openPipe(file) : createReadStream(file), file);
    refuseIfLarge(stats.size, file);
    return { file, bytes: await readFile(file) };
  } catch (error) {
    throw ioError(error, 'read', file);
  }
}

/** Where a model's policy is by default. */
export function policyPathOf(model: string): string {
  return `${model.slice(0, model.length - extname(model).length)}.policy.json`;
}

/** The policy beside one of a design's files. Among several, only the name of the top module can decide. */
export function findPolicy(files: readonly string[], top?: string): string | undefined {
  const found = [...new Set(files.map(policyPathOf))].filter((path) => existsSync(path));
  if (found.length <= 1) return found[0];
  const named = found.filter((path) => basename(path) === `${top}.policy.json`);
  if (named.length === 1) return named[0];
  throw new InputError('policy', `Several policies lie beside this design: ${found.join(', ')}. Say which one to use.`);
}
