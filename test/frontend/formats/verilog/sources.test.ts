import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test, vi } from 'vitest';
import { InputError } from '../../../../src/base/errors.js';
import { readDesign } from '../../../../src/frontend/formats/read.js';
import { findModules } from '../../../../src/frontend/formats/verilog/tokens.js';
import { isWellFormed, mutationsOf, signal, trace } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'sources-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string | Buffer) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  return { file, bytes: Buffer.from(content) };
}

const read = (text: string, options = {}) => readDesign([{ file: 'm.v', bytes: Buffer.from(text) }], options);
const SIMPLE = 'module core #(parameter W = 1) (input [W-1:0] a, output b); assign b = a; endmodule';

test('a design is read from files as they are really saved, under any names', async () => {
  save('my "headers"; #1/one.vh', '\uFEFF`define ONE 1\r\n`include "../two.vh"\r\n');
  save('two.vh', Buffer.from('// Écrit à la main\n`define TWO 2\n', 'latin1'));
  save('rtl/rom.hex', '\uFEFF5\r\n6\r\n');
  const top = `\uFEFF\`include "one.vh"
    \`ifdef NEVER
    \`include "missing.vh"
    \`endif
    module top #(parameter W = 1, N = 0, TEXT = "", MASK = 0, ROM = "rom.hex") (input [W-1:0] \\clé , output [7:0] sum, word);
      reg [7:0] rom [0:1];
      initial $readmemh(ROM, rom);
      assign word = rom[\\clé [0]];
      wire negative = N < 0, same = TEXT == "a\\"; b";
      wire [39:0] mask = MASK;
      wire logic = 1;
      part #(\`ONE + \`TWO + \`FOUR) p(sum);
    endmodule`;
  const sources = [
    save('rtl/-p tôp; help.V', Buffer.from(top.replaceAll('\n', '\r\n'), 'utf16le')),
    save('rtl/part.SV', 'module part #(parameter K = 0) (output logic [7:0] y); always_comb y = K; endmodule'),
  ];
  const write = vi.spyOn(process.stdout, 'write');
  const circuit = await readDesign(sources, {
    includeDirs: [join(folder, 'my "headers"; #1')],
    defines: { FOUR: '(2 + 2)' },
    parameters: { W: 3, N: -1, TEXT: 'a"; b', MASK: '0xff00000001' },
  });
  expect(write).not.toHaveBeenCalled();
  expect(signal(circuit, 'clé').bits).toHaveLength(3);
  const values = ['sum', 'word', 'negative', 'same', 'mask'].map((name) => trace(circuit, name, [{ clé: 1 }])[0]);
  expect(values).toEqual([7, 6, 1, 1, 0xff00000001]);
});

test('SystemVerilog is found by content, and warnings reach the user', async () => {
  const text = 'module m(input logic a, output logic b);\nalways_comb b = a;\nassign typo = a;\nendmodule';
  const circuit = await readDesign([{ bytes: Buffer.from(text) }], {});
  expect(trace(circuit, 'b', [{ a: 1 }])).toEqual([1]);
  expect(circuit.warnings).toEqual([expect.stringMatching(/"typo" at line 3 is not declared/)]);
});

test('an error in an included file gives that file and line', async () => {
  const { file } = save('broken.vh', '// fine\nwire = ;\n');
  const failure = readDesign([save('user.sv', 'module m;\n`include "broken.vh"\nendmodule')], {});
  await expect(failure).rejects.toMatchObject({ code: 'syntax', file, line: 2, excerpt: 'wire = ;' });
});

test.each([
  ['module m;\nabsent u();\nendmodule', {}, { code: 'model', file: 'm.v', line: 2 }, /"absent"/],
  ['module m(\ninout pin); wire w = pin; endmodule', {}, { code: 'unsupported', line: 2 }, /"pin" is an inout/],
  [
    'module m(input [31:0] a, output y);\nreg [65535:0] m [0:31]; assign y = m[a][0]; endmodule',
    {},
    { code: 'limit', line: 2 },
    /memory "m"/,
  ],
  ['module m(input [9999:0] a, output [9999:0] y); assign y = a * a; endmodule', {}, { code: 'limit' }, /product/],
  [SIMPLE, { top: 'cor' }, { code: 'usage' }, /no module "cor". Did you mean "core"/],
  [SIMPLE, { parameters: { V: 1 } }, { code: 'usage' }, /no parameter "V"/],
  [`${SIMPLE} module other; endmodule`, {}, { code: 'usage' }, /"core", "other". Choose with --top/],
  ['// nothing', {}, { code: 'model', file: 'm.v' }, /no top module/],
  [SIMPLE, { top: 'core; help' }, { code: 'usage' }, /not the name of a module/],
  [SIMPLE, { parameters: { W: '3 2' } }, { code: 'usage' }, /neither a number nor a string/],
  [SIMPLE, { parameters: { 'W 1': 1 } }, { code: 'usage' }, /not the name of a parameter/],
  [SIMPLE, { defines: { A: '1\nmodule' } }, { code: 'usage' }, /one line/],
  [SIMPLE, { includeDirs: ['no such folder'] }, { code: 'io' }, /does not exist/],
])('says what is wrong (%#)', async (text, options, fields, message) => {
  await expect(read(text, options)).rejects.toMatchObject({ ...fields, message: expect.stringMatching(message) });
});

test('the top is the module that no other instantiates', () => {
  const text = `// module comment;
    module automatic top; a #(1) u(); if (0) b v [1:0] (); wire top; initial $display("top x("); endmodule : top
    module a; a inner(); /* top t(); */ endmodule module \\b ; endmodule`;
  expect(findModules([text])).toEqual({ all: ['top', 'a', 'b'], roots: ['top'] });
});

test('a signal stops Yosys, and the event loop runs meanwhile', async () => {
  const endless = 'module m; integer i; initial for (i = 0; i < 1; i = i) begin end endmodule';
  await expect(read(endless, { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a damaged file gives a sound circuit or a typed error', async () => {
  const original = readFileSync('examples/modexp.v', 'utf8').replace(/\/\/.*/g, '');
  await fc.assert(
    fc.asyncProperty(mutationsOf(Buffer.from(original), ["'x", "'z", '0', '99', ' ', '~', '"', '`']), async (bytes) => {
      const result = await readDesign([{ file: 'm.sv', bytes }], {}).catch((error) => error);
      expect(result instanceof Error ? result instanceof InputError : isWellFormed(result)).toBe(true);
    }),
    { numRuns: 4 },
  );
});
