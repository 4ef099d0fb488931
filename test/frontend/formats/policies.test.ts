import { expect, test } from 'vitest';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { readVerilog } from '../../../src/frontend/formats/verilog/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { errorOf } from './support.js';

test('a bit of an AIGER bus answers to its position', () => {
  const circuit = readAiger(Buffer.from('aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a[0]\ni1 a[1]\no0 y[0]\no1 y[1]\n'));
  const { ports } = bind(circuit, { high: { inputs: ['i1'] }, low: { observes: ['o1'] } });
  expect([...ports.highInputs, ...ports.lowObserves].map(({ name }) => name)).toEqual(['a[1]', 'y[1]']);
});

test('a policy can pick how a register with an asynchronous reset starts, and is told of each x once', async () => {
  const text = `module m(input clk, rst, output [1:0] y); reg [1:0] key;
    always @(posedge clk or posedge rst) if (rst) key <= 0;
    assign y = rst ? 2'bx : key; endmodule`;
  const circuit = await readVerilog([{ file: 'm.v', bytes: Buffer.from(text) }]);
  const policy = { high: { initial: ['k*'] }, low: { inputs: ['rst'], observes: ['y'] } };
  expect(errorOf(() => bind(circuit, policy)).message).toContain(': x in y at m.v:3.\n');
  expect(bind(circuit, { ...policy, undefined: 'zero' }).ports.highInitial).toMatchObject([{ name: 'key' }]);
});
