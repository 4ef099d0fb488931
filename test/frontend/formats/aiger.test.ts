import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { not } from '../../../src/model/circuit/aig.js';
import { errorOf, isWellFormed, mutationsOf, signal, trace, unlessRefused } from './support.js';

/** Lines are separated by semicolons. */
const read = (text: string, options = {}) =>
  readAiger(Buffer.from(`${text.replace(/; ?/g, '\n')}\n`), 'c.aag', options);
const namesOf = (list) => list.map(({ name }) => name);

const INPUTS = 3;
const LATCHES = 2;
const circuits = fc
  .record({
    operands: fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 100, size: 'max' }),
    roots: fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
    resets: fc.tuple(fc.nat(2), fc.nat(2)),
  })
  .map(({ operands, roots, resets }) => {
    const gates = operands.map((pair, k) => {
      const own = 2 * (INPUTS + LATCHES + k + 1);
      return [own, ...pair.map((operand) => operand % own).sort((a, b) => b - a)];
    });
    const size = INPUTS + LATCHES + gates.length;
    const lits = roots.map((root) => root % (2 * size + 2));
    const latches = resets.map((reset, k) => [8 + 2 * k, lits[k], reset === 2 ? 8 + 2 * k : reset]);
    return { header: `${size} ${INPUTS} ${LATCHES} 1 ${gates.length} 1`, gates, latches, outputs: lits.slice(2) };
  });
const SYMBOLS = 'i0 in[0]\ni1 in[1]\ni2 in[2]\no0 out[0]\nb0 out[1]\nc\nA comment.\n';

function ascii({ header, gates, latches, outputs }) {
  const lines = [[2], [4], [6], ...latches, ...outputs.map((lit) => [lit]), ...gates.toReversed()];
  return Buffer.from(`aag ${header}\n${lines.map((line) => line.join(' ')).join('\n')}\n${SYMBOLS}`);
}

function binary({ header, gates, latches, outputs }) {
  const groups = (delta) => (delta < 128 ? [delta] : [128 | (delta & 127), ...groups(delta >> 7)]);
  const lines = [`aig ${header}`, ...latches.map((latch) => latch.slice(1).join(' ')), ...outputs, ''];
  const deltas = gates.flatMap(([own, a, b]) => [...groups(own - a), ...groups(a - b)]);
  return Buffer.concat([Buffer.from(lines.join('\n')), Buffer.from(deltas), Buffer.from(SYMBOLS)]);
}

test('both forms behave as the file says, with the gates in any order', () => {
  fc.assert(
    fc.property(circuits, fc.array(fc.nat(7), { minLength: 4 }), fc.nat(1), (file, inputs, free) => {
      let state = file.latches.map(([, , reset]) => (reset < 2 ? reset : free));
      const expected = inputs.map((input) => {
        const values = [0, input & 1, (input >> 1) & 1, input >> 2, ...state];
        const get = (lit) => values[lit >> 1] ^ (lit & 1);
        for (const [, a, b] of file.gates) values.push(get(a) & get(b));
        state = file.latches.map(([, next]) => get(next));
        return get(file.outputs[0]) + 2 * get(file.outputs[1]);
      });
      const cycles = inputs.map((value) => ({ in: value }));
      for (const write of [ascii, binary]) expect(trace(readAiger(write(file)), 'out', cycles, free)).toEqual(expected);
    }),
  );
});

test('a chain of 200,000 gates, listed backwards, does not overflow the stack', () => {
  const count = 200_000;
  const gates = Array.from({ length: count }, (_, k) => `${2 * (k + 3)} ${2 * (k + 2) + 1} ${2 + 2 * ((k + 1) % 2)}`);
  const circuit = read(`aag ${count + 2} 2 0 1 ${count}; 2; 4; ${2 * (count + 2)}; ${gates.reverse().join(';')}`);
  expect(trace(circuit, 'o0', [{ i0: 1, i1: 1 }, { i0: 1 }])).toEqual([1, 1]);
});

test('a latch with no reset value gets an input that can be picked', () => {
  const { inputs, latches } = read('aag 1 0 1 0 0; 2 2 2; l0 key');
  expect(inputs).toMatchObject([{ name: 'key', kind: 'uninitialised' }]);
  expect(latches).toMatchObject([{ name: 'key', start: inputs[0].lit, pick: inputs[0].lit }]);
});

describe('names', () => {
  test('bits are grouped into buses by their last index', () => {
    const circuit = read('aag 4 4 0 0 0; 2; 4; 6; 8; i0 key[7]; i1 key[4]; i2 word[0][1]; i3 word[0][0]');
    expect(circuit.signals).toMatchObject([
      { name: 'key', kind: 'input', bits: [4, 2], type: { indices: [4, 7] } },
      { name: 'word[0]', bits: [8, 6] },
    ]);
    expect(namesOf(circuit.inputs)).toEqual(['key[7]', 'key[4]', 'word[0][1]', 'word[0][0]']);
    expect(signal(circuit, 'key').bitAliases).toContainEqual({ name: 'i0', position: 1 });
  });

  test('positions stand in for missing symbols, and are aliases otherwise', () => {
    const circuit = read('aag 2 1 1 1 0 1; 2; 4 2; 5; 4; o0 __proto__');
    expect(namesOf(circuit.signals)).toEqual(['i0', '__proto__', 'b0', 'l0']);
    expect(signal(circuit, '__proto__').aliases).toEqual(['o0']);
    expect(signal(circuit, 'b0').kind).toBe('output');
  });

  test('a latch may have several names, some inverted, and share one with an output', () => {
    const circuit = read('aag 1 0 1 1 0; 2 3; 3; l0 !q r[1]; o0 q');
    const [{ lit }] = circuit.latches;
    expect(circuit.signals).toMatchObject([
      { name: 'q', kind: 'output', bits: [not(lit)] },
      { name: 'r', kind: 'register', bits: [lit] },
    ]);
    expect(circuit.warnings).toEqual([]);
  });

  test.each([
    ['aag 2 2 0 0 0; 2; 4; i0 a; i1 a', ['a@i0', 'a@i1']],
    ['aag 2 2 0 0 0; 2; 4; i0 a; i1 a[1]', ['a@i0', 'a[1]@i1']],
    ['aag 2 2 0 0 0; 2; 4; i0 i1', ['i1@i0', 'i1@i1']],
    ['aag 2 2 0 0 0; 2; 4; i0 a[0]; i1 a[0][1]', ['a', 'a[0]@input']],
    ['aag 1 0 1 1 0; 2 2; 3; l0 q; o0 q', ['q@output', 'q@latch']],
    ['aag 1 1 0 1 0; 2; 3; i0 a[0]; o0 a[1]', ['a@input', 'a@output']],
  ])('different signals never keep one name: %s', (text, names) => {
    const circuit = read(text);
    expect(namesOf(circuit.signals)).toEqual(names);
    expect(circuit.warnings).toEqual([expect.stringContaining('share a name')]);
  });

  test('whatever the symbols, names are unique and no bit is lost', () => {
    const symbol = fc.constantFrom('a', '!a', 'a !a', 'a[0]', 'a[1]', 'a[0][0]', 'a@i0', 'a@input', 'i1', 'l0', 'b a');
    fc.assert(
      fc.property(fc.array(symbol, { minLength: 6, maxLength: 6 }), (symbols) => {
        const table = ['i0', 'i1', 'l0', 'l1', 'o0', 'o1'].map((position, i) => `${position} ${symbols[i]}`);
        const circuit = read(`aag 5 2 2 2 1; 2; 4; 6 2 6; 8 4 8; 6; 10; 10 2 4; ${table.join(';')}`);
        expect(isWellFormed(circuit)).toBe(true);
        expect(new Set(circuit.signals.flatMap(({ bits }) => bits.map((lit) => lit >> 1))).size).toBe(5);
      }),
      { numRuns: 2000 },
    );
  });
});

test("ABC's extensions, which follow the c with no line break, are a comment", () => {
  const circuit = readAiger(Buffer.from('aig 1 1 0 1 0\n2\ni0 h\no0 o\ncn\0\0\0\x04i0 \xff\n', 'latin1'));
  expect(circuit.signals.map(({ name }) => name)).toEqual(['h', 'o']);
});

test('constraints are assumptions unless they are knowingly ignored', () => {
  const text = 'aag 1 1 0 0 0 0 1 1 1; 2; 3; 2; 2; 3; 2; c0 never_both; j0 live; f0 fair';
  expect(read(text).assumptions).toMatchObject([{ lit: 3, text: 'the constraint "never_both"', place: { line: 3 } }]);
  expect(read(text, { ignoreConstraints: true }).assumptions).toEqual([]);
  expect(read(text, { ignoreConstraints: true }).warnings).toEqual([expect.stringContaining('"never_both"')]);
});

test.each([
  ['', 'syntax', 1, /empty/],
  ['module m', 'syntax', 1, /Not an AIGER file/],
  ['aag 1 1 0', 'syntax', 1, /number of outputs/],
  ['aag 1 2 0 0 0', 'syntax', 1, /1 variables, but 2/],
  ['aag 1 1 0 1 0; 2; 4', 'syntax', 3, /4 is too large/],
  ['aag 1 1 0 1 0; 2', 'syntax', 3, /ends before an output/],
  ['aag 2 1 0 1 0; 2; 4', 'model', 3, /4 is used, but/],
  ['aag 2 2 0 0 0; 2; 2', 'model', 3, /defined twice/],
  ['aag 1 1 0 0 0; 3', 'model', 2, /negation/],
  ['aag 2 0 0 0 2; 2 4 1; 4 3 1', 'model', 3, /loop/],
  ['aag 2 1 1 0 0; 2; 4 2 2', 'unsupported', 3, /reset value/],
  ['aag 1 1 0 0 0; 2; i1 a', 'syntax', 3, /no i1/],
  ['aag 1 1 0 0 0; 2; i0 a; i0 b', 'syntax', 4, /named twice/],
  ['aag 2 1 0 0 0; 2; 4 2 2', 'syntax', 3, /Expected a symbol/],
  ['aig 4000000000 4000000000 0 0 0', 'limit', 1, /Too many variables/],
  ['aig 2000000 2000000 0 0 0', 'limit', 1, /Too many inputs/],
  ['aig 9000000 0 0 0 9000000', 'syntax', 1, /too short/],
])('refuses %j', (text, code, line, message) => {
  expect(errorOf(() => read(text))).toMatchObject({
    code,
    file: 'c.aag',
    line,
    message: expect.stringMatching(message),
  });
});

test('a damaged file gives a sound circuit or a typed error', () => {
  const files = fc
    .sample(
      circuits.filter(({ gates }) => gates.length < 12),
      3,
    )
    .flatMap((file) => [ascii(file), binary(file)]);
  const pieces = ['\n', ' ', '0', '1', '9', '99999999999999999999', '-', '[', 'l0 ', '!'];
  fc.assert(
    fc.property(fc.oneof(...files.map((file) => mutationsOf(file, pieces))), (bytes) => {
      const circuit = unlessRefused(() => readAiger(bytes, undefined, { ignoreConstraints: true }));
      if (circuit) expect(isWellFormed(circuit)).toBe(true);
    }),
    { numRuns: 3000 },
  );
});
