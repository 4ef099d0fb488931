import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { SequentialSimulator } from '../../../src/model/circuit/simulation.js';
import { errorOf, mutationsOf, unlessRefused } from '../formats/support.js';
import { has } from '../../support/tools.js';

const circuit = readSmv(`MODULE main
  IVAR h : boolean; a : unsigned word[4]; b : unsigned word[3]; c : unsigned word[8];
  VAR mode : {idle, busy, 7}; level : 3..9; debt : -2..1; row : array 1..3 of unsigned word[2]; x-1 : boolean; core : part;
  ASSIGN mode := busy; level := 8; debt := -1; row[1] := 0ud2_1; row[2] := 0ud2_3; row[3] := 0ud2_2; x-1 := TRUE;
  DEFINE choice := {1, 2};
  MODULE part VAR tick : boolean; ASSIGN init(tick) := FALSE; next(tick) := !tick;`);
const base = { high: { inputs: ['h'] }, otherInputs: 'low' };
const modelOf = (texts, define = {}) =>
  bind(circuit, {
    ...base,
    define: { ...define, ...Object.fromEntries(texts.map((text, i) => [`e${i}`, text])) },
    low: { observes: texts.map((_, i) => `e${i}`) },
  });

/** For each cycle, the bits of each expression, most significant first. */
function evaluate(texts, cycles, define?) {
  const { system, ports } = modelOf(texts, define);
  const simulator = new SequentialSimulator(system);
  return cycles.map((values) => {
    const low = system.low.map(({ name }) => (values[name[0]] >> Number(name[2])) & 1).join('');
    simulator.step({ high: '0', low, random: '' });
    return ports.lowObserves.map(({ bits }) => simulator.read(bits.toReversed()));
  });
}

test.each([
  ['a + b', 2],
  ['a + b == 18', 1],
  ['sum == 18', 0],
  ["{a + b} == 5'd18", 0],
  ['~b == 2', 0],
  ["~b == 3'd2", 1],
  ['a -> b == 4', 0],
  ['0 -> 0 -> 0', 1],
  ['a <-> b', 1],
  ["a ==? 4'b1?01", 1],
  ["a !=? 'b?1", 0],
  ["c ==? 4'b?101", 0],
  ["a inside {1, [4:7], 4'b11xz}", 1],
  ['b inside {[6:7], a}', 0],
  ["a + 4'd2 == '1", 1],
  ['c[b -: 3]', 4],
  ['c[2 +: 4]', 9],
  ['c[a]', 0],
  ['a / 0 + a % 0', 0],
  ['$countones(c) + 10 * $onehot(a) + 100 * $onehot0(a & 1)', 104],
  ['mode == busy && mode != idle && mode != 7', 1],
  ['level + level', 16],
  ['debt == -1', 1],
  ['row', 0b101101],
  ['row[b - 3]', 3],
  ['row[3:2]', 0b1011],
  ['row[3][1] + sum[1]', 0],
  ['\\x-1 == TRUE', 1],
])('%s is %i', (text, value) => {
  const [[bits]] = evaluate([text], [{ a: 13, b: 5, c: 0xa5 }], { sum: 'a + b' });
  expect(parseInt(bits, 2)).toBe(value);
});

test('the past of cycle 0 is 0', () => {
  const texts = ['$past(a)', '$past(a, 2)', '$past($past(a) + 1) == 4', '$stable(a)', '$rose(core.tick)', '$fell(a)'];
  const cycles = evaluate(
    texts,
    [3, 3, 4, 0].map((a) => ({ a, b: 0, c: 0 })),
  );
  expect(cycles.map((row) => row.map((bits) => parseInt(bits, 2)).join(' '))).toEqual([
    '0 0 0 0 0 0',
    '3 0 0 1 1 0',
    '3 3 1 0 0 1',
    '4 3 1 0 1 0',
  ]);
});

test.skipIf(!has('iverilog'))('precedence and widths are those of Icarus Verilog', () => {
  const random = new Random(1);
  const BINARY = '+ - * & | ^ ~^ << >> < <= > >= == != && ||'.split(' ');
  const leaf = () => random.pick(['a', 'b', 'c', 'a[2]', 'c[6:2]', "3'd5", "6'h2b", "32'd2", '{a, b}', '{2{b}}']);
  const expression = (depth) => {
    if (depth === 0) return leaf();
    const [x, y, z] = range(3).map(() => expression(random.below(depth)));
    const forms = [`${x} ? ${y} : ${z}`, `${random.pick('! ~ - & | ^ ~& ~|'.split(' '))}(${x})`, `{${x}, ${y}}`];
    const chain = `${x} ${random.pick(BINARY)} ${y} ${random.pick(BINARY)} ${z}`;
    return random
      .pick([
        ...forms,
        chain,
        chain,
        chain,
        `(${chain})`,
        `(${x}) ${random.pick(['/', '%'])} (${leaf()} | 1'b1)`,
        `a ** b[1:0]`,
      ])
      .replace(/^[&|^~]/, ' $&');
  };
  const texts = range(150).map(() => `(${expression(3)})`);
  const cycles = range(6).map(() => ({ a: random.below(16), b: random.below(8), c: random.below(256) }));
  const show = texts.map((text) => `$display("%b", ${text});`).join('\n');
  const body = cycles.map(({ a, b, c }) => `a = ${a}; b = ${b}; c = ${c}; ${show}`).join('\n');
  const cwd = mkdtempSync(join(tmpdir(), 'expressions-'));
  writeFileSync(
    join(cwd, 'e.v'),
    `module e; reg [3:0] a; reg [2:0] b; reg [7:0] c; initial begin ${body} end endmodule`,
  );
  spawnSync('iverilog', ['-gstrict-expr-width', 'e.v'], { cwd });
  const printed = spawnSync('vvp', ['a.out'], { cwd, encoding: 'utf8' }).stdout.trim().split('\n');
  rmSync(cwd, { recursive: true });
  const labelled = (values) => values.map((bits, i) => `${texts[i % texts.length]} = ${bits}`);
  expect(labelled(evaluate(texts, cycles).flat())).toEqual(labelled(printed));
});

test.each([
  ['a && lvel', 6, /"lvel" is no signal.*Did you mean "level"/],
  ['core.tock', 1, /Did you mean "core.tick"/],
  ['a +', 4, /but the expression ends/],
  ['(a', 3, /Expected "\)"/],
  ['a = 1', 3, /written "=="/],
  ['a b', 3, /Expected an operator, but found "b"/],
  ['a == 0x1f', 6, /not a number/],
  ["a == 3'hf", 6, /does not fit/],
  ["a == 4'b1?00", 6, /only to the right of/],
  ['1 + a[4]', 5, /"a" has no index 4/],
  ['a[5:2]', 3, /beyond the indices, which are \[3:0\]/],
  ['a[b:0]', 3, /must be constants/],
  ['$pats(a)', 1, /Did you mean "\$past"/],
  ['$past(a, b)', 10, /A constant from 1/],
  ['$signed(a) < 0', 1, /unsigned/],
  ['choice == 1', 1, /a set has no one value/],
  ['{70000{a}}', 2, /A constant from 1/],
  ['('.repeat(20_000), 1, /nested too deeply/],
])('refuses %.20s at its place', (text, column, message) => {
  const error = errorOf(() => bind(circuit, { ...base, low: { observes: ['level'] }, assume: [text] }));
  expect(error).toMatchObject({
    code: 'policy',
    line: 1,
    column,
    excerpt: text,
    message: expect.stringMatching(message),
  });
});

test('refuses a definition that is circular, takes the name of a signal, or is wrong though unused', () => {
  expect(errorOf(() => modelOf(['a'], { u: 'v + 1', v: '$past(u)' })).message).toMatch(/in terms of itself/);
  expect(errorOf(() => modelOf(['a'], { level: '1' })).message).toMatch(/already the name of a signal/);
  expect(errorOf(() => modelOf(['a'], { u: 'nothing' })).message).toMatch(/^define\.u: "nothing"/);
});

test('warns that a signed value is read as unsigned', () => {
  expect(modelOf(['debt < 0']).warnings.join()).toMatch(/"debt" can be negative/);
});

test('a damaged expression gives a model or a typed error', () => {
  const text = "$past(row[b][1], 2) ? {2{c[a +: 2], core.tick}} ==? 6'b1?0 : mode inside {busy, [1:3]} -> ~&a";
  fc.assert(
    fc.property(mutationsOf(Buffer.from(text), ['[', ']', '{', '.', "'", '0', '-1', '\\', '$past(', '**']), (bytes) => {
      const model = unlessRefused(() => modelOf([bytes.toString()]));
      if (model) expect(model.system.lowSeen.every(({ lit }) => Number.isInteger(lit))).toBe(true);
    }),
    { numRuns: 500 },
  );
});
