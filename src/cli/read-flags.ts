import { type Command, Option } from 'commander';
import { type Format, FORMATS, type Frontend, FRONTENDS, type ReadOptions } from '../frontend/formats/options.js';
import { assign, type Assignments, assignments, given, names, nonEmpty } from './values.js';

/** The flags that say how a model is read. */
export interface ReadFlags {
  format?: Format;
  top?: string;
  parameter?: Assignments;
  include?: string[];
  define?: Assignments;
  f?: string[];
  F?: string[];
  blackbox?: string[];
  clock?: string[];
  frontend?: Frontend;
  ignoreConstraints?: boolean;
  cache?: string;
}

function macro(text: string, earlier?: Assignments): Assignments {
  return assign(earlier, text.includes('=') ? text : `${text}=1`);
}

function paths(text: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(text)];
}

/** A file list stands for the model, so it counts as one of the command's files, whatever its ending. */
function countListsAsFiles(command: Command): void {
  const { f = [], F = [], format = 'verilog' } = command.opts<ReadFlags>();
  if (f.length + F.length === 0) return;
  (command.processedArgs[0] as string[]).unshift(...f, ...F);
  command.setOptionValue('format', format);
}

export function addReadFlags(command: Command): Command {
  return command
    .hook('preAction', countListsAsFiles)
    .optionsGroup('Reading:')
    .addOption(new Option('--format <format>', 'the format, if the ending does not tell').choices(FORMATS))
    .option('--top <module>', 'the top Verilog module', nonEmpty)
    .option('--parameter <name=value>', 'set a parameter of the top module', assignments)
    .option('-I, --include <folder>', 'where to look for included files', paths)
    .option('-D, --define <name[=value]>', 'define a Verilog macro', macro)
    .option('-f <file>', 'read a file list, whose paths start in the current folder', paths)
    .option('-F <file>', "read a file list, whose paths start in the list's folder", paths)
    .option('--blackbox <modules>', "leave out these modules' bodies; their outputs become inputs", names)
    .option('--clock <inputs>', 'the inputs that carry the one clock, if it is not found', names)
    .addOption(new Option('--frontend <name>', 'how Yosys reads Verilog; by default slang').choices(FRONTENDS))
    .option('--ignore-constraints', 'drop AIGER constraints and Verilog assumptions')
    .option('--cache <folder>', 'keep a Verilog design there, and read it again only when it changes', nonEmpty);
}

export function readOptionsOf(flags: ReadFlags): ReadOptions {
  const { format, top, frontend, ignoreConstraints, cache } = flags;
  const lists = [
    ...(flags.f ?? []).map((path) => ({ path, relativeTo: 'cwd' as const })),
    ...(flags.F ?? []).map((path) => ({ path, relativeTo: 'list' as const })),
  ];
  const [parameters, defines] = [flags.parameter, flags.define].map((values) => values && Object.fromEntries(values));
  return {
    ...{ format, top, parameters, includeDirs: flags.include, defines, frontend, ignoreConstraints },
    ...given({
      fileLists: lists.length > 0 ? lists : undefined,
      blackBoxes: flags.blackbox,
      clocks: flags.clock,
      cache,
    }),
  };
}

/** A manifest entry's options over those of the flags. `locate` finds a path that the manifest gives. */
export function mergeReadOptions(
  flags: ReadOptions,
  entry: ReadOptions,
  locate: (path: string) => string,
): ReadOptions {
  const { format, top, blackBoxes, clocks, frontend, ignoreConstraints } = entry;
  const fileLists = entry.fileLists?.map((list) => ({ ...list, path: locate(list.path) }));
  return {
    ...flags,
    ...given({ format, top, fileLists, blackBoxes, clocks, frontend, ignoreConstraints }),
    parameters: given({ ...flags.parameters, ...entry.parameters }),
    defines: given({ ...flags.defines, ...entry.defines }),
    includeDirs: entry.includeDirs?.map(locate).concat(flags.includeDirs ?? []) ?? flags.includeDirs,
  };
}

/** The flags that read the model in the same way again. */
export function spellReadFlags(options: ReadOptions): string[] {
  const each = (flag: string, values = {}): string[] =>
    Object.entries(values).flatMap(([name, value]) => [flag, `${name}=${value}`]);
  return [
    ...(options.format ? ['--format', options.format] : []),
    ...(options.top ? ['--top', options.top] : []),
    ...each('--parameter', options.parameters),
    ...(options.includeDirs ?? []).flatMap((folder) => ['-I', folder]),
    ...each('-D', options.defines),
    ...(options.fileLists ?? []).flatMap(({ path, relativeTo }) => [relativeTo === 'cwd' ? '-f' : '-F', path]),
    ...(options.blackBoxes ?? []).flatMap((name) => ['--blackbox', name]),
    ...(options.clocks ?? []).flatMap((name) => ['--clock', name]),
    ...(options.frontend ? ['--frontend', options.frontend] : []),
    ...(options.ignoreConstraints ? ['--ignore-constraints'] : []),
    ...(options.cache ? ['--cache', options.cache] : []),
  ];
}
