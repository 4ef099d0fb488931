// The user's own files, as a simulator takes them.
import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Original } from '../frontend/formats/verilog/elaborated.js';
import type { Project } from '../frontend/formats/verilog/project.js';
import { tokenize } from '../frontend/formats/verilog/tokens.js';
import { statOf } from '../frontend/formats/verilog/workspace.js';

/** All paths are absolute. */
export interface SourceFiles {
  files: string[];
  /** Their modules count only if something instantiates them. */
  libraries: string[];
  includeDirs: string[];
  defines: Record<string, string>;
  /** Where a simulation is to run, so that `$readmemh` finds its files. */
  dataFolder: string;
}

/** The reader takes packages in any order. A simulator needs each before the first file that uses it. */
function packagesFirst(units: readonly Original[]): Original[] {
  const words = new Map(units.map((unit) => [unit, tokenize(unit.text).map(({ text }) => text)]));
  const declaring = new Map<string, Original>();
  for (const [unit, all] of words) all.forEach((word, i) => all[i - 1] === 'package' && declaring.set(word, unit));
  const [visited, ordered] = [new Set<Original>(), [] as Original[]];
  const visit = (unit?: Original): void => {
    if (!unit || visited.has(unit)) return;
    visited.add(unit);
    words.get(unit)?.forEach((word, i, all) => all[i + 1] === '::' && visit(declaring.get(word)));
    ordered.push(unit);
  };
  units.forEach(visit);
  return ordered;
}

/** The files of some projects together. A source that is no file, such as standard input, is written to `scratch`. */
export function sourceFilesOf(projects: readonly Project[], scratch: string): SourceFiles {
  const all: SourceFiles = { files: [], libraries: [], includeDirs: [], defines: { SYNTHESIS: '1' }, dataFolder: '.' };
  const pathOf = ({ file, text }: Original): string => {
    if (file !== undefined && statOf(file)?.isFile()) return resolve(file);
    const copy = join(scratch, `source-${all.files.length}${file?.endsWith('.v') ? '.v' : '.sv'}`);
    writeFileSync(copy, `${text}\n`);
    return copy;
  };
  for (const { workspace, units, libraries, liberty, options } of new Set(projects)) {
    const originalOf = (name: string): Original => workspace.originals.get(name) as Original;
    if (liberty.length > 0) {
      const message = "A simulator reads no Liberty file. Give the cells' Verilog models in its place.";
      throw new InputError('unsupported', message, { file: originalOf(liberty[0]).file });
    }
    for (const unit of packagesFirst(units.map(originalOf))) all.files.push(pathOf(unit));
    all.libraries.push(...libraries.map(originalOf).map(pathOf));
    const folders = units.map((name) => dirname(originalOf(name).file ?? '.'));
    all.includeDirs.push(...[...workspace.includeDirs, '.'].map((folder) => resolve(folder)));
    Object.assign(all.defines, options.defines);
    const data = [...workspace.data].map((name) => dirname(originalOf(name).file ?? '.'));
    all.dataFolder = [...folders, ...workspace.includeDirs].find((each) => data.includes(each)) ?? all.dataFolder;
  }
  const [files, libraries, includeDirs] = [all.files, all.libraries, all.includeDirs].map((each) => [...new Set(each)]);
  return { ...all, files, libraries, includeDirs, dataFolder: resolve(all.dataFolder) };
}
