import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { InputError } from '../../../../src/base/errors.js';
import { range } from '../../../../src/base/lists.js';
import { readDesign } from '../../../../src/frontend/formats/read.js';
import { readLiberty } from '../../../../src/frontend/formats/verilog/liberty/index.js';
import { errorOf, mutationsOf, reaching, trace } from '../support.js';

const pins = (names: string) => `pin (${names}) { direction : input; timing () { values ("1, 2", \\\n "3"); } }`;
const output = (name: string, value: string) => `pin (${name}) { direction : output; function : "${value}"; }`;
const stateful = (name: string, group: string, attributes: string) =>
  `cell (${name}) { ${group} (IQ, IQN) { ${attributes} } ${pins('C, D, R, S')} ${output('Q', 'IQ')} ${output('QN', 'IQN')} }`;
const [CLOCKED, BOTH] = ['clocked_on : "C"; next_state : D;', `clear : "R"; preset : "S";`];

/** Each function, and the same in JavaScript. */
const FUNCTIONS = {
  'A^B&C': (a, b, c) => (a ^ b) & c,
  'A+B C': (a, b, c) => a | (b & c),
  "!A (B|C)'": (a, b, c) => 1 & ~a & ~(b | c),
  '!(A*1)^0+!!B C': (a, b, c) => (1 & ~a) | (b & c),
};

const LIBRARY = `/* A library */ library ("cells") { capacitive_load_unit (1, pf); time_unit : "1ns"
  ${Object.keys(FUNCTIONS)
    .map((text, i) => `cell (F${i}) { ${pins('A, B, C')} ${output('Y', text)} }`)
    .join('\n')}
  ${stateful('PLAIN', 'ff', CLOCKED)}
  ${stateful('LOWS', 'ff', `${CLOCKED} ${BOTH} clear_preset_var1 : L; clear_preset_var2 : L;`)}
  ${stateful('HIGHS', 'latch', `enable : "!C D"; data_in : "0"; ${BOTH} clear_preset_var1 : H; clear_preset_var2 : H;`)}
  ${stateful('TOGGLES', 'ff', `${CLOCKED} ${BOTH} clear_preset_var1 : T;`)}
  cell (GATE) { statetable ("C E", "OPEN") { table : "L L/H : - : L/H, \\\n H - : - : N"; } ${pins('C, E')}
    pin (M) { direction : internal; internal_node : "OPEN"; } pin (G) { direction : output; state_function : "C * M"; } }
  cell (WIDE) { bus (A) { bus_type : b2; direction : input; } }
}`;

const NETLIST = `module net (input clk, a, b, c, output [3:0] f, output [1:0] plain, lows, highs, output gated);
  ${range(4)
    .map((i) => `F${i} g${i} (.A(a), .B(b), .C(c), .Y(f[${i}]));`)
    .join(' ')}
  PLAIN p (.C(clk), .D(a), .Q(plain[1]), .QN(plain[0]));
  LOWS l (.C(clk), .D(a), .R(b), .S(c), .Q(lows[1]), .QN(lows[0]));
  HIGHS h (.C(clk), .D(a), .R(b), .S(c), .Q(highs[1]), .QN(highs[0]));
  wire g; GATE gate (.C(clk), .E(b), .G(g)); PLAIN q (.C(g), .D(a), .Q(gated));
endmodule`;

const read = (netlist: string, frontend: string) =>
  readDesign(
    Object.entries({ 'net.v': netlist, 'cells.lib': LIBRARY }).map(([file, text]) => ({
      file,
      bytes: Buffer.from(text),
    })),
    { frontend },
  );

describe.each(['slang', 'yosys'])('with %s', (frontend) => {
  let circuit;
  beforeAll(async () => void (circuit = await read(NETLIST, frontend)));

  test("functions have Liberty's precedence", () => {
    const cycles = range(8).map((k) => ({ a: k & 1, b: (k >> 1) & 1, c: k >> 2 }));
    const expected = cycles.map(({ a, b, c }) =>
      Object.values(FUNCTIONS).reduceRight((sum, f) => 2 * sum + f(a, b, c), 0),
    );
    expect(trace(circuit, 'f', cycles)).toEqual(expected);
  });

  test('the two outputs of a flip-flop start as opposites', () => {
    expect(reaching(circuit, 'plain', 'uninitialised')).toEqual(['p.IQ']);
    expect([0, 1].map((free) => trace(circuit, 'plain', [{ a: 1 }, {}, {}], free).join(''))).toEqual(['121', '221']);
  });

  test('clearing and presetting at once do what the library says', () => {
    const cycles = [{ b: 1 }, { c: 1 }, { b: 1, c: 1 }, {}, { a: 1 }, {}];
    expect(['lows', 'highs'].map((name) => trace(circuit, name, cycles).join(''))).toEqual(['120012', '123311']);
  });

  test('a state table gates a clock', () => {
    expect(trace(circuit, 'gated', [{ a: 1 }, { a: 1, b: 1 }, {}, { b: 1 }, {}])).toEqual([0, 0, 1, 1, 0]);
  });

  test.each([
    ['WIDE', /"WIDE" cannot be read, as it has a bus/],
    ['TOGGLES', /"clear_preset_var1" that is none of L, H and X/],
  ])('%s is an error only where it is used', async (cell, message) => {
    const line = LIBRARY.split('\n').findIndex((text) => text.includes(`(${cell})`)) + 1;
    await expect(read(`module net; ${cell} u (); endmodule`, frontend)).rejects.toMatchObject({
      ...{ code: 'unsupported', file: 'cells.lib', line },
      message: expect.stringMatching(message),
    });
  });
});

test('a faulty file is an error with its place', () => {
  const error = errorOf(() => readLiberty([{ file: 'a.lib', text: 'library (a) {\n  cell (b) { area 3; }' }]));
  expect(error).toMatchObject({ code: 'syntax', line: 2, column: 19, message: expect.stringMatching(/found "3"/) });
});

test('a damaged file gives cells or a typed error', () => {
  fc.assert(
    fc.property(mutationsOf(Buffer.from(LIBRARY), ['"', '(', '}', ':', '\n', ' ']), (bytes) => {
      try {
        const text = [...readLiberty([{ text: bytes.toString() }]).modules.values()].join('');
        expect(text).toMatch(/^((module|wire|attribute|cell|parameter|connect) .*\n|end\n)*$/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
  );
});
