// Compares the circuits of random SystemVerilog designs with Verilator, through `cosim`. BATCHES=50 runs it at length.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../../src/base/errors.js';
import { range } from '../../../../src/base/lists.js';
import { Random } from '../../../../src/base/random.js';
import { projectOf } from '../../../../src/frontend/formats/verilog/project.js';
import { cosimulate } from '../../../../src/testbench/cosim/index.js';
import { folder } from '../../../cli/command.js';
import { has } from '../../../support/tools.js';
import { unlessRefused } from '../support.js';
import { elaborateAll } from './batch.js';
import { SystemGenerator } from './system-generator.js';

const [DESIGNS, CYCLES] = [60, 60];
const seeds = fc.sample(fc.noBias(fc.nat()), Number(process.env.BATCHES ?? 1));
const { path } = folder({});

test.skipIf(!has('verilator')).each(seeds)(
  'the reader agrees with Verilator, or refuses (seed %d)',
  async (seed) => {
    const random = new Random(seed);
    const designs = range(DESIGNS).map((i) => ({ name: `d${i}`, ...new SystemGenerator(`d${i}`, random).generate() }));
    const subjects = [];
    const names = designs.map(({ name }) => name);
    const build = await elaborateAll('slang', designs.map(({ text }) => text).join('\n'), names);
    for (const design of designs) {
      const circuit = unlessRefused(() => build(design.name));
      const project = projectOf([{ file: `${design.name}.sv`, bytes: Buffer.from(design.text) }], {});
      if (circuit) subjects.push({ design, circuit, project });
    }
    const outcomes = await cosimulate(subjects, { simulator: 'verilator', cycles: CYCLES, seed }, path);
    const compared = subjects.filter(({ design }, i) => {
      const outcome = outcomes[i];
      // Verilator itself fails on about one design in fifty.
      if (outcome instanceof InputError) return false;
      const found = outcome.difference ?? (outcome.bits.unknown > 0 && outcome.bits);
      expect.soft(found ? `${JSON.stringify(found)}\n${design.text}` : '').toBe('');
      return true;
    });
    expect(compared.length).toBeGreaterThan(0.8 * DESIGNS);
  },
  600_000,
);
