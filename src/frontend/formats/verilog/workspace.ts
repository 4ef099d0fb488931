import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Place } from '../../../base/errors.js';
import { leastThat, lookUp } from '../../../base/lists.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ModelFile } from '../options.js';
import { decodeText } from '../text.js';
import { locator, type Original } from './elaborated.js';

/** Comments and escaped names are matched only so that a quote within them starts no string. */
const STRINGS =
  /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|\\\S+|(`include\s*|\$readmem[hb]\s*\(\s*)?"([^"\\\n]*(?:\\.[^"\\\n]*)*)"?/g;
/** A relative path that is safe to use as it is, in any file system. */
const PLAIN_PATH = /^(?!nondeduce-)(\w[\w-]*\/)*\w[\w-]*\.\w+$/;
const MADE_UP = /nondeduce-\d+\.v/g;

export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

/** The line of an offset, counted from 1. */
export const lineOf = (starts: readonly number[], offset: number): number =>
  leastThat(1, starts.length, (line) => line === starts.length || starts[line] > offset);

export function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function readFile(file: string): ModelFile {
  const stats = statOf(file);
  if (!stats?.isFile()) throw new InputError('io', 'Cannot read this: it is not a plain file.', { file });
  checkLimit(Number(stats.size), LIMITS.fileBytes, 'bytes in one file', { file });
  try {
    return { file, bytes: readFileSync(file) };
  } catch (error) {
    throw new InputError('io', (error as Error).message, { file });
  }
}

/** A file that a front end has asked for while it ran, and the answer that it got. */
export interface FileRequest {
  method: 'addMissing' | 'addIncluded';
  written: string;
  user: string;
  answer?: boolean | string;
}

/**
 * The files that Yosys sees: clean UTF-8 copies under made-up names, so that no name from the user reaches its script,
 * and so that the WebAssembly build, which cannot see the disk, finds included files just as the native one does.
 */
export class Workspace {
  /** Text by name. */
  readonly files = new Map<string, string>();
  readonly originals = new Map<string, Original>();
  /** The names of the files that hold data and no Verilog. */
  readonly data = new Set<string>();
  /** The SHA-256 of each of the user's files. */
  readonly digests = new Map<string, string>();
  readonly requests: FileRequest[] = [];
  readonly locate = locator(this.originals);
  private readonly lineStarts = new Map<string, number[]>();
  private readonly namesByPath = new Map<string, string>();

  constructor(readonly includeDirs: readonly string[]) {}

  /** Adds a file, and those that it names. Gives its name. */
  add(source: ModelFile, name = this.freshName()): string {
    return this.addText(this.decode(source), dirname(source.file ?? '.'), name);
  }

  /** Adds a text that is made from the options. The files that it names are looked for in `folder` first. */
  addGenerated(text: string, folder: string): string {
    return this.addText({ text, generated: true }, folder, this.freshName());
  }

  addData(source: ModelFile, name = this.freshName()): string {
    const original = this.decode(source);
    this.originals.set(name, original);
    this.files.set(name, `${original.text}\n`);
    this.data.add(name);
    return name;
  }

  /** Adds a file whose path a macro has put together, as seen from the file `user`. Tells whether it is new. */
  addMissing(written: string, user = '.'): boolean {
    const file = PLAIN_PATH.test(written) && !this.files.has(written) && this.search(written, dirname(user));
    return this.answering('addMissing', written, user, () => Boolean(file && this.add(readFile(file), written)));
  }

  /** Gives the name of the file that `user`, a file of the workspace, includes by a path, if there is one. */
  addIncluded(written: string, user: string): string | undefined {
    if (written.replace(MADE_UP, '') === '' && this.files.has(written)) return written;
    return this.answering('addIncluded', written, user, () => {
      const found = this.addNamed(written, dirname(this.originals.get(user)?.file ?? '.'), '`include');
      return found ?? (this.files.has(written) ? written : undefined);
    });
  }

  /** The `src` attribute of an offset in a file of the workspace. */
  srcOf(name: string, offset: number): string {
    const starts = lookUp(this.lineStarts, name, () => lineStartsOf(this.files.get(name) ?? ''));
    const line = lineOf(starts, offset);
    return `${name}:${line}.${offset - starts[line - 1] + 1}`;
  }

  record({ file = '<text>', bytes }: ModelFile): void {
    this.digests.set(file, createHash('sha256').update(bytes).digest('hex'));
  }

  /** The first line outside a comment that has a word on it, for the errors to which Yosys gives no place. */
  find(word: string): Place | undefined {
    const pattern = new RegExp(`^(?!\\s*(//|/?\\*))(.*[^\\w$])?${word.replace(/\W/g, '\\$&')}(?![\\w$])`);
    for (const [copy, { text }] of this.originals) {
      const index = text.split('\n').findIndex((line) => pattern.test(line));
      if (index >= 0) return this.locate(`${copy}:${index + 1}`);
    }
    return undefined;
  }

  /** Puts the user's names for files back into a text from Yosys. */
  restoreNames(text: string): string {
    return text.replace(MADE_UP, (name) => this.originals.get(name)?.file ?? 'the input');
  }

  /** A request is listed even if it throws, since the reading may go on without the file. */
  private answering<T extends FileRequest['answer']>(
    method: FileRequest['method'],
    written: string,
    user: string,
    answer: () => T,
  ): T {
    const request: FileRequest = { method, written, user };
    this.requests.push(request);
    return (request.answer = answer());
  }

  private freshName(): string {
    return `nondeduce-${this.originals.size}.v`;
  }

  private decode(source: ModelFile): Original {
    const text = decodeText(source.bytes, source.file);
    this.record(source);
    return { file: source.file, text };
  }

  private addText(original: Original, folder: string, name: string): string {
    this.originals.set(name, original);
    const text = original.text.replace(STRINGS, (whole, use: string | undefined, path: string | undefined) => {
      // A file's name can also reach its use through a macro or a parameter.
      const copy = path && (use || /\.\w+$/.test(path)) ? this.addNamed(path, folder, use) : undefined;
      return copy === undefined ? whole : `${use ?? ''}"${copy}"`;
    });
    this.files.set(name, `${text}\n`);
    return name;
  }

  private search(written: string, folder: string): string | undefined {
    return [folder, ...this.includeDirs, '.']
      .map((base) => (isAbsolute(written) ? written : join(base, written)))
      .find((candidate) => statOf(candidate)?.isFile());
  }

  private addNamed(written: string, folder: string, use?: string): string | undefined {
    const file = this.search(written, folder);
    if (file === undefined) return undefined;
    // A string that may be mere data keeps its spelling if it can.
    const keep = !use && PLAIN_PATH.test(written);
    const key = resolve(file) + (keep ? `\0${written}` : '');
    if (this.namesByPath.has(key)) return this.namesByPath.get(key);
    let source: ModelFile;
    try {
      decodeText((source = readFile(file)).bytes, file);
    } catch (error) {
      if (use) throw error;
      return undefined;
    }
    const name = keep && !this.originals.has(written) ? written : this.freshName();
    this.namesByPath.set(key, name);
    return use?.startsWith('$') ? this.addData(source, name) : this.add(source, name);
  }
}
