import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../base/errors.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Policy } from '../model/policy.js';
import type { ModelRequest } from './reader.js';
import { addReadFlags, type ReadFlags, readOptionsOf } from './read-flags.js';
import { type Assignments, assignments, given, names, nonEmpty, positiveNumber } from './values.js';

/** The flags of every command that reads a model. */
export interface ModelFlags extends ReadFlags, Pick<Policy, 'otherInputs' | 'otherInitial' | 'undefined'> {
  policy?: string;
  highInput?: string[];
  highInitial?: string[];
  highObserves?: string[];
  lowInput?: string[];
  lowInitial?: string[];
  lowObserves?: string[];
  random?: string[];
  tie?: Assignments;
  timeout?: number;
  memory?: number;
  json?: boolean;
}

export function properties(text: string, earlier: Property[] = []): Property[] {
  const asked = names(text.toLowerCase(), earlier);
  const known = PROPERTIES.filter((property) => asked.includes(property));
  if (known.length < new Set(asked).size) throw new InvalidArgumentError(`Choose from ${PROPERTIES.join(', ')}.`);
  return known;
}

const OWNERS = ['low', 'high', 'random'];

export function addModelFlags(command: Command): Command {
  command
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
    .addOption(new Option('--undefined <owner>', 'who picks a Verilog x').choices([...OWNERS, 'zero']));
  return addReadFlags(command);
}

export function requestOf(files: string[], flags: ModelFlags): ModelRequest {
  if (files.includes('')) throw new InputError('usage', "A model's path is empty.");
  const { policy, random, otherInputs, otherInitial } = flags;
  return {
    files,
    options: { policy, ...readOptionsOf(flags) },
    policyFlags: given({
      high: given({ inputs: flags.highInput, initial: flags.highInitial, observes: flags.highObserves }),
      low: given({ inputs: flags.lowInput, initial: flags.lowInitial, observes: flags.lowObserves }),
      random,
      tie: flags.tie && Object.fromEntries(flags.tie),
      otherInputs,
      otherInitial,
      undefined: flags.undefined,
    }),
  };
}
