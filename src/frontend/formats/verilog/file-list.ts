// The lists of files and options that simulators take with -f and -F.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Place } from '../../../base/errors.js';
import type { FileList, ModelFile } from '../options.js';
import { asBuffer, decodeText, placeAt, quote } from '../text.js';
import { readFile, statOf } from './workspace.js';

/** What some lists add to a design. */
export class Listing {
  readonly lists: ModelFile[] = [];
  readonly files: ModelFile[] = [];
  /** Files and folders whose modules count only if something instantiates them. */
  readonly libraryFiles: ModelFile[] = [];
  readonly libraryDirs: string[] = [];
  readonly libraryEndings = new Set(['.v', '.sv']);
  readonly includeDirs: string[] = [];
  readonly defines = new Map<string, string>();
  readonly parameters = new Map<string, string>();
  readonly skipped = new Set<string>();
  top?: string;
}

const WORDS = /(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)|((?:"[^"\n]*"|\S)+)/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g;
/** An option with a value, which may be joined to it or be the next word. */
const OPTION = /^(?:(-[fFyv])|(-incdir|--?top(?:-module)?)(?:=(.+))?|(-[IDG])(.+)?)$/;
/** The endings of the files that a design is made of. */
const SOURCE = /\.(s?vh?|vl|vg|vlog|svi|svp|vp|v2k|v95|inc|vhdl?|lib|liberty|f|flist|files|vc)$/i;
/** Sources for a simulator's other tools. */
const FOREIGN = /\.(c|cc|cpp|h|o|so|vlt)$/i;

function wordsOf(text: string, file?: string): { word: string; place: () => Place }[] {
  return [...text.matchAll(WORDS)].flatMap(({ 1: written, index }) => {
    const place = (): Place => placeAt(text, index, file);
    const word = written?.replace(VARIABLE, (_, ...names: (string | undefined)[]) => {
      const name = names.find(Boolean) as string;
      if (Object.hasOwn(process.env, name)) return process.env[name] as string;
      throw new InputError('usage', `The environment variable ${name} is not set.`, place());
    });
    return word && word !== '\\' ? { word, place } : [];
  });
}

const unquoted = (word: string): string => word.replaceAll('"', '');

/** Whether a path is a file of Verilog, whatever its ending. */
const declaresSomething = (path: string): boolean =>
  Boolean(statOf(path)?.isFile()) &&
  /\bend(module|package|interface)\b|`define\b/.test(asBuffer(readFile(path).bytes).toString('latin1'));

function assign(values: Map<string, string>, setting: string): void {
  const [, name, value = '1'] = /^([^=]*)(?:=(.*))?$/.exec(setting.replace(/^"(.*)"$/, '$1')) ?? [];
  values.set(name, value.replaceAll('\\"', '"'));
}

/**
 * Adds a list to `listing`. Without `relativeTo`, a path is from the list's folder if it exists there.
 *
 * @param within holds the lists that are being read around this one.
 */
export function readFileList(
  list: ModelFile,
  relativeTo: FileList['relativeTo'] | undefined,
  listing: Listing,
  within: readonly string[] = [],
): void {
  const own = resolve(list.file ?? '');
  if (within.includes(own)) throw new InputError('model', 'This file list includes itself.', { file: list.file });
  listing.lists.push(list);
  const pathOf = (word: string): string => {
    const path = unquoted(word);
    const local = join(dirname(list.file ?? '.'), path);
    return isAbsolute(path) || relativeTo === 'cwd' || (!relativeTo && !existsSync(local) && existsSync(path))
      ? path
      : local;
  };
  // After an option that is not known, a word is its value unless it names a source.
  const isValue = (before: string | undefined, word: string): boolean =>
    before?.[0] === '-' &&
    listing.skipped.has(before) &&
    !SOURCE.test(unquoted(word)) &&
    !declaresSomething(pathOf(word));
  const words = wordsOf(decodeText(list.bytes, list.file), list.file);
  for (let i = 0; i < words.length; i++) {
    const { word, place } = words[i];
    const open = (written: string): ModelFile => {
      if (existsSync(pathOf(written))) return readFile(pathOf(written));
      const base = relativeTo === 'cwd' ? "the current folder; -F takes them from the list's" : "the list's folder";
      throw new InputError('io', `There is no file ${quote(pathOf(written))}. Paths here are from ${base}.`, place());
    };
    const [, plus, items = ''] = /^\+(incdir|define|libext)\+(.*)/.exec(word) ?? [];
    const values = items.match(/(?:"[^"]*"|[^+])+/g) ?? [];
    const [option, joined] = OPTION.exec(word)?.slice(1).filter(Boolean) ?? [];
    if (plus === 'incdir') listing.includeDirs.push(...values.map(pathOf));
    else if (plus === 'define') for (const value of values) assign(listing.defines, value);
    else if (plus === 'libext') for (const value of values) listing.libraryEndings.add(value);
    else if (option) {
      const value = joined ?? words[++i]?.word;
      if (value === undefined) throw new InputError('syntax', `${option} needs a value.`, place());
      if (/^-[fF]$/.test(option))
        readFileList(open(value), option === '-f' ? 'cwd' : 'list', listing, [...within, own]);
      else if (option === '-v') listing.libraryFiles.push(open(value));
      else if (option === '-y') listing.libraryDirs.push(pathOf(value));
      else if (option === '-I' || option === '-incdir') listing.includeDirs.push(pathOf(value));
      else if (option === '-D' || option === '-G') assign(listing[option === '-D' ? 'defines' : 'parameters'], value);
      else listing.top = value;
    } else if (/^[-+]/.test(word) || FOREIGN.test(word) || isValue(words[i - 1]?.word, word)) listing.skipped.add(word);
    else listing.files.push(open(word));
  }
}
