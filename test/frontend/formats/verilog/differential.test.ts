// Compares the circuits of random Verilog designs with Icarus, cycle by cycle. Unlike `cosim`, it also wants an `x`
// exactly where Icarus has one. BATCHES=200 runs it at length.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../../src/base/lists.js';
import { Random } from '../../../../src/base/random.js';
import { has } from '../../../support/tools.js';
import { signal, simulate, unlessRefused } from '../support.js';
import { elaborateAll } from './batch.js';
import { Generator, INPUTS } from './generator.js';

const [DESIGNS, CYCLES] = [40, 30];
const seeds = fc.sample(fc.noBias(fc.nat()), Number(process.env.BATCHES ?? 2));

/** For each design, its output in each cycle. Other clocks change before the data, which they then sample as it was. */
function runIcarus(designs, cycles): string[][] {
  const set = (inputs, names) => names.map((name) => `${name} = ${inputs[name]};`).join(' ');
  const bench = [
    'module bench;',
    ...Object.entries(INPUTS).map(([name, width]) => `reg [${width - 1}:0] ${name}${name === 'clk' ? ' = 0' : ''};`),
    ...designs.map(
      ({ name, width }) => `wire [${width - 1}:0] o${name}; ${name} u${name}(${Object.keys(INPUTS)}, o${name});`,
    ),
    `task cycle; begin ${designs.map(({ name }) => `$display("%b", o${name});`).join(' ')} clk = 1; #1 clk = 0; end endtask`,
    'initial begin',
    ...cycles.map(
      (inputs) => `#1 ${set(inputs, ['ca', 'cb'])} #1 ${set(inputs, ['rst', 'on', 'a', 'b', 'c'])} #1 cycle;`,
    ),
    'end endmodule',
  ];
  const folder = mkdtempSync(join(tmpdir(), 'icarus-'));
  try {
    writeFileSync(join(folder, 'all.v'), [...designs.map(({ text }) => text), ...bench].join('\n'));
    const options = { cwd: folder, encoding: 'utf8', stdio: 'pipe' } as const;
    execFileSync('iverilog', ['-g2005', '-gstrict-expr-width', 'all.v'], options);
    const lines = execFileSync('vvp', ['-n', 'a.out'], options).trim().split('\n');
    return designs.map((_, i) => cycles.map((_, cycle) => lines[cycle * designs.length + i]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The output in each cycle, with an `x` wherever it follows the circuit's own. */
function runCircuit(circuit, cycles): string[] {
  const { bits } = signal(circuit, 'o');
  const [low, high] = [0, 1].map((free) => simulate(circuit, bits, cycles, free));
  return low.map((values, cycle) =>
    values
      .map((bit, i) => (bit === high[cycle][i] ? bit : 'x'))
      .reverse()
      .join(''),
  );
}

/** The first variable that differs, with the design and the inputs before it. */
function differenceOf({ text, names }, got: string[], expected: string[], cycles): string {
  const cycle = got.findIndex((output, i) => output !== expected[i]);
  if (cycle < 0) return '';
  const name = names.find((_, bit) => got[cycle][bit] !== expected[cycle][bit]);
  const [ours, theirs] = [got, expected].map((run) =>
    run[cycle].slice(names.indexOf(name), names.lastIndexOf(name) + 1),
  );
  const inputs = JSON.stringify(cycles.slice(Math.max(0, cycle - 1), cycle + 1));
  return `${name} is ${ours} and not ${theirs} in cycle ${cycle}, after ${inputs}:\n${text}`;
}

async function compare(frontend: string, seed: number) {
  const random = new Random(seed);
  const designs = range(DESIGNS).map((i) => ({ name: `d${i}`, ...new Generator(`d${i}`, random).generate() }));
  const cycles = range(CYCLES).map(() => {
    const values = Object.entries(INPUTS).map(([name, width]) => [name, random.below(2 ** width)]);
    return { ...Object.fromEntries(values), clk: 0, on: 1 };
  });
  const expected = runIcarus(designs, cycles);
  // read_verilog may stop at a negative word, and so at the whole batch.
  const batch = designs.filter(({ hasNegativeWords }) => frontend === 'slang' || !hasNegativeWords);
  const build = await elaborateAll(
    frontend,
    batch.map(({ text }) => text).join('\n'),
    batch.map(({ name }) => name),
    't.v',
  );
  const read = batch.filter((design) => {
    const circuit = unlessRefused(() => build(design.name));
    if (circuit)
      expect
        .soft(differenceOf(design, runCircuit(circuit, cycles), expected[designs.indexOf(design)], cycles), frontend)
        .toBe('');
    return circuit;
  });
  expect(read.length, frontend).toBeGreaterThan(DESIGNS * (frontend === 'slang' ? 0.8 : 0.2));
}

for (const frontend of ['slang', 'yosys', 'native']) {
  const canRun = has('iverilog') && (frontend !== 'native' || has('yosys'));
  test.skipIf(!canRun).each(seeds)(`${frontend} agrees with Icarus, or refuses (seed %d)`, (seed) =>
    compare(frontend, seed),
  );
}
