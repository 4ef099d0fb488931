import { setMaxListeners } from 'node:events';
import { Command, CommanderError, Option } from 'commander';
import { InputError } from '../base/errors.js';
import { ioError } from '../api/files.js';
import { ENGINES } from '../api/check.js';
import { SIMULATORS } from '../testbench/cosim/result.js';
import { EXIT, worst, type ExitCode } from './exit.js';
import { exitCodeOfFailure, failureJson, printFailure, toFailure } from './failure.js';
import { addModelFlags, properties } from './flags.js';
import { OUTPUTS } from './outputs.js';
import { ownVersion } from './provenance.js';
import { addReadFlags } from './read-flags.js';
import { anyNumber, nonEmpty, positiveCount, positiveNumber } from './values.js';
import { addGenerate } from './generate.js';
import { flush, print, printJson } from './terminal.js';

const EXAMPLES = `
Examples:
  nondeduce info core.v
  nondeduce check core.v --high-input key --low-observes done --other-inputs low
  nondeduce check core.v --policy core.policy.json --certificate proof.json
  nondeduce certify core.v proof.json

Exit codes:
  0  all hold      1  one is violated      2  bad usage, model or policy
  3  one unknown   4  a fault in nondeduce`;

/** Commands load their code when they run, so that each starts quickly. */
function defineProgram(signal: AbortSignal, finish: (code: ExitCode) => void): Command {
  const program = new Command('nondeduce')
    .description('Prove that a synchronous system leaks no secrets, timing included, or see how it does.')
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', EXAMPLES)
    .option('-V, --version', 'print the version')
    .on('option:version', () => {
      print(ownVersion());
      throw new CommanderError(EXIT.ok, 'version', '');
    });

  const check = program
    .command('check')
    .description('decide whether L can learn anything about what H does')
    .argument('[model...]', 'JSON, AIGER, SMV or Verilog files, or - for standard input')
    .option('--property <names>', 'any of ndi, nds, res, pni; by default the first three', properties)
    .addOption(new Option('--engine <engine>', 'how to search; by default auto').choices(ENGINES))
    .option('--method <name>', 'run this method alone, such as ic3 or bmc', nonEmpty)
    .option('--separately', 'check each bit that L observes on its own')
    .option('--no-shortcuts', "run each property's own search, and infer no verdict");
  addModelFlags(check).optionsGroup('Evidence:');
  for (const [kind, { help }] of Object.entries(OUTPUTS)) check.option(`--${kind} <file>`, help, nonEmpty);
  check
    .option('--stats', 'say where the time went')
    .optionsGroup('Many models:')
    .option('--manifest <file>', 'models, policies and expected verdicts', nonEmpty)
    .option('-j, --jobs <count>', 'check this many at once; they share --memory', positiveCount)
    .option('--junit <file>', 'save the results as JUnit XML', nonEmpty)
    .action(async (files, flags) => finish(await (await import('./check.js')).runCheck(files, flags, signal)));

  addModelFlags(program.command('info'))
    .description("list a model's signals and count its states")
    .argument('[model...]', 'a model, or the files of a Verilog design')
    .action(async (files, flags) => finish(await (await import('./info.js')).runInfo(files, flags, signal)));

  addModelFlags(program.command('certify'))
    .description('check a saved certificate against a model and its policy')
    .usage('[options] <model...> <certificate>')
    .argument('<files...>', 'the model, then the certificate')
    .action(async (files, flags) => finish(await (await import('./certify.js')).runCertify(files, flags, signal)));

  const exporting = program
    .command('export')
    .description('write a deterministic question, and its proof, as AIGER for other tools')
    .argument('[model...]', 'a model, or the files of a Verilog design')
    .requiredOption('--miter <file>', 'the two copies, whose one bad state is a leak', nonEmpty)
    .option('--certificate <file>', 'a certificate of a pass, to be written with --witness', nonEmpty)
    .option('--witness <file>', 'its proof as a witness circuit, which certifaiger checks', nonEmpty)
    .action(async (files, flags) => finish(await (await import('./export.js')).runExport(files, flags, signal)));
  addModelFlags(exporting);

  const cosim = program
    .command('cosim')
    .description('confirm in a simulator that a Verilog design was read rightly')
    .argument('[model...]', 'the files of a Verilog design')
    .addOption(new Option('--simulator <name>', 'by default the first that is installed').choices(SIMULATORS))
    .option('--cycles <count>', 'how long to simulate; by default 1000', positiveCount)
    .option('--seed <number>', 'decides the random inputs; by default 1', anyNumber)
    .option('--timeout <seconds>', 'time limit, reading included', positiveNumber)
    .option('--json', 'print one line of JSON')
    .action(async (files, flags) => finish(await (await import('./cosim.js')).runCosim(files, flags, signal)));
  addReadFlags(cosim);

  addGenerate(program.command('generate'));
  return program;
}

/** A wrapper such as npm passes on a Ctrl-C that we also get directly. A repeat within these milliseconds is that. */
const ECHO = 1000;

/** The first signal ends the work in good order. A later one ends the process in the usual way. */
function abortOnSignals(stop: AbortController): void {
  for (const name of ['SIGINT', 'SIGTERM']) {
    const abort = (): void => {
      stop.abort();
      setTimeout(() => process.off(name, abort), ECHO).unref();
    };
    process.on(name, abort);
  }
}

function usageError({ code, message }: CommanderError): InputError {
  const cause = code === 'commander.help' ? 'name a command' : message.replace(/^error: /, '').replace('\n', ' ');
  const sentence = cause[0].toUpperCase() + cause.slice(1) + (/[.?)]$/.test(cause) ? '' : '.');
  return new InputError('usage', `${sentence} See --help.`);
}

/** Runs the command, and ends the process once its output has been written. */
export async function main(args: string[]): Promise<never> {
  const codes: ExitCode[] = [];
  const stop = new AbortController();
  const fail = (error: unknown, json: boolean): void => {
    const failure = toFailure(error);
    codes.push(exitCodeOfFailure(failure));
    if (json) printJson({ error: failureJson(failure) });
    if (!json || failure.code === 'internal') printFailure(failure);
  };
  const exit = async (): Promise<never> => {
    await flush();
    process.exit(worst(codes));
  };

  // Left to Node, a crash would exit with 1, which reads as a verdict.
  process.once('uncaughtException', (error) => {
    fail(error, args.includes('--json'));
    stop.abort();
    void exit();
  });
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` that has seen enough is no error, but there is no use in going on.
    if (error.code !== 'EPIPE' && !stop.signal.aborted) fail(ioError(error, 'write', '<stdout>'), false);
    stop.abort();
  });
  setMaxListeners(0, stop.signal);

  try {
    const program = defineProgram(stop.signal, (code) => codes.push(code));
    program.hook('preAction', (_, command) => {
      if (command.parent === program) abortOnSignals(stop);
    });
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) fail(error, args.includes('--json'));
    else if (error.exitCode !== EXIT.ok) fail(usageError(error), args.includes('--json'));
  }
  return exit();
}
