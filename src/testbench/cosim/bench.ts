// The bench of a cosimulation. It plays a file of inputs to each design, and prints what it watches in every cycle.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Lit } from '../../model/circuit/aig.js';
import { nameOfBit } from '../../model/circuit/signal.js';
import { assignment, driversOf, START_ROUNDS, startTargets, type Target } from '../drivers.js';
import { concatenation, number, type Paths } from '../spelling.js';
import type { Trial } from './trial.js';

export const TOP = 'nondeduce_cosim';

/** Ends a line that a bench prints: the number of a design, and a value. */
export const PRINTED = /@nondeduce (\d+) (\S+)$/;

/** In nanoseconds. It is long enough for the delays that designs put on their assignments. */
const STEP = '#1000';

/** Verilator prints no more bits than this at a time. */
export const WIDEST_PRINTED = 8192;

/** A line of a bench. One that names a signal inside a design can be left out if the simulator lacks that name. */
export type Line = string | { text: string; trial: Trial; signal: string };

export const textOf = (line: Line): string => (typeof line === 'string' ? line : line.text);

/** Writes the inputs for `$readmemb`, one word to a cycle, and gives the declarations that read them. */
function writeInputs({ stimulus }: Trial, file: string): string[] {
  const { cycles, positions } = stimulus;
  writeFileSync(file, cycles.map((values) => `0${values.toReversed().join('')}\n`).join(''));
  return [
    `reg [${positions.size}:0] inputs [0:${cycles.length - 1}];`,
    `reg [${positions.size}:0] now;`,
    `task load; $readmemb(${JSON.stringify(file)}, inputs); endtask`,
  ];
}

/** The value of some ports in the current cycle, as slices of `now`. */
function valueOf(bits: readonly Lit[], { stimulus }: Trial): string {
  const slices: [low: number, high: number][] = [];
  for (const position of bits.map((lit) => stimulus.positions.get(lit) as number)) {
    const last = slices.at(-1);
    if (last?.[1] === position - 1) last[1] = position;
    else slices.push([position, position]);
  }
  return concatenation(slices.map(([low, high]) => `now[${high}:${low}]`));
}

function moduleOf(trial: Trial, design: number, paths: Paths, folder: string): Line[] {
  const { circuit, watched, stimulus } = trial;
  const { clocks, inputs, instance } = driversOf(circuit, paths);
  const drive = (targets: Target[]): string[] => targets.map((each) => assignment(each, valueOf(each.bits, trial)));
  const [first, toSet] = [trial.start(), trial.latchesToSet()];
  const starts = watched.flatMap((signal) => {
    const latches = new Set(signal.bits.map((_, i) => nameOfBit(signal, i)).filter((name) => toSet.has(name)));
    return startTargets({ ...circuit, signals: [signal] }, latches, paths).map((target) => {
      const value = number(target.bits.map((lit) => Number(first.get(lit) === '1')));
      return { text: assignment(target, value), trial, signal: signal.name };
    });
  });
  const prints = watched.map((signal) => {
    return { text: `$display("@nondeduce ${design} %b", ${paths.of(signal)});`, trial, signal: signal.name };
  });
  return [
    `module ${TOP}_${design};`,
    'reg clock = 0, starting = 0, spare;',
    'integer cycle;',
    ...instance,
    ...writeInputs(trial, join(folder, `inputs-${design}.txt`)),
    // In a block that waits, Verilator 5.006 overlooks a write to a part of a variable.
    'always @(posedge starting) begin',
    ...starts,
    'end',
    'initial begin',
    'load;',
    `for (cycle = 0; cycle < ${stimulus.cycles.length}; cycle = cycle + 1) begin`,
    'now = inputs[cycle];',
    ...drive(clocks),
    ...(clocks.length > 0 ? [`if (cycle > 0) ${STEP};`] : []),
    ...drive(inputs),
    `if (cycle == 0) repeat (${START_ROUNDS}) begin ${STEP} starting = 1; ${STEP} starting = 0; end`,
    `${STEP};`,
    ...prints,
    `clock = 1; ${STEP} clock = 0; ${STEP};`,
    'end',
    'end',
    'endmodule',
  ];
}

/** One bench for several designs, which run side by side. Their inputs are written to `folder`. */
export function benchOf(trials: readonly Trial[], paths: readonly Paths[], folder: string): Line[] {
  const steps = 2 * START_ROUNDS + 4 * (trials[0].stimulus.cycles.length + 1);
  return [
    '`timescale 1ns / 1ps',
    ...trials.flatMap((trial, design) => moduleOf(trial, design, paths[design], folder)),
    `module ${TOP};`,
    ...trials.map((_, design) => `  ${TOP}_${design} design_${design} ();`),
    `  initial begin repeat (${steps}) ${STEP}; $finish; end`,
    'endmodule',
  ];
}
