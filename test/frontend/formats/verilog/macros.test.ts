import { expect, it } from 'vitest';
import { check, parse } from '../../../../src/index.js';

// With `h` set the write is out of range and lost, which L sees. An index that wraps round would hide that.
it.each([
  ['used through a macro', '`define M m', 'm', '`M[{h, l}]'],
  ['declared through a macro', '`define M m', '`M', 'm[{h, l}]'],
  ['indexed inside a macro', '`define AT(a, i) a[i]', 'm', '`AT(m, {h, l})'],
])('an array that is %s keeps every bit of its index', async (_, macro, name, element) => {
  const text = `${macro}
    module top(input clk, input h, input l, output o);
      (* mem2reg *) reg ${name} [0:1];
      always @(posedge clk) ${element} <= 1;
      assign o = m[0];
    endmodule`;
  const policy = { high: { inputs: ['h'] }, low: { inputs: ['l'], observes: ['o'] }, otherInitial: 'zero' };
  const { results } = await check(await parse(text, { format: 'verilog', policy }), { properties: ['ndi'] });
  expect(results[0].verdict).toBe('violated');
});
