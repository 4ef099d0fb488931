import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Place } from '../../../base/errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { decodeText, quote } from '../text.js';
import { arraysIn, markIndices, unmarkedColumn } from './indices.js';

/** Comments and escaped names are matched only so that a quote within them starts no string. */
const STRINGS =
  /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|\\\S+|(`include\s*|\$readmem[hb]\s*\(\s*)?"([^"\\\n]*(?:\\.[^"\\\n]*)*)"?/g;
/** A relative path that is safe to use as it is, in any file system. */
const PLAIN_PATH = /^(?!nondeduce-)(\w[\w-]*\/)*\w[\w-]*\.\w+$/;
const MADE_UP = /nondeduce-\d+\.v/g;

interface Original {
  file?: string;
  text: string;
  /** Made from the options, so that a place in it means nothing to the user. */
  generated?: boolean;
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/**
 * The files that Yosys sees: clean UTF-8 copies under made-up names, so that no name from the user reaches its script,
 * and so that the WebAssembly build, which cannot see the disk, finds included files just as the native one does.
 */
export class Workspace {
  /** Text by name. */
  readonly files = new Map<string, string>();
  private readonly originals = new Map<string, Original & { lines?: string[]; markedLines?: string[] }>();
  private readonly namesByPath = new Map<string, string>();

  constructor(private readonly includeDirs: readonly string[]) {
    const missing = includeDirs.find((folder) => !statOf(folder)?.isDirectory());
    if (missing !== undefined) throw new InputError('io', `The include folder ${quote(missing)} does not exist.`);
  }

  /** Adds a text, and the files that it names, which are looked for in `folder` first. Gives its name. */
  add(original: Original, folder = dirname(original.file ?? '.'), name = this.freshName()): string {
    this.originals.set(name, original);
    const text = original.text.replace(STRINGS, (whole, use: string | undefined, path: string | undefined) => {
      // A file's name can also reach its use through a macro or a parameter.
      const copy = path && (use || /\.\w+$/.test(path)) ? this.addNamed(path, folder, use !== undefined) : undefined;
      return copy === undefined ? whole : `${use ?? ''}"${copy}"`;
    });
    this.files.set(name, `${text}\n`);
    return name;
  }

  /** Call it once, when all the texts are there. */
  markIndices(): void {
    const arrays = arraysIn([...this.files.values()]);
    for (const [name, original] of this.originals) {
      const text = this.files.get(name) ?? '';
      const marked = markIndices(text, arrays);
      this.files.set(name, marked);
      if (marked !== text) original.markedLines = marked.split('\n');
    }
  }

  /** The place in the user's files that a text such as `nondeduce-1.v:3.5-3.9` begins with. */
  locate = (src = ''): Place => {
    const [, name, line, column] = /^"?([^:|]+):(\d+)(?:\.(\d+))?/.exec(src) ?? [];
    const original = this.originals.get(name);
    if (!original || original.generated || !Number(line)) return { file: original?.file };
    const excerpt = (original.lines ??= original.text.split('\n'))[Number(line) - 1];
    const marked = original.markedLines?.[Number(line) - 1] ?? '';
    return {
      file: original.file,
      line: Number(line),
      column: unmarkedColumn(marked, Number(column)) || undefined,
      excerpt,
    };
  };

  /** The first line outside a comment that has a name on it, for the errors to which Yosys gives no place. */
  find(name: string): Place | undefined {
    const word = new RegExp(`^(?!\\s*(//|/?\\*))(.*[\\s"\\\\])?${name.replace(/\W/g, '\\$&')}(?![\\w$])`);
    for (const [copy, { text }] of this.originals) {
      const index = text.split('\n').findIndex((line) => word.test(line));
      if (index >= 0) return this.locate(`${copy}:${index + 1}`);
    }
    return undefined;
  }

  /** Puts the user's names for files back into a text from Yosys. */
  restoreNames(text: string): string {
    return text.replace(MADE_UP, (name) => this.originals.get(name)?.file ?? 'the input');
  }

  private freshName(): string {
    return `nondeduce-${this.originals.size}.v`;
  }

  private addNamed(written: string, folder: string, certain: boolean): string | undefined {
    const file = [folder, ...this.includeDirs, '.']
      .map((base) => (isAbsolute(written) ? written : join(base, written)))
      .find((candidate) => statOf(candidate)?.isFile());
    if (file === undefined) return undefined;
    // A string that may be mere data keeps its spelling if it can.
    const keep = !certain && PLAIN_PATH.test(written);
    const key = resolve(file) + (keep ? `\0${written}` : '');
    if (this.namesByPath.has(key)) return this.namesByPath.get(key);
    let text: string;
    try {
      checkLimit(statSync(file).size, LIMITS.fileBytes, 'bytes in one file', { file });
      text = decodeText(readFileSync(file), file);
    } catch (error) {
      if (!certain) return undefined;
      throw error instanceof InputError ? error : new InputError('io', (error as Error).message, { file });
    }
    const name = keep && !this.originals.has(written) ? written : this.freshName();
    this.namesByPath.set(key, name);
    return this.add({ file, text }, dirname(file), name);
  }
}
