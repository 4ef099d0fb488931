// The command line of `npm run bench`. docs/performance.md gives the method.
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { root } from '../scripts/build/steps.mjs';
import { againstNative } from './cudd/compare.js';
import { FAMILIES } from './families.js';
import { familyCases, whatMethodsEarn } from './methods.js';
import { publish } from './report.js';
import type { Settings } from './rivals.js';
import { RIVALS, scaling } from './scaling.js';
import { startUp, warm } from './small.js';
import { againstAbc, againstRecords, casesIn, type Engine, type SuiteCase } from './suites.js';

interface Flags extends Partial<Settings> {
  full?: boolean;
  rivals: string[];
  sizes?: number[];
  only: string;
  stretch?: boolean;
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

function size(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 2) throw new InvalidArgumentError('A size is a whole number from 2 up.');
  return Number(text);
}

function rival(text: string): string {
  if (!RIVALS.includes(text)) throw new InvalidArgumentError(`The rivals are ${RIVALS.join(', ')}.`);
  return text;
}

const program = new Command('npm run bench --')
  .description('With no command, runs startup, warm, cudd and families.')
  .option('--full', 'every size, larger BDD workloads, and the second default of each limit')
  .option('--timeout <seconds>', 'the time limit of each run (2, or 60)', positive)
  .option('--memory <MiB>', 'the memory limit of each run (1024, or 4096)', positive)
  .option('--repeat <count>', 'the runs of which the fastest counts (1, or 3)', positive)
  .option('--no-shortcuts', "run each property's own search")
  .option('--rivals <list>', 'families: who takes part', (text) => text.split(',').map(rival), RIVALS)
  .option('--sizes <list>', "families: in place of each family's own", (text) => text.split(',').map(size))
  .option('--only <text>', 'abc, methods, suite: only the cases with this in their names', '')
  .option('--stretch', 'abc, methods, suite: also the cases marked "stretch"')
  .option('--out <folder>', 'where the tables, the plot and the models go', join(root, 'benchmarks/results'))
  .configureHelp({ showGlobalOptions: true });

/** npm runs a script in the package's folder, but the user's paths start from where npm was called. */
const userPath = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

function settings(): Settings {
  const { full, timeout, memory, repeat, shortcuts = true, out = '.' } = program.opts<Flags>();
  mkdirSync(userPath(out), { recursive: true });
  return {
    timeout: timeout ?? (full ? 60 : 2),
    memory: memory ?? (full ? 4096 : 1024),
    repeat: repeat ?? (full ? 3 : 1),
    shortcuts,
    out: userPath(out),
  };
}

function chosenCases(paths: string[]): SuiteCase[] {
  const { only, stretch } = program.opts<Flags>();
  for (const path of paths) if (!existsSync(userPath(path))) program.error(`error: ${path} does not exist`);
  const cases = paths.map(userPath).flatMap(casesIn);
  const chosen = cases.filter((one) => one.name.includes(only) && (stretch || !one.stretch));
  return chosen.length > 0 ? chosen : program.error('error: there is no case to run');
}

async function families(names: string[]): Promise<void> {
  const { full, sizes, rivals } = program.opts<Flags>();
  const chosen = FAMILIES.filter(({ name }) => names.length === 0 || names.includes(name));
  const section = await scaling(chosen, (family) => sizes ?? family.sizes[full ? 'full' : 'quick'], rivals, settings());
  publish(settings().out, 'families', section);
}

const startup = (): void => publish(settings().out, 'startup', startUp());
const warmCalls = async (): Promise<void> => publish(settings().out, 'warm', await warm());
const cudd = async (): Promise<void> =>
  publish(settings().out, 'cudd', await againstNative(Boolean(program.opts<Flags>().full), settings()));

program.action(async () => {
  startup();
  await warmCalls();
  await cudd();
  await families([]);
});
program
  .command('families')
  .description("each rival on the project's own models, size by size")
  .addArgument(new Argument('[names...]', 'by default, all').choices(FAMILIES.map(({ name }) => name)))
  .action(families);
program
  .command('abc')
  .description('against ABC, on deterministic circuits of your own')
  .argument('<paths...>', 'suite files, AIGER files with their policies beside them, or folders of those')
  .action(async (paths: string[]) => publish(settings().out, 'abc', await againstAbc(chosenCases(paths), settings())));
program
  .command('suite')
  .description("time and memory on suite files, against any peer's times that they record")
  .argument('<files...>')
  .addOption(new Option('--engine <name>').choices(['auto', 'symbolic', 'explicit']).default('auto'))
  .action(async (files: string[], { engine }: { engine: Engine }) => {
    for (const file of files) {
      const section = await againstRecords(chosenCases([file]), engine, settings());
      publish(settings().out, `suite-${basename(file, '.json')}`, section);
    }
  });
program
  .command('methods')
  .description('leaves out each method in turn, on the families and on any suite files')
  .argument('[files...]')
  .addOption(new Option('--engine <name>').choices(['auto', 'symbolic']).default('auto'))
  .option('--no-families', 'only the suite files')
  .action((files: string[], { engine, families }: { engine: Engine; families: boolean }) => {
    const own = families ? familyCases(FAMILIES, settings().out) : [];
    const cases = [
      ...own.filter(({ name }) => name.includes(program.opts<Flags>().only)),
      ...(files.length > 0 ? chosenCases(files) : []),
    ];
    publish(settings().out, `methods-${engine}`, whatMethodsEarn(cases, engine, settings()));
  });
program.command('startup').description('a whole small check against node -e 0').action(startup);
program.command('warm').description('small checks and BDD operations within one process').action(warmCalls);
program.command('cudd').description('CUDD in WebAssembly against the same source built natively').action(cudd);
await program.parseAsync();
