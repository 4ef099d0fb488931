import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../base/errors.js';
import { FORMATS } from '../frontend/formats/options.js';
import type { Format } from '../api/options.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Policy } from '../model/policy.js';
import type { ModelRequest } from './reader.js';

type Assignments = Map<string, string>;

/** The flags of every command that reads a model. */
export interface ModelFlags extends Pick<Policy, 'otherInputs' | 'otherInitial' | 'undefined'> {
  policy?: string;
  highInput?: string[];
  highInitial?: string[];
  highObserves?: string[];
  lowInput?: string[];
  lowInitial?: string[];
  lowObserves?: string[];
  random?: string[];
  tie?: Assignments;
  format?: Format;
  top?: string;
  parameter?: Assignments;
  include?: string[];
  define?: Assignments;
  ignoreConstraints?: boolean;
  timeout?: number;
  memory?: number;
  json?: boolean;
}

export function anyNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function positiveNumber(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

export function positiveCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

/** An empty value is most often a shell variable that was not set. */
export function nonEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must not be empty.');
  return text;
}

function names(text: string, earlier: string[] = []): string[] {
  const added = text.split(',').map((name) => name.trim());
  if (added.includes('')) throw new InvalidArgumentError('A name is missing.');
  return [...earlier, ...added];
}

export function properties(text: string, earlier: Property[] = []): Property[] {
  const asked = names(text.toLowerCase(), earlier);
  const known = PROPERTIES.filter((property) => asked.includes(property));
  if (known.length < new Set(asked).size) throw new InvalidArgumentError(`Choose from ${PROPERTIES.join(', ')}.`);
  return known;
}

function assign(values: Assignments = new Map(), text: string): Assignments {
  const [, name, value] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  if ((values.get(name) ?? value) !== value) throw new InvalidArgumentError(`"${name}" is given two values.`);
  return values.set(name, value);
}

/** Only a comma before another `NAME=` separates, so that a value may hold one. */
function assignments(text: string, earlier?: Assignments): Assignments | undefined {
  return text.split(/,(?=[^,=]+=)/).reduce(assign, earlier);
}

function macro(text: string, earlier?: Assignments): Assignments {
  return assign(earlier, text.includes('=') ? text : `${text}=1`);
}

function folders(text: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(text)];
}

const OWNERS = ['low', 'high', 'random'];

export function addModelFlags(command: Command): Command {
  return command
    .option('--timeout <seconds>', 'time limit for each model, reading included', positiveNumber)
    .option('--memory <MiB>', 'memory limit', positiveNumber)
    .option('--json', 'print one line of JSON for each model')
    .optionsGroup('Policy (lists are comma-separated and repeatable, and add to the file):')
    .option('--policy <file>', 'the policy; by default MODEL.policy.json', nonEmpty)
    .option('--high-input <names>', "H's inputs: the secrets", names)
    .option('--high-initial <names>', 'registers whose start values H picks', names)
    .option('--high-observes <names>', 'what H sees', names)
    .option('--low-input <names>', "L's inputs", names)
    .option('--low-initial <names>', 'registers whose start values L picks', names)
    .option('--low-observes <names>', 'what L sees', names)
    .option('--random <names>', 'inputs and start values that nobody controls', names)
    .option('--tie <name=value>', 'hold an input at one value', assignments)
    .addOption(new Option('--other-inputs <owner>', 'who has the inputs not named').choices(OWNERS))
    .addOption(new Option('--other-initial <owner>', 'who picks missing start values').choices([...OWNERS, 'zero']))
    .addOption(new Option('--undefined <owner>', 'who picks a Verilog x').choices([...OWNERS, 'zero']))
    .optionsGroup('Reading:')
    .addOption(new Option('--format <format>', 'the format, if the ending does not tell').choices(FORMATS))
    .option('--top <module>', 'the top Verilog module', nonEmpty)
    .option('--parameter <name=value>', 'set a parameter of the top module', assignments)
    .option('-I, --include <folder>', 'where to look for included files', folders)
    .option('-D, --define <name[=value]>', 'define a Verilog macro', macro)
    .option('--ignore-constraints', 'drop AIGER constraints and Verilog assumptions');
}

/** The entries that have a value, or undefined if none has. */
export function given<T extends object>(entries: T): T | undefined {
  const kept = Object.entries(entries).filter(([, value]) => value !== undefined);
  return kept.length > 0 ? (Object.fromEntries(kept) as T) : undefined;
}

export function requestOf(files: string[], flags: ModelFlags): ModelRequest {
  if (files.includes('')) throw new InputError('usage', "A model's path is empty.");
  const { policy, format, top, ignoreConstraints, random, otherInputs, otherInitial } = flags;
  const [tie, parameters, defines] = [flags.tie, flags.parameter, flags.define].map(
    (values) => values && Object.fromEntries(values),
  );
  return {
    files,
    options: { policy, format, top, parameters, includeDirs: flags.include, defines, ignoreConstraints },
    policyFlags: given({
      high: given({ inputs: flags.highInput, initial: flags.highInitial, observes: flags.highObserves }),
      low: given({ inputs: flags.lowInput, initial: flags.lowInitial, observes: flags.lowObserves }),
      random,
      tie,
      otherInputs,
      otherInitial,
      undefined: flags.undefined,
    }),
  };
}
