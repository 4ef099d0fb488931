import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coverEverything } from '../../../../src/frontend/formats/verilog/netlist/branches.js';
import { readVerilog } from '../../../../src/frontend/formats/verilog/index.js';
import { FoldingAig } from '../../../../src/frontend/formats/verilog/netlist/resolve.js';
import { isNeverTrue } from '../../../../src/frontend/formats/verilog/netlist/truth.js';
import { Aig, Simulator } from '../../../../src/model/circuit/aig.js';
import { trace } from '../support.js';

const BINARY = '+ - * / % ** & | ^ ~^ && || == != === !== < <= > >= << >> <<< >>>'.split(' ');
const UNARY = '- + ~ ! & | ^ ~^ ~& ~|'.split(' ');
/** Unsigned and signed operands, narrower and wider than the results. */
const OPERANDS = { a: '[2:0]', b: '[7:0]', c: 'signed [2:0]', d: 'signed [7:0]' };
const PAIRS = ['ab', 'ba', 'cd', 'dc', 'ad', 'da', 'cb'];

const expressions = [
  ...BINARY.flatMap((operator) => PAIRS.map(([left, right]) => `#${left} ${operator} #${right}`)),
  ...UNARY.flatMap((operator) => Object.keys(OPERANDS).map((operand) => `${operator}#${operand}`)),
  '#a[0] ? #c : #d',
].filter((expression) => !/#[ab] \*\* #[cd]/.test(expression));

test("operators agree with Yosys's evaluation of the same expressions on constants", async () => {
  const edge = fc.constantFrom(1, 2, 3, 4, 7, 127, 129, 255);
  const operand = fc.oneof(edge, fc.nat(255)).filter((value) => value % 8 !== 0);
  const samples = fc.sample(fc.record({ a: operand, b: operand, c: operand, d: operand }), 12);
  const wires = (prefix, operands) =>
    expressions
      .map((expression, i) => `wire [5:0] ${prefix}${i} = ${expression.replaceAll('#', operands)};`)
      .join('\n');
  const constants = samples.map((sample, k) => {
    const parameters = Object.entries(OPERANDS).map(
      ([name, type]) => `localparam ${type} p${k}${name} = ${sample[name]};`,
    );
    return `${parameters.join(' ')}\n${wires(`k${k}_`, `p${k}`)}`;
  });
  const ports = Object.entries(OPERANDS).map(([name, type]) => `input ${type} ${name}`);
  const text = `module m(${ports});\n${wires('e', '')}\n${constants.join('\n')}\nendmodule`;
  const circuit = await readVerilog([{ bytes: Buffer.from(text) }]);
  expressions.forEach((expression, i) => {
    const expected = samples.map((_, k) => trace(circuit, `k${k}_${i}`, [{}])[0]);
    expect(trace(circuit, `e${i}`, samples), `${expression} on ${JSON.stringify(samples)}`).toEqual(expected);
  });
});

/** The truth tables of five variables. */
const COLUMNS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((column) => column | 0);

/** The truth table of a sum of products. */
const tableOf = (cubes) =>
  cubes.reduce((sum, lits) => sum | lits.reduce((table, lit) => table & (COLUMNS[lit >> 1] ^ -(lit & 1)), -1), 0);

test('folding gates keeps their truth tables', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { minLength: 20 }), (steps) => {
      const aig = new FoldingAig();
      const made = COLUMNS.slice(0, 3).map((table) => ({ lit: aig.variable(), table }));
      const pick = (n) => ({
        lit: made[(n >> 1) % made.length].lit ^ (n & 1),
        table: made[(n >> 1) % made.length].table ^ -(n & 1),
      });
      for (const [c, a, b] of steps.map((step) => step.map(pick))) {
        made.push({ lit: aig.and(a.lit, b.lit), table: a.table & b.table });
        made.push({ lit: aig.or(aig.and(c.lit, a.lit), aig.and(c.lit ^ 1, a.lit)), table: a.table });
        made.push({ lit: aig.ite(c.lit, a.lit, b.lit), table: (c.table & a.table) | (~c.table & b.table) });
      }
      const simulator = new Simulator(aig.gates());
      made.slice(0, 3).forEach(({ lit, table }) => simulator.set(lit, table));
      simulator.run();
      expect(made.map(({ lit }) => simulator.get(lit))).toEqual(made.map(({ table }) => table));
    }),
    { numRuns: 500 },
  );
});

test('a small condition is found impossible exactly when its truth table is empty', () => {
  const sums = fc.array(fc.array(fc.nat(9), { maxLength: 4 }), { maxLength: 14, size: 'max' });
  fc.assert(
    fc.property(sums, (cubes) => {
      const aig = new Aig();
      const variables = COLUMNS.map(() => aig.variable());
      const sum = aig.any(cubes.map((lits) => aig.all(lits.map((lit) => variables[lit >> 1] ^ (lit & 1)))));
      expect([isNeverTrue(aig, sum), isNeverTrue(aig, sum ^ 1)]).toEqual([tableOf(cubes) === 0, tableOf(cubes) === -1]);
    }),
    { numRuns: 1000 },
  );
});

test('a case counts as complete exactly when its labels cover every value', () => {
  const cube = fc.uniqueArray(fc.nat(9), { minLength: 1, maxLength: 3, selector: (lit) => lit >> 1 });
  fc.assert(
    fc.property(fc.array(cube, { maxLength: 14, size: 'max' }), (cubes) => {
      expect(coverEverything(cubes.map((lits) => new Set(lits)))).toBe(tableOf(cubes) === -1);
    }),
    { numRuns: 1000 },
  );
});
