import type { Command } from 'commander';
import type { MachineDescription } from '../model/table/table.js';
import { anyNumber, nonEmpty } from './values.js';
import { claimOutputs, OutputFile } from './output-file.js';
import { print } from './terminal.js';

/** One state or transition to a line: easy to read and to compare, and half the size of indented JSON. */
function formatMachine({ states, transitions, ...header }: MachineDescription): string {
  const entry = ([key, value]: [string, unknown]): string => `${JSON.stringify(key)}: ${JSON.stringify(value)}`;
  const block = (lines: string[]): string => `\n    ${lines.join(',\n    ')}\n  `;
  const parts = [
    ...Object.entries(header).map(entry),
    `"states": {${block(Object.entries(states).map(entry))}}`,
    `"transitions": [${block(transitions.map((transition) => JSON.stringify(transition)))}]`,
  ];
  return `{\n  ${parts.join(',\n  ')}\n}\n`;
}

const SEED = ['--seed <number>', 'the same seed gives the same machine (default: 1)'] as const;

/** The generators check their own options, and have the defaults. */
function finishFamily(command: Command, generator: 'generateAutomaton' | 'generatePeek' | 'generateRing'): void {
  command
    .option('-o, --output <file>', 'where to write it, instead of standard output', nonEmpty)
    .option('--json', 'print the machine on one line, and errors as JSON')
    .action(async ({ output, json, ...options }) => {
      const machine = (await import('../frontend/generate/index.js'))[generator](options);
      const text = json ? `${JSON.stringify(machine)}\n` : formatMachine(machine);
      if (!output) return print(text);
      const file = new OutputFile(output);
      claimOutputs([file], []);
      file.write(text);
    });
}

export function addGenerate(generate: Command): void {
  generate.description('write a hard JSON machine of any size').usage('<family> [options]');

  const automaton = generate
    .command('automaton')
    .description('NDI holds exactly if a random automaton accepts every word')
    .option('--states <count>', "the automaton's states (default: 20)", anyNumber)
    .option('--letters <count>', 'the size of the alphabet (default: 2)', anyNumber)
    .option('--density <number>', 'transitions per state and letter (default: 2)', anyNumber)
    .option('--accepting <share>', 'the share of the states that accept (default: 0.5)', anyNumber)
    .option(...SEED, anyNumber);
  finishFamily(automaton, 'generateAutomaton');

  const peek = generate
    .command('peek')
    .description('NDS is violated exactly if player 1 wins a random game of BLIND-PEEK')
    .option('--plates <count>', 'the plates of both players together (default: 6)', anyNumber)
    .option('--holes <count>', "each player's holes", anyNumber)
    .option(...SEED, anyNumber);
  finishFamily(peek, 'generatePeek');

  const ring = generate
    .command('ring')
    .description('one long cycle: all three properties hold, or with --leaky none')
    .option('--states <count>', 'the number of states (default: 20)', anyNumber)
    .option('--leaky', 'let H shorten a lap');
  finishFamily(ring, 'generateRing');
}
