// Each design leaks unless FIXED is defined. Icarus must pass its bench on the one, and fail it on the other.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { folder } from '../cli/command.js';
import { has } from '../support/tools.js';

const PRELUDE = '`ifdef FIXED\n`define OR(leaky, fixed) (fixed)\n`else\n`define OR(leaky, fixed) (leaky)\n`endif\n';

async function benchFor(source: string, policy: object, flags = '') {
  const here = folder({ 'top.sv': PRELUDE + source, 'top.policy.json': policy });
  const { stderr } = await here.run(`check top.sv --testbench bench.sv ${flags}`);
  const simulate = (...macros: string[]) => {
    const options = { cwd: here.path, encoding: 'utf8' } as const;
    const compiled = spawnSync('iverilog', ['-g2012', '-s', 'leak_bench', ...macros, 'top.sv', 'bench.sv'], options);
    expect(compiled.status, stderr + compiled.stderr).toBe(0);
    return spawnSync('vvp', ['a.out'], options);
  };
  return { here, stderr, simulate };
}

const CASES: [title: string, source: string, policy: object, shown: RegExp, gone: RegExp, flags?: string][] = [
  [
    'a parameter, a reset, a tie and start values',
    `module top #(parameter W = 2) (input clk, rst_n, mode, input [1:0] at, output reg done);
      typedef enum logic [1:0] { IDLE, BUSY } state_t;
      state_t state;
      reg [W-1:0] keys [0:3];
      reg [3:0] count;
      always @(posedge clk) state <= state;
      always @(posedge clk or negedge rst_n)
        if (!rst_n) begin count <= 0; done <= 0; end
        else begin count <= count + 1; done <= mode && state == BUSY && at == 2 && count == 3 && \`OR(keys[at] == 5'd19, 1); end
    endmodule`,
    {
      reset: { rst_n: 0 },
      resetCycles: 2,
      tie: { mode: 1 },
      high: { initial: ['keys'] },
      low: { inputs: ['at'], initial: ['state'], observes: ['done'] },
    },
    /In cycle 6, L sees done/,
    /L sees the same/,
    '--parameter W=5',
  ],
  [
    'conditions, a definition and the past',
    `module top (input clk, mine, input [3:0] bus, output reg valid = 0, output reg [4:1] out = 0);
      always @(posedge clk) begin valid <= \`OR(1, !mine); out <= bus; end
    endmodule`,
    {
      define: { large: "out[4:3] inside {2'b1?}" },
      high: { inputs: [{ signal: 'bus', when: 'mine' }] },
      low: { inputs: ['mine'], observes: [{ signal: 'large', when: 'valid && $past(valid)' }] },
    },
    /In cycle 2, L sees large/,
    /L sees the same/,
  ],
  [
    'an assumption and a release',
    `module top (input clk, input [1:0] h, output reg told = 0, output reg out = 0);
      always @(posedge clk) begin told <= \`OR(0, h[0]); out <= h[0]; end
    endmodule`,
    { high: { inputs: ['h'] }, low: { observes: ['out'] }, assume: ['h[1]'], release: ['told'] },
    /In cycle 1, L sees out/,
    /release different "told"/,
  ],
  [
    'cuts and a black box',
    `module box (output [1:0] y); assign y = 0; endmodule
    module top (input clk, input [3:0] l, output reg out = 0);
      wire [3:0] sum = l + 1;
      wire [1:0] y;
      reg key = 0;
      box u (y);
      always @(posedge clk) begin key <= 0; out <= y == 3 && sum == 9 && l == 0 && \`OR(key, 1); end
    endmodule`,
    { cut: ['key', 'sum[3]'], high: { inputs: ['key'] }, low: { inputs: ['l', 'u.y', 'sum[3]'], observes: ['out'] } },
    /In cycle 1, L sees out/,
    /L sees the same/,
    '--blackbox box',
  ],
  [
    'a falling edge and a divided clock',
    `module top (input clk, h, output reg out = 0);
      reg half = 1, late = 0;
      always @(negedge clk) half <= !half;
      always @(posedge half) begin late <= \`OR(h, 0); out <= late; end
    endmodule`,
    { high: { inputs: ['h'] }, low: { observes: ['out'] } },
    /In cycle 4, L sees out/,
    /L sees the same/,
  ],
  [
    'unnamed generate blocks',
    `module top (input clk, output [1:0] out);
      if (0) assign out[0] = 0; else if (1) begin reg key; always @(posedge clk) key <= key; assign out[0] = key; end
      for (genvar i = 1; i < 2; i++) begin reg key; always @(posedge clk) key <= key; assign out[i] = \`OR(key, 0); end
    endmodule`,
    { high: { initial: ['genblk2[1].key'] }, low: { initial: ['genblk1.key'], observes: ['out'] } },
    /In cycle 0, L sees out/,
    /L sees the same/,
  ],
  [
    'a driven input and a held one, which follow the mended design',
    `module top (input clk, h, go, ack, output reg request = 0, output reg done = 0);
      always @(posedge clk) begin request <= go && \`OR(h, 1); done <= ack; end
    endmodule`,
    {
      high: { inputs: ['h'] },
      low: { observes: ['done'] },
      drive: { ack: '$past(request)', go: '$cycle == 2' },
      hold: ['h'],
    },
    /In cycle 5, L sees done/,
    /L sees the same/,
  ],
  [
    'an x, which is no difference',
    `module top (input clk, h, output reg out = 0);
      always @(posedge clk) out <= h ? \`OR(1'b1, 1'bx) : 1'b0;
    endmodule`,
    { high: { inputs: ['h'] }, low: { observes: ['out'] } },
    /In cycle 1, L sees out/,
    /L sees the same/,
  ],
  [
    'two clocks, and names that mean something to Verilog',
    `module top (input ca, cb, \\h.x[0] , output reg \\o%d\\n = 0);
      reg held = 0;
      always @(posedge ca) held <= \\h.x[0] && \`OR(1, 0);
      always @(posedge cb) \\o%d\\n <= held;
    endmodule`,
    { high: { inputs: ['h.x[0]'] }, low: { inputs: ['ca', 'cb'], observes: ['o%*'] }, assume: ['1\n||\n0'] },
    /L sees o%d\\n as/,
    /L sees the same/,
  ],
];

describe.skipIf(!has('iverilog'))('a bench replays a leak, and fails once it is mended', () => {
  test.each(CASES)('with %s', async (...[, source, policy, shown, gone, flags]) => {
    const { simulate } = await benchFor(source, policy, flags);
    expect(simulate()).toMatchObject({ status: 0, stdout: expect.stringMatching(shown) });
    expect(simulate('-DFIXED')).toMatchObject({ status: 1, stdout: expect.stringMatching(gone) });
  });

  test('with shares, and says that it tries only one choice of them', async () => {
    const source =
      'module top (input clk, a0, a1, output reg out = 0); always @(posedge clk) out <= `OR(a0 ^ a1, 0); endmodule';
    const { simulate, stderr } = await benchFor(source, {
      high: { shares: [['a0', 'a1']] },
      low: { observes: ['out'] },
    });
    expect([simulate().status, simulate('-DFIXED').status]).toEqual([0, 1]);
    expect(stderr).toMatch(/one choice of the random values/);
  });
});

test('says that a bench cannot choose an x', async () => {
  const source = "module top (input clk, h, output reg out = 0); always @(posedge clk) out <= h & 1'bx; endmodule";
  const { stderr } = await benchFor(source, { high: { inputs: ['h'] }, low: { observes: ['out'] }, undefined: 'low' });
  expect(stderr).toMatch(/cannot choose the value of an x/);
});

describe.skipIf(!has('verilator'))('Verilator takes a bench with no warning waived', () => {
  const ARRAY_PORT = `module top (input clk, input [1:0] words [2:1], output logic [1:0] out [0:1]);
      always_ff @(posedge clk) out[1] <= \`OR(words[2], 0);
      assign out[0] = words[1];
    endmodule`;
  const arrayPolicy = {
    high: { inputs: ['words[2]'] },
    low: { observes: ['out'] },
    otherInputs: 'low',
    otherInitial: 'zero',
  };
  const verilate = (cwd, ...flags) =>
    spawnSync('verilator', [...flags, '--top-module', 'leak_bench', 'top.sv', 'bench.sv'], { cwd, encoding: 'utf8' });

  test.each(CASES)('with %s', async (...[, source, policy, , , flags]) => {
    const { here } = await benchFor(source, policy, flags);
    const { stderr } = verilate(here.path, '--cc', '--timing');
    expect(stderr.split('\n').filter((line) => /^%.*bench\.sv/.test(line))).toEqual([]);
  });

  test('and replays the leak, through a port that is an array', async () => {
    const { here } = await benchFor(ARRAY_PORT, arrayPolicy);
    expect(verilate(here.path, '--binary', '-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0')).toMatchObject({ status: 0 });
    expect(spawnSync('obj_dir/Vleak_bench', { cwd: here.path, encoding: 'utf8' }).stdout).toMatch(/1, L sees out\[1]/);
  }, 180_000);
});

test('a bench replaces only an earlier bench', async () => {
  const files = {
    'm.aag': 'aag 1 1 0 1 0\n2\n2\n',
    'old.v': '// Written by nondeduce',
    'mine.v': 'module m; endmodule',
  };
  const here = folder(files);
  const save = (file: string) => here.run(`check m.aag --high-input i0 --low-observes o0 --testbench ${file}`);
  expect(await save('mine.v')).toMatchObject({ code: 2, stderr: expect.stringMatching(/named like a model/) });
  expect(here.read('mine.v')).toBe(files['mine.v']);
  expect(await save('old.v')).toMatchObject({ code: 1, stderr: expect.stringMatching(/only a Verilog design/) });
});
