// Designs as projects have them: file lists, libraries, black boxes, and files that are not for synthesis.
import { chmodSync } from 'node:fs';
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
});

test('what slang would misread goes to read_verilog, which is said', async () => {
  const text =
    'module back (input a, b); assign b = a; endmodule module top (input h, output y); back u (h, y); endmodule';
  const circuit = await read({ 'top.v': text }, ['top.v']);
  expect(trace(circuit, 'y', [{}, { h: 1 }])).toEqual([0, 1]);
  expect(circuit.warnings[0]).toMatch(/read_verilog.*slang refused it at top.v:1: The input "b" is driven/);
});

test('where both front ends refuse, the error has both reasons and a remedy', async () => {
  const text = `module top (input h, output reg y, output reg k);
    function mark(input a); begin k = 1; mark = a; end endfunction
    always @* begin k = 0; y = h && mark(h); end
  endmodule`;
  await expect(read({ 'top.v': text }, ['top.v'])).rejects.toMatchObject({
    ...{ code: 'unsupported', line: 3 },
    message: expect.stringMatching(
      /"mark" assigns "k".*\n.*read_verilog cannot read .* at top.v:3: .*"mark".*\n.*--blackbox/,
    ),
  });
});

test('NONDEDUCE_YOSYS names the Yosys to use', async () => {
  const { run, path } = folder({
    'top.v': 'module top (input a, output y); assign y = a; endmodule',
    yosys: '#!/bin/sh\necho "ERROR: mine" >&2; exit 1',
  });
  chmodSync(join(path, 'yosys'), 0o755);
  const errorWith = async (value) =>
    (await run('info top.v --frontend yosys', { env: { NONDEDUCE_YOSYS: value } })).stderr;
  expect(await errorWith(join(path, 'yosys'))).toMatch(/Yosys: mine/);
  expect(await errorWith('nowhere')).toMatch(/neither "npm" nor the path of a program/);
});

test('a black box needs no declaration, and may have type parameters', async () => {
  const { run } = folder({
    'top.sv': `module store #(type T = logic) (input clk, input T d, output T q); nowhere inside_it (); endmodule
      module \\top.1 (input clk, input [3:0] key, input go, output [3:0] y, output z,);
        typedef struct packed { logic v; logic [3:0] x; } word_t;
        word_t held; logic [1:0] low; wire [3:0] both; wire [3:0] both = {low, 2'b0};
        store #(word_t) ram (.clk, .d({go, key}), .q(held));
        macro #(.SIZE(4)) rom (.a(key ^ 4'd1), .q(low), .spare());
        assign {y, z} = {both, held.v};
      endmodule`,
  });
  const check = (flags) =>
    run(`check top.sv --top \\top.1 --blackbox store,macro --frontend slang --json --low-observes y,z ${flags}`);
  expect((await check('--high-input key')).json.error.message).toMatch(/ram\.q.*rom\.q|rom\.q.*ram\.q/s);
  const passed = await check('--high-input key --low-input ram.q,rom.q');
  expect([passed.code, passed.json.warnings.join()]).toEqual([0, expect.stringMatching(/"macro" has no declaration/)]);
  expect((await check('--high-input ram.q.v --low-input ram.q.x,rom.q')).code).toBe(1);
  expect((await check('--high-input key --low-input ram.q,rom.q --low-observes rom.a')).code).toBe(1);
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
  const { path } = folder({ 'a.v': '', 'é.v': '', 'self.f': '-F self.f', core: 'module core; endmodule' });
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

  test('may have options for other tools, with values', () => {
    const text = '--Mdir . --cc a.v -LDFLAGS -lelf -CFLAGS "-std=c++14 -DTOP=t" -timescale 1ns/1ps -sv core -o self';
    expect(listingOf(Buffer.from(text)).files.map(({ file }) => file)).toEqual([join(path, 'a.v'), join(path, 'core')]);
  });

  test.each([
    ['--cc b.v', { code: 'io', column: 6 }, /no file .*b\.v/],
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
