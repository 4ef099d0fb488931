import { Allowance, Stopped } from '../api/allowance.js';
import { cosim } from '../api/cosim.js';
import { open } from '../api/load.js';
import { InputError } from '../base/errors.js';
import { counted, listQuoted } from '../base/words.js';
import type { ModelFile } from '../frontend/formats/options.js';
import { escapeTerminal } from '../report/render/escape.js';
import type { CosimOptions, Cosimulation, Difference } from '../testbench/cosim/result.js';
import { EXIT, type ExitCode } from './exit.js';
import { ProgressLine } from './progress.js';
import { type ReadFlags, readOptionsOf } from './read-flags.js';
import { readInput } from './reader.js';
import { formatColumns, paint, print, printJson, warn } from './terminal.js';

interface CosimFlags extends ReadFlags, Omit<CosimOptions, 'signal'> {
  timeout?: number;
  json?: boolean;
}

/** As a Verilog number: in binary if it is short or has an `x`. */
const spell = (bits: string): string =>
  bits.length <= 8 || bits.includes('x')
    ? `${bits.length}'b${bits}`
    : `${bits.length}'h${BigInt(`0b${bits}`).toString(16)}`;

function formatDifference({ signal, cycle, read, simulated, others, inputs }: Difference, simulator: string): string {
  const cycles = inputs.map((_, i) => `cycle ${cycle - inputs.length + 1 + i}`);
  const rows = Object.keys(inputs[0]).map((name) => [name, ...inputs.map((values) => spell(values[name]))]);
  return [
    `${paint('They differ', 'red')} in cycle ${cycle}, in ${escapeTerminal(signal)}.\n`,
    formatColumns([
      ['as read', spell(read)],
      [`in ${simulator}`, spell(simulated)],
    ]),
    ...(others.length > 0 ? [`\nThey also differ in ${escapeTerminal(listQuoted(others))}.`] : []),
    ...(rows.length > 0 ? [`\n${formatColumns([['input', ...cycles], ...rows])}`] : []),
    '\nDo not rely on a verdict for this design until you know why.',
  ].join('\n');
}

function formatAgreement({ simulator, cycles, signals, bits: { compared, unknown } }: Cosimulation): string {
  const percent = (100 * unknown) / (compared + unknown);
  const share = percent < 0.1 ? 'Under 0.1' : percent.toFixed(1);
  return [
    `${paint('They agree', 'green')}: ${simulator} and the circuit that was read, for ${counted(cycles, 'cycle')}, ` +
      `on ${counted(signals, 'output or register', 'outputs and registers')}.`,
    ...(unknown > 0 ? [`${share}% of the bits were not compared, since one side had an x.`] : []),
  ].join('\n');
}

export async function runCosim(files: string[], flags: CosimFlags, signal: AbortSignal): Promise<ExitCode> {
  if (files.length === 0) throw new InputError('usage', 'Name the files of a Verilog design.');
  const { simulator, cycles, seed, timeout } = flags;
  const allowance = new Allowance({ timeout, signal });
  const line = new ProgressLine();
  let result: Cosimulation;
  try {
    line.show('reading');
    const sources: ModelFile[] = [];
    for (const file of files) sources.push(await allowance.bound(() => readInput(file)));
    const machine = await open(sources, [], { ...readOptionsOf(flags), ...allowance.remaining() });
    for (const warning of machine.warnings) warn(warning);
    line.show('simulating');
    result = await allowance.bound((stop) => cosim(machine, { simulator, cycles, seed, signal: stop }));
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    if (flags.json) printJson({ reason: error.reason });
    else print(`The comparison did not end: ${error.message}.`);
    return EXIT.unknown;
  } finally {
    line.close();
  }

  const { unreached, difference } = result;
  if (unreached.length > 0) warn(`The simulator cannot reach ${listQuoted(unreached)}, so that was not compared.`);
  if (flags.json) printJson(result);
  else print(difference ? formatDifference(difference, result.simulator) : formatAgreement(result));
  return result.agree ? EXIT.ok : EXIT.violated;
}
