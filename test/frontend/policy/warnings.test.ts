import { beforeAll, describe, expect, it } from 'vitest';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { readVerilog } from '../../../src/frontend/formats/verilog/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { checkHere } from '../../support/answers.js';

const POLICY = { high: { inputs: ['h'] }, low: { observes: ['o'] } };
const smv = (body, change = {}) => bind(readSmv(`MODULE main IVAR h : boolean; ${body}`), { ...POLICY, ...change });
const only = (pattern) => [expect.stringMatching(pattern)];
const names = (ports) => ports.map(({ name }) => name);

describe('an SMV start value that the policy does not place', () => {
  const FROZEN = 'FROZENVAR key : 0..2; DEFINE o := key = 1;';

  it.each([
    FROZEN,
    'VAR key : boolean; ASSIGN next(key) := key; DEFINE o := key;',
    'VAR key : word[2]; ASSIGN next(key) := key << 1; DEFINE o := key[1:1];',
  ])('is warned of in: %s', (body) => expect(smv(body).warnings).toEqual(only(/start value of "key".*--high-initial/)));

  it.each([
    [FROZEN, { random: ['key'] }],
    [FROZEN, { otherInitial: 'random' }],
    [FROZEN, { high: { initial: ['key'] } }],
    [`${FROZEN} INIT key > 0`, {}],
    [`${FROZEN} ASSIGN init(key) := {0, 1};`, {}],
    ['FROZENVAR key : 0..2; DEFINE o := h;', {}],
  ])('is not in: %s %j', (body, change) => expect(smv(body, change).warnings).toEqual([]));

  it('is not given away by otherInitial', () => {
    expect(smv(`${FROZEN} INIT key > 0`, { otherInitial: 'high' }).warnings).toEqual(only(/"key".*does not apply/));
  });
});

describe('a VAR with no next that is not free', () => {
  const body = 'VAR h2 : boolean; ASSIGN init(h2) := FALSE; DEFINE o := h2;';

  it('is warned of', () => expect(smv(body).warnings).toEqual(only(/Nothing constrains the next value of "h2"/)));

  it('is refused as an input, with the reason', () => {
    expect(() => smv(body, { high: { inputs: ['h2'] } })).toThrow('init() or INIT gives it a start value');
  });

  it('is not skipped by a pattern unawares', () => {
    expect(smv(body, { high: { inputs: ['h*'] } }).warnings[0]).toMatch(/"h\*" leaves out "h2", as init/);
  });
});

describe('a name that selects less than it seems to', () => {
  const DEFINES = `VAR v : boolean; ASSIGN init(v) := FALSE; next(v) := h;
    DEFINE o[0] := FALSE; o[1] := {h, FALSE}; o2 := next(v);`;
  const observing = (body, name) => smv(body, { low: { observes: [name] }, otherInputs: 'low' });

  it.each(['o', 'o[1]', 'o[1:0]', 'o2'])('is refused if a part of %s has no value', (name) => {
    expect(() => observing(DEFINES, name)).toThrow(/"(o\[1\]|o2)" cannot be observed, as/);
  });

  it('is warned of for a pattern', () => {
    expect(observing(DEFINES, 'o*').warnings).toEqual([
      ...only(/leaves out "o2", as what uses next/),
      ...only(/leaves out "o\[1\]", as a set/),
    ]);
  });

  it("names the inputs that a pattern skips, other than the observer's own", () => {
    const model = observing('IVAR l : boolean; DEFINE o := l;', '*');
    expect(model.warnings).toEqual(only(/leaves out "h", as an input/));
  });

  it('names the registers that a pattern cannot pick', () => {
    const body = 'FROZENVAR k1 : boolean; k2 : boolean; ASSIGN init(k2) := TRUE; DEFINE o := k2;';
    expect(smv(body, { high: { initial: ['k*'] } }).warnings).toEqual(only(/leaves out "k2"/));
  });

  it('names the AIGER outputs that have a symbol', () => {
    const circuit = readAiger(Buffer.from('aag 1 1 0 2 0\n2\n0\n2\ni0 h\no1 leak\n'));
    expect(bind(circuit, { ...POLICY, low: { observes: ['o*'] } }).warnings).toEqual(only(/leaves out "leak"/));
  });

  it('is warned of for an AIGER bus with gaps', () => {
    const circuit = readAiger(Buffer.from('aag 1 1 0 3 0\n2\n0\n2\n0\ni0 h\no0 o[0]\no1 leak\no2 o[2]\n'));
    expect(bind(circuit, POLICY).warnings).toEqual(only(/"o" has gaps/));
  });

  it('does not arise for a row of an array', () => {
    const model = observing('FROZENVAR a : array 0..1 of array 0..1 of boolean;', '*a[1]');
    expect(names(model.ports.lowObserves)).toEqual(['a[1][0]', 'a[1][1]']);
  });
});

describe("H's observations", () => {
  it('of a range are late as a whole', () => {
    const model = smv('FROZENVAR v : 0..1; DEFINE o := h; n := h ? v + 2 : v;', {
      high: { inputs: ['h'], observes: ['n'] },
    });
    expect(model.ports.highObserves).toMatchObject([{ name: 'n', early: false }]);
  });

  it('of a VAR that is named as random are late, with a warning', () => {
    const change = { high: { inputs: ['h'], observes: ['pad'] }, random: ['pad'] };
    expect(smv('VAR pad : boolean; DEFINE o := h xor pad;', change).warnings).toEqual(only(/"pad" only after/));
  });
});

describe('in Verilog', () => {
  let circuit;
  beforeAll(async () => {
    const text = `module top(input clk, rst_n, h, coin, output o, seen, both);
      reg pad = 0;
      reg [3:0] grid [0:1][0:1];
      always @(posedge clk or negedge rst_n) if (!rst_n) pad <= 0; else pad <= coin;
      assign seen = !pad, o = h ^ pad, both = pad ^ coin;
    endmodule`;
    circuit = await readVerilog([{ file: 'top.sv', bytes: Buffer.from(text) }]);
  });
  const verilog = (high, rest = {}) =>
    bind(circuit, { ...POLICY, high: { inputs: ['h'], ...high }, random: ['coin'], otherInputs: 'low', ...rest });

  it('an asynchronous reset that delays what H sees is warned of', async () => {
    expect(verilog({ observes: ['seen', 'both'] }).warnings).toEqual(only(/H sees "seen" only after.*reset/));
    const tied = verilog({ observes: ['seen'] }, { tie: { rst_n: 1 } });
    expect(tied.warnings).toEqual([]);
    expect(tied.ports.highObserves[0].early).toBe(true);
  });

  it('so is a clock that is given to H or tied', () => {
    expect(verilog({ inputs: ['clk'] }).warnings).toEqual(only(/clock "clk" ticks/));
    expect(verilog({}, { tie: { clk: 0 } }).warnings).toEqual(only(/clock "clk" ticks/));
  });

  it('and an index into dimensions that the reader has put in one row', () => {
    const warningsFor = (name) =>
      bind({ ...circuit, flattened: ['grid'] }, { ...POLICY, high: { initial: [name] }, otherInputs: 'low' }).warnings;
    expect(warningsFor('grid[1]')).toEqual(only(/"grid" as one row/));
    expect(warningsFor('grid')).toEqual([]);
  });
});

it('a witness shows a pick that acts only through a constraint', async () => {
  const model = smv('FROZENVAR pin : 0..2; copy : 0..2; INIT pin = copy DEFINE o := copy > 1;', {
    high: { initial: ['pin'] },
  });
  const [{ witness }] = (await checkHere(model, { properties: ['ndi'] })).report.results;
  const [pin, copy] = witness.trace.signals;
  expect(pin).toMatchObject({ name: 'pin', role: 'high-initial', values: copy.values, otherValues: copy.otherValues });
});
