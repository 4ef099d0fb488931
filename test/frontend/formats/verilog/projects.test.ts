// Designs as projects have them: file lists, libraries of modules and of cells, and files that are not for synthesis.
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { readDesign } from '../../../../src/frontend/formats/read.js';
import { Listing, readFileList } from '../../../../src/frontend/formats/verilog/file-list.js';
import { readFile } from '../../../../src/frontend/formats/verilog/workspace.js';
import type { Circuit } from '../../../../src/model/circuit/circuit.js';
import { folder } from '../../../cli/command.js';
import { errorOf, savedForms, trace } from '../support.js';

afterEach(() => void vi.unstubAllEnvs());

async function read(files: Record<string, string>, given: string[], options = {}) {
  const { path } = folder(files);
  vi.stubEnv('PROJECT', path);
  const sources = given.map((name) => readFile(join(path, name)));
  return (await readDesign(sources, options)) as Circuit;
}

describe.each(['slang', 'yosys'])('with %s', (frontend) => {
  test('a file list brings folders, macros, libraries and other lists', async () => {
    const files = {
      'all.f':
        '// The chip\n+incdir+${PROJECT}/inc+none +define+A=1+B\n-F rtl/rtl.f -y $(PROJECT)/lib +libext+.vl\n-sverilog',
      'inc/c.svh': '`define C 4',
      'rtl/rtl.f': 'top.sv # before its package\n"a package.sv"',
      'rtl/a package.sv': 'package p; localparam D = 8; endpackage',
      'rtl/top.sv': `\`include "c.svh"
        module top (input clk, output [7:0] y);
          part #(\`A + 2 * \`B + \`C + p::D) u (y);
          // synopsys translate_off
          initial $stop;
          assign y = 0;
          // synopsys translate_on
          never: assert property (@(posedge clk) y |-> ##[1:$] !y) else $error("y");
        endmodule`,
      'lib/part.vl': 'module part #(parameter K = 0) (output [7:0] y); assign y = K; endmodule',
      'lib/unused.vl': 'not Verilog',
    };
    const circuit = await read(files, ['all.f'], { frontend });
    expect(trace(circuit, 'y', [{}])).toEqual([15]);
    expect(circuit.warnings.join('\n')).toMatch(/ignored: "-sverilog".*\n.*"translate_off" is left out: top.sv:4/);
    expect(/read_verilog.*npm install @yowasp/.test(circuit.warnings[0])).toBe(frontend === 'yosys');
  });

  test('a netlist takes its cells from a Liberty file', async () => {
    const pins = (...names) => names.map((name) => `pin (${name}) { direction : input; }`).join(' ');
    const files = {
      'cells.lib': `library (cells) {
        cell (NAND2) { ${pins('A', 'B')} pin (Y) { direction : output; function : "!(A & B)"; } }
        cell (DFFR) {
          ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; clear : "!RN"; }
          ${pins('D', 'CK', 'RN')} pin (QN) { direction : output; function : "IQN"; }
        }
      }`,
      'net.v': `module net (input clk, rst_n, a, b, output y);
        wire n; NAND2 g (.A(a), .B(b), .Y(n)); DFFR f (.D(n), .CK(clk), .RN(rst_n), .QN(y));
      endmodule`,
    };
    const cycles = [{}, { rst_n: 1, a: 1 }, { rst_n: 1, a: 1, b: 1 }, { rst_n: 1 }, {}];
    expect(trace(await read(files, ['net.v', 'cells.lib'], { frontend }), 'y', cycles)).toEqual([1, 1, 0, 1, 1]);
  });
});

test('what slang would misread goes to read_verilog, which is said', async () => {
  const text =
    'module back (input a, b); assign b = a; endmodule module top (input h, output y); back u (h, y); endmodule';
  const circuit = await read({ 'top.v': text }, ['top.v']);
  expect(trace(circuit, 'y', [{}, { h: 1 }])).toEqual([0, 1]);
  expect(circuit.warnings[0]).toMatch(/read_verilog.*slang refused it at top.v:1: The input "b" is driven/);
});

test.each([
  ['on the PATH', process.env.PATH],
  ['from npm', ''],
])('the read_verilog %s lets the last assignment win, or refuses', async (_, path) => {
  vi.stubEnv('PATH', path);
  const text = `module top (input clk, a, h, output reg y = 0);
    always @(posedge clk) if (a) begin if (a) y <= 0; y <= h; end
  endmodule`;
  const outcome = await read({ 'top.v': text }, ['top.v'], { frontend: 'yosys' }).then(
    (circuit) => trace(circuit, 'y', [{ a: 1, h: 1 }, {}]).join(),
    ({ message }) => message,
  );
  expect(outcome).toMatch(/^0,1$|after a conditional one/);
});

test('a policy and its witness use the names of members, elements and constants', async () => {
  const { run } = folder({
    'top.sv': `typedef enum logic signed [1:0] { IDLE, BUSY, DONE = -1 } state_t;
      typedef struct packed { logic go; logic [1:0][3:0] key; } request_t;
      module top (input clk, input request_t request, output state_t state = IDLE);
        always_ff @(posedge clk) state <= state == IDLE ? BUSY : request.key[1] == 9 ? DONE : state;
      endmodule`,
    'top.policy.json': {
      high: { inputs: ['request.key[1]'] },
      low: { observes: [{ signal: 'state', when: 'state != IDLE' }] },
    },
  });
  const { stdout } = await run('check top.sv');
  expect(stdout).toMatch(/H sets +request\.key\[1\]/);
  expect(stdout.match(/state = \w+/g)?.sort()).toEqual(['state = BUSY', 'state = DONE']);
});

test('VHDL is refused with the command that converts it', async () => {
  await expect(read({ 'a.vhd': 'ENTITY core IS END;' }, ['a.vhd'])).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(/ghdl --synth .*a\.vhd -e core > core\.v$/),
  });
});

describe('a file list', () => {
  const { path } = folder({ 'a.v': '', 'é.v': '', 'self.f': '-F self.f' });
  const listingOf = (bytes: Uint8Array) => {
    const listing = new Listing();
    readFileList({ file: join(path, 'list.f'), bytes }, 'list', listing);
    return listing;
  };

  test.each(savedForms('+define+W=8\na.v\né.v\n'))('may be saved with %s', (_, bytes) => {
    const { files, defines } = listingOf(bytes);
    expect([files.map(({ file }) => file), ...defines]).toEqual([
      [join(path, 'a.v'), join(path, 'é.v')],
      ['W', '8'],
    ]);
  });

  test.each([
    ['a.v\n  b.v', { code: 'io', line: 2, column: 3 }, /no file .*b\.v/],
    ['$NOT_SET_ANYWHERE/a.v', { code: 'usage', line: 1 }, /NOT_SET_ANYWHERE is not set/],
    ['a.v -y', { code: 'syntax', column: 5 }, /-y needs a value/],
    ['-F self.f', { code: 'model' }, /includes itself/],
  ])('that reads %j is an error', (text, fields, message) => {
    expect(errorOf(() => listingOf(Buffer.from(text)))).toMatchObject({
      ...fields,
      message: expect.stringMatching(message),
    });
  });
});
