import { describe, expect, it } from 'vitest';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { checkHere, claimsOf } from '../../support/answers.js';

const smv = (body, policy) => bind(readSmv(`MODULE main\n${body}`, 'test.smv'), policy);
const verdicts = async (model, question) =>
  (await checkHere(model, question)).report.results.map(({ verdict }) => verdict[0]).join('');
const names = (ports) => ports.map(({ name }) => name);

const MUX = `IVAR key : word[8]; data : word[8]; mode : {idle, debug, run}; level : 3..7;
  VAR out : word[8]; log : array 0..2 of boolean;
  ASSIGN init(out) := 0ud8_0; next(out) := mode = debug & level = 7 ? key : data;
  init(log[0]) := FALSE; init(log[1]) := FALSE; init(log[2]) := FALSE;
  next(log[0]) := log[1]; next(log[1]) := log[2]; next(log[2]) := mode = run;`;
const POLICY = { high: { inputs: ['key'] }, low: { observes: ['out'] }, otherInputs: 'low' };

describe('names', () => {
  it.each([
    [['key'], ['key']],
    [['k*'], ['key']],
    [['key[3]'], ['key[3]']],
    [
      ['key[7:4]', 'key[0:1]'],
      ['key[1:0]', 'key[7:4]'],
    ],
    [['*[7]'], ['key[7]', 'data[7]']],
  ])('%j selects %j', (inputs, expected) => {
    expect(names(smv(MUX, { ...POLICY, high: { inputs } }).ports.highInputs)).toEqual(expected);
  });

  it("an array's name, or a slice of it, selects its elements", () => {
    const observed = (name) => names(smv(MUX, { ...POLICY, low: { observes: [name] } }).ports.lowObserves);
    expect(observed('log')).toEqual(['log[0]', 'log[1]', 'log[2]']);
    expect(observed('log[2:1]')).toEqual(['log[1]', 'log[2]']);
  });
});

it.each([
  [{ high: { inputs: ['kye'] } }, /"kye" matches no signal.*Did you mean "key"/],
  [{ high: { inputs: ['key[9:0]'] } }, /"key" has no index 8/],
  [{ high: { inputs: ['out'] } }, /"out" is not an input.*"initial"/],
  [{ random: ['key[2]'] }, /"key\[2\]" is given two owners: H and random/],
  [{ tie: { key: 0 } }, /two owners: H and a tie/],
  [{ tie: { mode: 'fast' } }, /one of idle, debug, run/],
  [{ tie: { level: 2 } }, /from 3 to 7/],
  [{ tie: { data: 256 } }, /from 0 to 255/],
  [{ otherInputs: undefined }, /does not place these inputs.*data, mode, level.*--other-inputs/s],
  [{ high: {} }, /gives H no choice/],
  [{ high: { initial: ['out'] } }, /gives H no choice.*fixes the start value of "out"/s],
  [{ low: {} }, /gives L nothing to observe/],
])('refuses %j', (change, message) => {
  expect(() => smv(MUX, { ...POLICY, ...change })).toThrow(message);
});

describe('ties', () => {
  it.each([
    [{ mode: 'debug', level: 7 }, 'vvv'],
    [{ mode: 'run' }, 'hhh'],
    [{ level: '0b110' }, 'hhh'],
    [{ level: "3'd7", data: '0xff' }, 'vvv'],
  ])('%j gives %s', async (tie, expected) => {
    const model = smv(MUX, { ...POLICY, tie });
    expect(await verdicts(model)).toBe(expected);
    expect(model.cutOffByTies).toBe(expected === 'hhh');
  });
});

it('an unplaced input is an error only where it can reach the observations being checked', async () => {
  const model = smv(MUX, {
    high: { inputs: ['key'], observes: ['out'] },
    low: { inputs: ['mode'], observes: ['log'] },
  });
  expect(await verdicts(model, { properties: ['ndi', 'res'] })).toBe('hh');
  await expect(checkHere(model)).rejects.toThrow(/can reach what H observes.*data, level/);
});

it('a clock that only a default gives to H is no choice', () => {
  const circuit = readAiger(Buffer.from('aag 2 2 0 1 0\n2\n4\n4\ni0 clk\ni1 a\no0 y\n'));
  expect(() => bind(circuit, { low: { inputs: ['a'], observes: ['y'] }, otherInputs: 'high' })).toThrow(
    'gives H no choice',
  );
});

it('H sees early what the state alone decides, however it is wired', async () => {
  // `seen` is (key & secret) | (key & !secret), and the cipher is the secret under the key of the cycle before.
  const circuit = readAiger(
    Buffer.from(
      'aag 9 2 2 2 5\n2\n4\n6 4 6\n8 15\n8\n19\n10 2 7\n12 3 6\n14 11 13\n16 2 6\n18 13 17\ni0 secret\ni1 pad\nl0 key\no0 cipher\no1 seen\n',
    ),
  );
  const model = bind(circuit, {
    high: { inputs: ['secret'], observes: ['seen'] },
    low: { observes: ['cipher'] },
    random: ['pad', 'key'],
  });
  expect(await verdicts(model)).toBe('hvv');
});

describe('start values', () => {
  const pin = (init, shown) =>
    smv(`FROZENVAR pin : 0..9; other : 0..9; DEFINE shown := ${shown}; ${init}`, {
      high: { initial: ['pin'] },
      low: { observes: ['shown'] },
    });

  it.each(['auto', 'symbolic', 'explicit'])('are picked among those that the model allows (%s)', async (engine) => {
    expect(await verdicts(pin('', 'pin > 9'), { engine })).toBe('hhh');
    expect(await verdicts(pin('ASSIGN init(pin) := {2, 4, 8};', 'pin mod 2 = 1'), { engine })).toBe('hhh');
    expect(await verdicts(pin('ASSIGN init(pin) := {2, 4, 8};', 'pin = 8'), { engine })).toBe('vvv');
    expect(await verdicts(pin('INIT pin < other', 'pin = 9'), { engine })).toBe('hhh');
    expect(await verdicts(pin('INIT pin < other', 'other = 1'), { engine })).toBe('vvv');
  });

  it('with one allowed value are no choice', () => {
    expect(() => pin('INIT pin > 2 & pin < 4', 'pin')).toThrow('gives H no choice');
  });
});

it('a free variable is random until the policy makes it an input', async () => {
  const body =
    'VAR secret : boolean; pad : boolean; out : boolean; ASSIGN init(out) := FALSE; next(out) := secret xor pad;';
  const policy = { high: { inputs: ['secret'] }, low: { observes: ['out'] } };
  expect(smv(body, policy).warnings).toEqual([expect.stringContaining('Nothing constrains "pad"')]);
  expect(await verdicts(smv(body, policy))).toBe('hhv');
  expect(await verdicts(smv(body, { ...policy, random: ['pad'] }))).toBe('hhh');
  expect(await verdicts(smv(body, { ...policy, tie: { pad: true } }))).toBe('vvv');
});

describe.each(['symbolic', 'explicit'])('a model that is no machine is refused (%s)', (engine) => {
  const check = (body) =>
    checkHere(
      smv(`IVAR h : boolean; VAR n : 0..2; y : boolean; ASSIGN init(y) := FALSE; next(y) := y; ${body}`, {
        high: { inputs: ['h'] },
        low: { observes: ['y'] },
      }),
      { engine },
    );

  it("for a deadlock outside L's cone, with the state and the actions", async () => {
    const error = await check('init(n) := 0; next(n) := n = 2 ? 0 : n + 1; TRANS !(n = 2 & h)').catch(
      (thrown) => thrown,
    );
    expect(error.code).toBe('deadlock');
    expect(error.message).toMatch(/cycle 2: .*(h = TRUE.*n = 2|n = 2.*h = TRUE)$/);
  });

  it('for a reachable overflow, with its place and a trace', async () => {
    await expect(check('init(n) := 0; next(n) := h ? n + 1 : n;')).rejects.toMatchObject({
      code: 'model',
      line: 2,
      message: expect.stringContaining('in cycle 2'),
    });
  });

  it('for having no initial state', async () => {
    await expect(check('next(n) := n; INIT n > 1 & n < 1')).rejects.toThrow('no initial state');
  });

  it('but not for an overflow or deadlock that is never reached', async () => {
    const { report } = await check('init(n) := 0; next(n) := n = 2 ? n + 1 : 1 - n; TRANS n != 2');
    expect(report.results[0].verdict).toBe('holds');
  });
});

it('two observed bits with one name are kept apart', async () => {
  const circuit = readSmv('MODULE main IVAR h : word[1]; DEFINE o := 0ud1_0 :: h; "o[0]" := FALSE;');
  const model = bind(circuit, { high: { inputs: ['h'] }, low: { observes: ['o*'] } });
  const { certificate } = await checkHere(model, { properties: ['ndi'] });
  expect(claimsOf(model, certificate)).toEqual([{ property: 'ndi', verdict: 'violated', valid: true }]);
});
