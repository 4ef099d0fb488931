import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { projectOf } from '../../src/frontend/formats/verilog/project.js';
import { cosim, load } from '../../src/index.js';
import { cosimulate } from '../../src/testbench/cosim/index.js';
import { folder } from '../cli/command.js';
import { elaborateAll } from '../frontend/formats/verilog/batch.js';
import { has } from '../support/tools.js';

const PORTS = 'input clk, other, rst_n, input [3:0] d, output reg [3:0] q';

/** The simulator is given `OTHER` as 1, and the reader as 0. */
const DIFFERING = {
  logic: 'always @(posedge clk) q <= `OTHER && d == 9 ? 0 : d;',
  start: 'reg [3:0] r = `OTHER; always @(posedge clk or negedge rst_n) if (!rst_n) r <= 0; else r <= d;',
  hidden: "reg [3:0] r; always @(posedge clk) r <= !rst_n ? 0 : d == 5 ? 4'bx : r + 4'd1 + 4'(`OTHER);",
};

const AGREEING = {
  memory: 'reg [3:0] m [0:5]; always @(posedge clk) begin m[d[2:0]] <= q + d; q <= m[~d[2:0]]; end',
  words: 'reg [3:0] m [0:1]; always @(negedge clk) m[other] <= d; always @* q = m[0] + m[1];',
  unknown: "always @(posedge clk) q <= other ? 4'bx : d == 0 ? 0 : q + 1;",
  reset: 'wire rst = !rst_n; reg r = 1; always @(posedge clk or posedge rst) if (rst) r <= 0; else r <= r ^ other;',
  clocks: 'reg [3:0] r; always @(posedge clk) r <= d; always @(negedge other) q <= q ^ r;',
  gated: 'reg open; always @* if (!clk) open = other; wire g = clk & open; always @(posedge g) q <= q + d;',
  blocks: `if (0) begin end else if (1) begin reg r; always @(posedge clk) r <= !r; end
    for (genvar i = 0; i < 2; i++) begin reg r; always @(posedge clk) r <= r ^ d[i]; end`,
  boxed: 'wire [3:0] y; box u (d, y); always @(posedge clk) q <= y;',
  local: 'always @(posedge clk) begin reg [3:0] t; q <= t; t = d; end',
};

const FAILING = {
  refused: '`ifdef SIMULATED nowhere u (); `endif always @(posedge clk) q <= d;',
  ended: '`ifdef SIMULATED initial #50000 $finish; `endif always @(posedge clk) q <= d;',
};

describe.each(['iverilog', 'verilator'] as const)('%s', (simulator) => {
  const run = test.skipIf(!has(simulator));

  run(
    'gives each design of one build its own result',
    async () => {
      const bodies = Object.entries({ ...AGREEING, ...DIFFERING, ...FAILING }).filter(
        // Halving a batch takes Verilator several builds.
        ([name]) => name !== 'ended' || simulator === 'iverilog',
      );
      const text = bodies.map(([name, body]) => `module m_${name} (${PORTS}); ${body} endmodule\n`).join('');
      const source = `module box (input [3:0] a, output [3:0] y); endmodule\n${text}`;
      const tops = bodies.map(([name]) => `m_${name}`);
      const build = await elaborateAll('slang', `\`define OTHER 0\n${source}`, tops);
      const defines = { OTHER: '1', SIMULATED: '1' };
      const project = projectOf([{ file: 't.sv', bytes: Buffer.from(source) }], { defines });
      const subjects = tops.map((top) => ({ circuit: build(top), project }));
      const outcomes = await cosimulate(subjects, { simulator, cycles: 200 });
      const of = (name) => outcomes[tops.indexOf(`m_${name}`)];

      for (const name of Object.keys(AGREEING)) {
        expect(of(name), name).toMatchObject({ agree: true, cycles: 200, unreached: [] });
        expect(of(name).bits.compared, name).toBeGreaterThan(name === 'unknown' ? 50 : 190);
      }
      expect(of('logic').difference).toMatchObject({ signal: 'q', read: '1001', simulated: '0000' });
      expect(of('logic').difference.inputs[0].d).toBe('1001');
      expect(of('start').difference).toMatchObject({ signal: 'r', cycle: 0, read: '0000', simulated: '0001' });
      expect(of('hidden').difference).toMatchObject({ signal: 'r' });
      expect(of('refused')).toBeInstanceOf(InputError);
      expect(of('refused').message).toMatch(/cannot build this design:\n.*nowhere/);
      if (simulator === 'iverilog') expect(of('ended').message).toMatch(/stopped in cycle 1\d/);
    },
    300_000,
  );
});

describe.skipIf(!has('iverilog'))('the command', () => {
  const here = folder({
    'top.sv': `\`include "step.svh"
      module top #(parameter W = 2) (input clk, output reg [W-1:0] q = 0);
        reg [7:0] table_ [0:1];
        initial $readmemh("table.hex", table_);
        always @(posedge clk) q <= q + \`STEP + sizes::MORE + table_[q[0]];
      endmodule`,
    'sizes.sv': 'package sizes; localparam MORE = 2; endpackage',
    'table.hex': '04 08',
    'inc/step.svh': '`ifdef __ICARUS__\n`define STEP (q == 18 ? `ODD : 1)\n`else\n`define STEP 1\n`endif',
    'lacking.v': `module lacking (input clk, d, output reg q = 0);
      always @(posedge clk) q <= d;
      \`ifndef __ICARUS__ reg spare = 0; always @(posedge clk) spare <= d; \`endif
    endmodule`,
    'old.v': 'module old (input clk, logic, output reg bit); always @(posedge clk) bit <= logic; endmodule',
  });
  const flags = 'top.sv sizes.sv -I inc --parameter W=7 --simulator iverilog --cycles 50';

  test('passes the reading flags on, and exits with 0 if they agree', async () => {
    const { code, stdout } = await here.run(`cosim ${flags} -D ODD=1`);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^They agree: .* for 50 cycles/)]);
    expect((await here.run('cosim old.v --simulator iverilog --cycles 9 --json')).json).toMatchObject({ agree: true });
  });

  test('names the first signal and cycle that differ, and exits with 1', async () => {
    const { code, stdout } = await here.run(`cosim ${flags} -D ODD=0`);
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/in cycle 3, in q\.\s+as read +7'b0011001\s+in iverilog +7'b0011000/),
    ]);
  });

  test('warns of a register that the simulator has no name for', async () => {
    const { code, stderr } = await here.run('cosim lacking.v --simulator iverilog --cycles 9');
    expect([code, stderr]).toEqual([0, expect.stringMatching(/cannot reach "spare"/)]);
  });

  test('is in the library too', async () => {
    const result = await cosim(await load('examples/modexp.v'), { simulator: 'iverilog', cycles: 100, seed: 7 });
    expect(result).toMatchObject({ agree: true, cycles: 100, seed: 7, bits: { unknown: 0 } });
  });
});

test('refuses what is not Verilog, and says when there is no simulator', async () => {
  await expect(cosim(await load('examples/round-robin.aag'))).rejects.toThrow(/Only a Verilog design/);
  const machine = await load('examples/tutorial/mask.v');
  const { PATH } = process.env;
  process.env.PATH = '';
  await expect(cosim(machine).finally(() => (process.env.PATH = PATH))).rejects.toThrow(/needs a simulator/);
});
