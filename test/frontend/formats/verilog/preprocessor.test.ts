import { describe, expect, test } from 'vitest';
import { readDesign } from '../../../../src/frontend/formats/read.js';
import { projectOf } from '../../../../src/frontend/formats/verilog/project.js';
import { Preprocessor } from '../../../../src/frontend/formats/verilog/slang/preprocessor/index.js';
import { tokenize } from '../../../../src/frontend/formats/verilog/tokens.js';
import { folder } from '../../../cli/command.js';
import { errorOf, trace } from '../support.js';

const { path } = folder({ 'inc/w.vh': '`define W 8\nincluded', 'self.vh': '`include "self.vh"' });

function expand(text: string): string {
  const { workspace, units } = projectOf([{ file: `${path}/t.sv`, bytes: Buffer.from(text) }], {});
  const tokens = tokenize(new Preprocessor(workspace).expand(units[0]));
  return tokens.map((token) => token.text).join(' ');
}

test.each([
  ['`define A(x, y = 2) x + y\n`A(1) `A((3, 4), {5, 6}) `A(, 7) `A(8,)', '1 + 2 ( 3 , 4 ) + { 5 , 6 } + 7 8 + 2'],
  ['`define A (x) x\n`A', '( x ) x'],
  ['`define A() 1\n`A() `A /* c */ ( )', '1 1'],
  ['`define A(x) "x" x1 $x x\'hx \\x \n`A(4)', '"x" x1 $x 4\'h4 \\x'],
  ['`define A(x) x``_q p``x\n`A(d)', 'd_q pd'],
  ['`define A_1 one\n`define B two\n`define C(x) `A_``x `B``x\n`C(1)', 'one two1'],
  ['`define S(x) `"x: `\\`"x`\\`" // `W`"\n`define W 8\n`S(a)', '"a: \\"a\\" // 8"'],
  ['`define S(x) `"x`"\n`S(f("a"))', '"f(\\"a\\")"'],
  ['`define A(x) (x)\n`define B `A\n`A(`A(1)) `B(2)', '( ( 1 ) ) ( 2 )'],
  ['`define A a // one \\\n b /* two\n */ c\nd `A', 'd a b c'],
  ['`define D(n) `define n``_2 2\n`D(X)\n`X_2', '2'],
  ['`define A\n`ifdef B 1 `elsif A 2 `ifndef A 3 `else 4 `endif `else 5 `endif', '2 4'],
  ['`ifdef A\n`define E `endif\n`nothing "`endif" // `endif\n`else 1 `endif', '1'],
  ['`define A 1\n`undef A\n`ifdef A 1 `endif `ifdef SYNTHESIS 2 `endif `define B\n`undefineall `ifdef B 3 `endif', '2'],
  ['`define F(x) `"inc/x.vh`"\n`include `F(w) `W\n`__LINE__', 'included 8 3'],
  ['`define A(x) x\n`A(1 // ) c\n) `__LINE__', '1 3'],
  ['1 // synopsys translate_off\n`define A\n2 /* pragma translate_on */ `ifdef A 3 `endif 4', '1 4'],
  ['`ifdef A // synopsys translate_off\n`endif 1 // we need no synopsys translate_off\n2', '1 2'],
  ['`celldefine `pragma any thing\n`line 9 "x" 0\n`timescale 1ns/1ps', '`timescale 1ns / 1ps'],
  ['`begin_keywords "1364-2005" logic "bit" `end_keywords logic', '\\logic "bit" logic'],
])('%j is %j', (text, expected) => expect(expand(text)).toBe(expected));

test.each([
  ['\n  `A', { code: 'syntax', line: 2, column: 3 }, /"A" is not defined/],
  ['`define A(x) x\n`A', { line: 2 }, /needs its arguments/],
  ['`define A(x, y) x\n`A(1)', { line: 2 }, /takes 2 arguments, and not 1/],
  ['`define A(x) x\n`A(1, 2)', { line: 2 }, /takes 1 argument, and not 2/],
  ['`define A(x y) x', { line: 1 }, /faulty list/],
  ['\n`ifdef A\n', { line: 2 }, /no `endif/],
  ['`else', { line: 1 }, /no `ifdef/],
  ['\n// synopsys translate_off\n', { line: 2 }, /no "translate_on"/],
  ['\n/* a', { line: 2 }, /does not end/],
  ['\n`include "none.vh"', { code: 'io', line: 2 }, /"none.vh".*--include/],
  ['`pragma protect begin', { code: 'unsupported' }, /not supported/],
  ['`define A `A\n`A', { code: 'limit', line: 2 }, /macros and includes within each other/],
  ['`include "self.vh"', { code: 'limit' }, /macros and includes within each other/],
  [
    `\`define A(x) x x x x x x x x\n${'`A('.repeat(12)}${'a'.repeat(1e5)}${')'.repeat(12)}`,
    { code: 'limit' },
    /characters/,
  ],
])('says what is wrong (%#)', (text, fields, message) => {
  expect(errorOf(() => expand(text))).toMatchObject({ ...fields, message: expect.stringMatching(message) });
});

describe('through the reader', () => {
  const read = (text: string, options = {}) =>
    readDesign([{ file: `${path}/t.sv`, bytes: Buffer.from(text) }], options);

  test('edits see through macros, and no prose decides one', async () => {
    const circuit = await read(
      `\`define PROPERTY(n) property n; @(posedge clk)
      \`define EVENTS posedge clk \`ifndef SYNC or posedge rst \`endif
      module t #(parameter logic KEY = 'x) (input clk, rst, input [1:0] s, output logic [1:0] y, output logic k, u);
        always @(\`EVENTS) if (rst) y[1] <= 1; else y[0] <= s inside {2'd3, ~s + 2'd1};
        \`PROPERTY(p) s |=> y; endproperty
        always @* case (s) // synthesis must not take this for a full_case
          0: k = 1;
          1: k = 0;
        endcase
        assign u = $isunknown(KEY);
      endmodule`,
      { frontend: 'slang' },
    );
    const cycles = [{ rst: 1 }, { s: 2 }, { s: 1 }, {}];
    expect(['y', 'k', 'u'].map((name) => trace(circuit, name, cycles).join(''))).toEqual(['2232', '1101', '1111']);
  });

  test.each([
    [
      '`define TWO(a, b) a \\\n b\nmodule t(input h, output y);\n`TWO(wire a;,\n wire b;)\n`include "inc/w.vh" x;\n',
      'w.vh',
      2,
    ],
    [
      '`define TWO(a, b) a \\\n b\nmodule t(input h, output y);\n`TWO(wire a;,\n wire b;)\nassign y = c.d;\n',
      't.sv',
      6,
    ],
    ['module t(input h, output y);\nwire a;\n\nsupply1 on; assign y = on;\n', 't.sv', 4],
    ['module t(input h, c, output reg y);\nalways @(edge c) y <= y ^ h;\n', 't.sv', 2],
    ['module t(input h, c, r, output reg y);\nalways @(posedge c, posedge r)\n y <= h;\n', 't.sv', 3],
  ])('a refusal has the line that the user wrote (%#)', async (text, file, line) => {
    await expect(read(`${text}endmodule`, { frontend: 'slang' })).rejects.toMatchObject({
      file: expect.stringContaining(file),
      line,
    });
  });
});
