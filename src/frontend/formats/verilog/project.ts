// Gathers all that a design is made of: the files given, those of file lists and libraries, and the settings.
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { listSome } from '../../../base/words.js';
import { ENDINGS, type ModelFile, type ReadOptions } from '../options.js';
import { decodeText, quote } from '../text.js';
import type { Original } from './elaborated.js';
import { Listing, readFileList } from './file-list.js';
import { readLiberty, type Cells } from './liberty/index.js';
import { definesText } from './settings.js';
import { tokenize } from './tokens.js';
import { readFile, statOf, Workspace } from './workspace.js';

/** Where slang is to look for a missing module, in the workspace. */
export const LIBRARY = 'nondeduce-library';

const CELLS = 'nondeduce-cells.il';

/** Files go by their names in the workspace. */
export interface Project {
  workspace: Workspace;
  /** The file that defines the macros of the options. It is read first. */
  prelude: string;
  units: string[];
  /** Files whose modules count only if something instantiates them. Those from folders are in {@link LIBRARY}. */
  libraries: string[];
  liberty: string[];
  cells: Cells;
  /** None if the only candidate is meant. */
  tops: string[];
  /** The caller's, over those of the file lists. */
  options: ReadOptions;
  warnings: string[];
}

export const isSystemVerilog = ({ workspace }: Project, name: string): boolean =>
  /\.svh?$/i.test(workspace.originals.get(name)?.file ?? '');

function refuseVhdl(files: readonly ModelFile[], top?: string): void {
  const found = files.filter(({ file = '' }) => ENDINGS.vhdl.test(file));
  if (found.length === 0) return;
  const entities = found.flatMap(({ bytes }) => [...decodeText(bytes).matchAll(/^\s*entity\s+(\w+)\s+is\b/gim)]);
  const entity = entities.map(([, name]) => name).findLast((name) => name === top) ?? entities.at(-1)?.[1] ?? 'TOP';
  const paths = found.map(({ file = '' }) => (/^[\w./-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`));
  const command = `ghdl --synth --std=08 --out=verilog ${paths.join(' ')} -e ${entity} > ${entity}.v`;
  throw new InputError('unsupported', `VHDL is not read. Convert it to Verilog with GHDL: ${command}`, found[0]);
}

/** Adds each file of the library folders that is named after a word of the design. The first folder wins. */
function addLibraryFolders(workspace: Workspace, { libraryDirs, libraryEndings }: Listing): string[] {
  const candidates = new Map<string, string>();
  for (const folder of libraryDirs.filter((path) => statOf(path)?.isDirectory()).reverse()) {
    for (const entry of readdirSync(folder).filter((name) => libraryEndings.has(extname(name)))) {
      candidates.set(basename(entry, extname(entry)), join(folder, entry));
    }
  }
  const known = new Set([...workspace.digests.keys()].map((file) => resolve(file)));
  const added: string[] = [];
  // The files that are added are searched in their turn.
  for (const text of candidates.size > 0 ? workspace.files.values() : []) {
    for (const { text: word } of tokenize(text)) {
      const file = /^\w+$/.test(word) && candidates.get(word);
      if (file && candidates.delete(word) && !known.has(resolve(file)))
        added.push(workspace.add(readFile(file), `${LIBRARY}/${word}.v`));
    }
  }
  return added;
}

/** The same file may be named twice, as by two lists. */
function distinct(files: readonly ModelFile[]): ModelFile[] {
  return [...new Map(files.map((source) => [source.file ? resolve(source.file) : source, source])).values()];
}

export function projectOf(sources: readonly ModelFile[], given: ReadOptions): Project {
  const missing = given.includeDirs?.find((folder) => !statOf(folder)?.isDirectory());
  if (missing !== undefined) throw new InputError('io', `The include folder ${quote(missing)} does not exist.`);
  const listing = new Listing();
  const lists = new Map(given.fileLists?.map(({ path, relativeTo }) => [path, relativeTo]));
  const unread = [...lists.keys()].filter((path) => !sources.some(({ file }) => file === path)).map(readFile);
  for (const source of distinct([...unread, ...sources])) {
    const { file = '' } = source;
    if (lists.has(file) || ENDINGS.fileList.test(file)) readFileList(source, lists.get(file), listing);
    else listing.files.push(source);
  }
  const options: ReadOptions = {
    ...given,
    top: (given.top ?? listing.top)?.replace(/^\\(\S+) ?$/, '$1'),
    defines: { ...Object.fromEntries(listing.defines), ...given.defines },
    parameters: { ...Object.fromEntries(listing.parameters), ...given.parameters },
  };
  const files = distinct(listing.files);
  refuseVhdl(files, options.top);

  const workspace = new Workspace([...(given.includeDirs ?? []), ...listing.includeDirs]);
  for (const list of listing.lists) workspace.record(list);
  const isLiberty = ({ file = '' }: ModelFile): boolean => ENDINGS.liberty.test(file);
  const units = files.filter((source) => !isLiberty(source)).map((source) => workspace.add(source));
  if (units.length === 0) throw new InputError('usage', 'No Verilog file was given.', sources[0]);
  const prelude = workspace.addGenerated(definesText(options.defines ?? {}), dirname(files[0].file ?? '.'));
  const libraries = distinct(listing.libraryFiles).map((source) => workspace.add(source));
  libraries.push(...addLibraryFolders(workspace, listing));
  const liberty = files.filter(isLiberty).map((source) => workspace.addData(source));
  const cells = readLiberty(liberty.map((name) => workspace.originals.get(name) as Original));
  // Yosys reads what was made of them, and not the files themselves.
  for (const name of liberty) workspace.files.delete(name);
  const skipped = [...listing.skipped].map(quote);
  const warnings = skipped.length > 0 ? [`These entries of the file list are ignored: ${listSome(skipped)}.`] : [];
  return {
    workspace,
    prelude,
    units,
    libraries,
    liberty,
    cells,
    tops: options.top === undefined ? [] : [options.top],
    options,
    warnings,
  };
}

/** Adds the cells of the Liberty files to the files for Yosys, and gives the commands that read them. */
export function addCells({ cells: { modules } }: Project, files: Map<string, string>): string[] {
  files.set(CELLS, [...modules.values()].join(''));
  return modules.size > 0 ? [`read_rtlil ${CELLS}`] : [];
}
