import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../base/errors.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Conditional, Policy } from '../model/policy.js';
import type { ModelRequest } from './reader.js';
import { addReadFlags, type ReadFlags, readOptionsOf } from './read-flags.js';
import {
  assign,
  type Assignments,
  assignments,
  given,
  names,
  nonEmpty,
  positiveCount,
  positiveNumber,
} from './values.js';

/** The flags of every command that reads a model. */
export interface ModelFlags
  extends
    ReadFlags,
    Pick<Policy, 'otherInputs' | 'otherInitial' | 'undefined' | 'resetCycles' | 'assume' | 'release' | 'cut'> {
  policy?: string;
  policyVersion?: '1' | '2';
  highInput?: (string | Conditional)[];
  highShares?: string[][];
  highInitial?: string[];
  highObserves?: (string | Conditional)[];
  lowInput?: string[];
  lowInitial?: string[];
  lowObserves?: (string | Conditional)[];
  random?: string[];
  tie?: Assignments;
  reset?: Assignments;
  let?: Assignments;
  drive?: Assignments;
  hold?: (string | Conditional)[];
  probes?: number;
  glitches?: boolean;
  transitions?: boolean;
  probeIn?: string[];
  probeCycles?: number;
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

/** Names, of which the last may have a condition. That runs to the end, commas and all. */
function conditionals(text: string, earlier: (string | Conditional)[] = []): (string | Conditional)[] {
  const [, list = text, when] = /^(.*?)\swhen\b\s*(.*)$/s.exec(text) ?? [];
  const added = names(list);
  return [
    ...earlier,
    ...added.map((signal, i) => (when !== undefined && i === added.length - 1 ? { signal, when } : signal)),
  ];
}

function shares(text: string, earlier: string[][] = []): string[][] {
  if (names(text).length < 2) throw new InvalidArgumentError('Name all the shares of one secret, as in a0,a1.');
  return [...earlier, names(text)];
}

const expressions = (text: string, earlier: readonly string[] = []): string[] => [...earlier, nonEmpty(text)];

const namedExpression = (text: string, earlier?: Assignments): Assignments => assign(earlier, text);

const OWNERS = ['low', 'high', 'random'];

export function addModelFlags(command: Command): Command {
  command
    .option('--timeout <seconds>', 'time limit for each model, reading included', positiveNumber)
    .option('--memory <MiB>', 'memory limit', positiveNumber)
    .option('--json', 'print one line of JSON for each model')
    .optionsGroup('Policy (lists are comma-separated and repeatable, and add to the file):')
    .option('--policy <file>', 'the policy; by default MODEL.policy.json', nonEmpty)
    .option('--high-input <names>', "H's inputs: the secrets", conditionals)
    .option('--high-shares <names>', 'the shares of one secret: H picks their XOR', shares)
    .option('--high-initial <names>', 'registers whose start values H picks', names)
    .option('--high-observes <names>', 'what H sees', conditionals)
    .option('--low-input <names>', "L's inputs", names)
    .option('--low-initial <names>', 'registers whose start values L picks', names)
    .option('--low-observes <names>', 'what L sees', conditionals)
    .option('--random <names>', 'inputs and start values that nobody controls', names)
    .option('--tie <name=value>', 'hold an input at one value', assignments)
    .addOption(new Option('--other-inputs <owner>', 'who has the inputs not named').choices(OWNERS))
    .addOption(new Option('--other-initial <owner>', 'who picks missing start values').choices([...OWNERS, 'zero']))
    .addOption(new Option('--undefined <owner>', 'who picks a Verilog x').choices([...OWNERS, 'zero']))
    .addOption(new Option('--policy-version <number>', '2: an index counts along one dimension').choices(['1', '2']))
    .optionsGroup("Environment (an observation, an input of H or a held one may be 'NAME when EXPRESSION'):")
    .option('--reset <name=value>', 'an input that has this value at first, and then the opposite', assignments)
    .option('--reset-cycles <count>', 'how long the reset lasts; by default 1', positiveCount)
    .option('--let <name=expression>', 'name an expression', namedExpression)
    .option('--drive <name=expression>', "an input that has the expression's value", namedExpression)
    .option('--hold <names>', 'inputs that keep their value of the cycle before', conditionals)
    .option('--assume <expression>', 'runs that break it do not count', expressions)
    .option('--release <expression>', 'a value that L may learn', expressions)
    .option('--cut <names>', 'signals whose readers read a new input instead', names)
    .optionsGroup('Probes on masked hardware (the property is then PNI):')
    .option('--probes <order>', 'how many wires L may probe, each in any one cycle', positiveCount)
    .option('--glitches', 'a probe shows every register and input behind its wire')
    .option('--transitions', 'a probe shows the cycle before as well')
    .option('--probe-in <names>', 'the signals that may be probed; by default all', names)
    .option('--probe-cycles <count>', 'probe only this many cycles; by default all', positiveCount);
  return addReadFlags(command);
}

export function requestOf(files: string[], flags: ModelFlags): ModelRequest {
  if (files.includes('')) throw new InputError('usage', "A model's path is empty.");
  const { policy, random, otherInputs, otherInitial, resetCycles, assume, release, cut, hold } = flags;
  const [tie, reset, define, drive] = [flags.tie, flags.reset, flags.let, flags.drive].map(
    (values) => values && Object.fromEntries(values),
  );
  return {
    files,
    options: { policy, ...readOptionsOf(flags) },
    policyFlags: given({
      version: flags.policyVersion === '2' ? (2 as const) : undefined,
      high: given({
        inputs: flags.highInput,
        initial: flags.highInitial,
        observes: flags.highObserves,
        shares: flags.highShares,
      }),
      low: given({ inputs: flags.lowInput, initial: flags.lowInitial, observes: flags.lowObserves }),
      random,
      tie,
      otherInputs,
      otherInitial,
      undefined: flags.undefined,
      ...{ reset, resetCycles, define, assume, release, cut, drive, hold },
      probes: given({
        order: flags.probes,
        glitches: flags.glitches,
        transitions: flags.transitions,
        in: flags.probeIn,
        cycles: flags.probeCycles,
      }),
    }),
  };
}
