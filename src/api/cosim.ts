import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import { type CosimOptions, type Cosimulation, SIMULATORS } from '../testbench/cosim/result.js';
import { designOf, type Machine } from './machine.js';
import { signal, validate } from './validate.js';

const MOST_CYCLES = 1_000_000;

const wholeNumber = (least: number, most: number): v.GenericSchema<unknown, number> =>
  v.custom<number>(
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
    `a whole number from ${least} to ${most}`,
  );

/**
 * Runs a Verilog design's own files in a simulator on random inputs, and compares every output and register with the
 * circuit that was read. The machine's policy, if it has one, plays no part.
 *
 * @throws {InputError} if the design is not Verilog, no simulator is installed, or the simulator refuses the design.
 */
export async function cosim(machine: Machine, options: CosimOptions = {}): Promise<Cosimulation> {
  const { circuit, sources } = designOf(machine);
  validate(options, {
    simulator: v.picklist(SIMULATORS),
    cycles: wholeNumber(1, MOST_CYCLES),
    seed: wholeNumber(0, 2 ** 32 - 1),
    signal,
  });
  if (!circuit || sources?.format !== 'verilog')
    throw new InputError('usage', 'Only a Verilog design can be run in a simulator.');
  const { projectOf } = await import('../frontend/formats/verilog/project.js');
  const { cosimulate } = await import('../testbench/cosim/index.js');
  const { withLayout } = await import('../frontend/formats/verilog/build.js');
  const whole = circuit.memories ? withLayout(circuit, 'whole') : circuit;
  const [outcome] = await cosimulate([{ circuit: whole, project: projectOf(sources.files, sources.options) }], options);
  if (outcome instanceof InputError) throw outcome;
  return outcome;
}
