import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { ioError } from '../api/files.js';
import { STDIN } from './reader.js';

/** Included Verilog files are inputs that we cannot list, and `--vcd a.v b.v` is an easy slip. */
const SOURCE_ENDING = /\.(s?vh?|smv|aag|aig|policy\.json)$/i;

/** These may be redirected to a regular file, which is the shell's and must not be replaced. */
const DESCRIPTOR = /^\/dev\/(stdout|stderr|fd\/\d+)$/;

/** The same for all names of an existing file. */
function identityOf(path: string): string | undefined {
  try {
    const stats = path === STDIN ? fs.fstatSync(0, { bigint: true }) : fs.statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined; // Whoever opens the file reports why it cannot be opened.
  }
}

/** Where writing to `path` ends up, even through a link to a file that is not there yet. */
function followLinks(path: string): string {
  const real = join(fs.realpathSync(dirname(path)), basename(path));
  const isLink = fs.lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(dirname(real), fs.readlinkSync(real))) : real;
}

/** In the target's folder, since a rename is atomic only within one file system. */
function draftOf(target: string): string {
  return join(dirname(target), `.nondeduce-${process.pid}-${Math.random().toString(36).slice(2)}`);
}

function writableTarget(path: string): string | undefined {
  if (DESCRIPTOR.test(path)) return undefined;
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith('/')) {
    throw new InputError('io', 'Cannot write this file: it is a folder.', { file: path });
  }
  if (stats) fs.accessSync(path, fs.constants.W_OK);
  if (stats && !stats.isFile()) return undefined;
  const target = followLinks(path);
  const draft = draftOf(target);
  fs.writeFileSync(draft, '', { flag: 'wx' });
  fs.rmSync(draft);
  return target;
}

/** A file that is written whole or not at all. Making one checks that it can be written. */
export class OutputFile {
  /** The regular file to replace. A device or a pipe has none, and is written directly. */
  readonly target?: string;

  /** @param signature is how the file starts or ends, if it may be named like a model. */
  constructor(
    readonly path: string,
    private readonly signature?: string,
  ) {
    if (path === STDIN) throw new InputError('usage', 'An output needs a file name, not "-".');
    this.target = this.attempt(() => writableTarget(path));
  }

  /** Whether it is named like a model, and is not known to be an earlier output or nothing at all. */
  mayBeSource(): boolean {
    const { path, target = path, signature } = this;
    if (!SOURCE_ENDING.test(path) && !SOURCE_ENDING.test(target)) return false;
    if (signature === undefined) return true;
    if (!fs.existsSync(target)) return false;
    const text = this.attempt(() => fs.readFileSync(target, 'latin1'));
    return !text.startsWith(signature) && !text.endsWith(signature);
  }

  remove(): void {
    this.attempt(() => this.target && fs.rmSync(this.target, { force: true }));
  }

  write(text: string | Uint8Array): void {
    this.attempt(() => {
      if (this.path === '/dev/stdout') return void process.stdout.write(text);
      if (!this.target) return fs.appendFileSync(this.path, text);
      const draft = draftOf(this.target);
      try {
        fs.writeFileSync(draft, text, { flag: 'wx' });
        fs.renameSync(draft, this.target);
      } finally {
        fs.rmSync(draft, { force: true });
      }
    });
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw ioError(error, 'write', this.path);
    }
  }
}

/**
 * Refuses outputs that would overwrite an input or each other. Then removes what an earlier run left there, so that
 * however this run ends, no old evidence passes for its own.
 */
export function claimOutputs(outputs: readonly OutputFile[], inputs: readonly string[]): void {
  if (outputs.length === 0) return;
  const read = new Set(inputs.map((input) => identityOf(input) ?? resolve(input)));
  const written = new Set<string>();
  for (const output of outputs) {
    const { path, target } = output;
    if (!target) continue;
    const refuse = (why: string): never => {
      throw new InputError('usage', `Will not write this file: ${why}.`, { file: path });
    };
    if (read.has(identityOf(target) ?? target)) refuse('it is an input');
    if (output.mayBeSource()) refuse('it is named like a model or a policy');
    if (written.has(target)) refuse('it is given for two outputs');
    written.add(target);
  }
  for (const output of outputs) output.remove();
}
