import { type Command, Option } from 'commander';
import { type Format, FORMATS, type ReadOptions } from '../frontend/formats/options.js';
import { assign, type Assignments, assignments, given, nonEmpty } from './values.js';

/** The flags that say how a model is read. */
export interface ReadFlags {
  format?: Format;
  top?: string;
  parameter?: Assignments;
  include?: string[];
  define?: Assignments;
  ignoreConstraints?: boolean;
}

function macro(text: string, earlier?: Assignments): Assignments {
  return assign(earlier, text.includes('=') ? text : `${text}=1`);
}

function folders(text: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(text)];
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup('Reading:')
    .addOption(new Option('--format <format>', 'the format, if the ending does not tell').choices(FORMATS))
    .option('--top <module>', 'the top Verilog module', nonEmpty)
    .option('--parameter <name=value>', 'set a parameter of the top module', assignments)
    .option('-I, --include <folder>', 'where to look for included files', folders)
    .option('-D, --define <name[=value]>', 'define a Verilog macro', macro)
    .option('--ignore-constraints', 'drop AIGER constraints and Verilog assumptions');
}

export function readOptionsOf(flags: ReadFlags): ReadOptions {
  const { format, top, ignoreConstraints } = flags;
  const [parameters, defines] = [flags.parameter, flags.define].map((values) => values && Object.fromEntries(values));
  return { format, top, parameters, includeDirs: flags.include, defines, ignoreConstraints };
}

/** A manifest entry's options over those of the flags. `locate` finds a path that the manifest gives. */
export function mergeReadOptions(
  flags: ReadOptions,
  entry: ReadOptions,
  locate: (path: string) => string,
): ReadOptions {
  const { format, top, ignoreConstraints } = entry;
  return {
    ...flags,
    ...given({ format, top, ignoreConstraints }),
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
    ...(options.ignoreConstraints ? ['--ignore-constraints'] : []),
  ];
}
