import { expect, test } from 'vitest';
import { noteFlattening } from '../../../../src/frontend/formats/verilog/declarations.js';
import { arraysIn, markIndices } from '../../../../src/frontend/formats/verilog/indices.js';

// Older versions of Yosys cannot read several packed dimensions, so these go without it.
test.each([
  ['input logic [1:0][7:0] key,', ['key']],
  ['logic [1:0] [7:0] other, key;', ['key']],
  ['input [1:0][7:0] other, input [7:0] key', []],
  ['wire [7:0] other = m[0][1], key;', []],
])('the dimensions of key in: %s', (excerpt, expected) => {
  const flattened = new Set();
  const scope = { netlist: { flattened }, placeOf: () => ({ excerpt, column: excerpt.indexOf('key') + 1 }) };
  noteFlattening(scope, { name: '\\key', attributes: new Map() }, 'key');
  expect([...flattened]).toEqual(expected);
});

test.each([
  ['m[i] + m[m[j]]', 3],
  ['m[a ? b : c][i]', 1],
  ['m[3] + m[-1] + m[i +: 2] + m[a ? 1 : 0 : 0] + v[i]', 0],
  ['"m[i]" /* m[i] */ // m[i]', 0],
])('%s has %d indices to mark', (text, count) => {
  const marked = markIndices(text, arraysIn(['reg [3:0] v, m [0:3];']));
  expect(marked.split('nondeduce_index').length - 1).toBe(count);
});
