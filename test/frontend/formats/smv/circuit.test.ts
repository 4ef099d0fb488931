import { describe, expect, it } from 'vitest';
import { range } from '../../../../src/base/lists.js';
import { readSmv } from '../../../../src/frontend/formats/smv/index.js';
import { FALSE, support } from '../../../../src/model/circuit/aig.js';
import { Stepper } from './explore.js';

const read = (body: string) => readSmv(`MODULE main\n${body}`);
const kinds = (body: string) => Object.fromEntries(read(body).signals.map(({ name, kind }) => [name, kind]));

describe('signals', () => {
  it('has one for each variable and single-valued DEFINE', () => {
    const { signals } = read(`
      IVAR i : signed word[3]; VAR a : array 1..2 of {on, off}; w : 2..5; FROZENVAR k : boolean;
      ASSIGN w := 3; init(a[1]) := on;
      DEFINE sum := toint(i) + 10; mixed := k ? on : 7; pair := [k, !k]; set := {1, 2}; later := next(k);`);
    expect(signals.map(({ name, kind, type }) => [name, kind, type])).toEqual([
      ['i', 'input', { kind: 'word', signed: true }],
      ['a[1]', 'register', { kind: 'enum', values: ['on', 'off'] }],
      ['a[2]', 'free', { kind: 'enum', values: ['on', 'off'] }],
      ['w', 'wire', { kind: 'range', min: 2, max: 5 }],
      ['k', 'register', { kind: 'boolean' }],
      ['sum', 'wire', { kind: 'range', min: 6, max: 13 }],
      ['mixed', 'wire', { kind: 'enum', values: ['on', 7] }],
      ['pair[0]', 'wire', { kind: 'boolean' }],
      ['pair[1]', 'wire', { kind: 'boolean' }],
    ]);
  });

  it.each(range(9).map((max) => max + 1))(
    'maps every pattern of an input in 0..%i to a value, and a value to itself',
    (max) => {
      const circuit = read(`IVAR i : 0..${max};`);
      const [stepper, [signal]] = [new Stepper(circuit), circuit.signals];
      for (const pattern of range(2 ** signal.bits.length)) {
        stepper.set(signal.sources ?? [], BigInt(pattern));
        stepper.run();
        if (pattern <= max) expect(stepper.value(signal)).toBe(pattern);
        else expect(stepper.value(signal)).toBeLessThanOrEqual(max);
      }
    },
  );

  it('gives inputs and latches unique names', () => {
    const { inputs, latches } = read('IVAR a : word[2]; "a[0]" : boolean; VAR x : 0..2; ASSIGN next(x) := {0, 2};');
    const names = [...inputs, ...latches].map(({ name }) => name);
    expect(names).toEqual(['a[0]', 'a[1]', "a[0]'", 'init(x)[0]', 'init(x)[1]', 'next(x)[0]', 'x[0]', 'x[1]']);
  });

  it('keeps the faults of a DEFINE, however many causes they have', () => {
    const chain = range(40).map((i) => `d${i + 1} := d${i} / i;`);
    const circuit = read(`IVAR i : 0..1; j : 0..1; DEFINE d0 := 1 / j; ${chain.join(' ')}`);
    const stepper = new Stepper(circuit);
    const failing = (pattern: number) => {
      stepper.set(
        circuit.inputs.map(({ lit }) => lit),
        BigInt(pattern),
      );
      stepper.run();
      return circuit.signals.at(-1)?.faults?.some(({ lit }) => stepper.holds(lit));
    };
    expect(range(4).map(failing)).toEqual([true, true, true, false]);
    expect(circuit.step.faults).toEqual([]);
  });
});

describe('a VAR that nothing constrains', () => {
  const head = 'VAR v : 0..2; x : 0..2; ';

  it.each(['', 'ASSIGN next(x) := v;', 'ASSIGN x := v;', 'TRANS next(x) != v', 'DEFINE unused := next(v);'])(
    'is free in: %s',
    (body) => {
      const { signals, latches, gates, step } = read(head + body);
      expect(signals[0].kind).toBe('free');
      const others = latches.filter(({ lit }) => !signals[0].bits.includes(lit)).map(({ next }) => next);
      const readByOthers = support(gates, [...others, ...step.constraints]);
      expect(signals[0].sources?.map((lit) => readByOthers.includes(lit))).toEqual([false, false]);
    },
  );

  it('is not one with a single value', () => expect(kinds('VAR v : 3..3;').v).toBe('register'));

  it.each([
    ['INVAR v > 0', 'INVAR', false],
    ['TRANS next(v) != v', 'next()', false],
    ['ASSIGN x := v; INVAR x > 0', 'INVAR', false],
    ['ASSIGN init(v) := 0;', 'start value', true],
    ['INIT v > x', 'INIT', true],
    ['ASSIGN next(x) := next(v);', 'next()', true],
    ['ASSIGN init(x) := v;', 'init()', true],
    ['ASSIGN x := {v, 0};', 'x := {...}', true],
  ])('cannot be an input, and says why, in: %s', (body, why, loose) => {
    const withoutNext = { whyNotFree: expect.stringContaining(why), loose };
    expect(read(head + body).signals[0]).toMatchObject({ kind: 'register', withoutNext });
  });
});

describe('functions before constraints', () => {
  it('needs no constraint for equations', () => {
    const { start, step, inputs } = read(`
      VAR w : word[8]; b : boolean;
      DEFINE first := w = 0ud8_1 & !b; then := w + w = next(w) & (next(b) <-> !b);
      INIT first TRANS then`);
    expect([start.constraints, step.constraints, inputs]).toEqual([[], [], []]);
  });

  it('gives conjuncts separately', () => {
    expect(
      read('VAR a : boolean; b : boolean; c : boolean; TRANS (a | b) & (b | c) & c').step.constraints,
    ).toHaveLength(3);
  });

  it('lets an agent pick just the start values that the model leaves open', () => {
    const { latches } = read(`
      VAR fixed : boolean; derived : boolean; set : boolean; p : boolean; q : boolean; FROZENVAR key : boolean;
      ASSIGN init(fixed) := FALSE; init(derived) := key; init(set) := {TRUE, key}; INIT p = q`);
    expect(latches.filter(({ pick }) => pick !== undefined).map(({ name }) => name)).toEqual(['set', 'p', 'q', 'key']);
    expect(latches[0].start).toBe(FALSE);
    expect(latches[5].next).toBe(latches[5].lit);
  });

  it('rules faults out by intervals', () => {
    const { step } = read('VAR x : 0..4; t : array 0..9 of 1..3; ASSIGN next(x) := (x + 7 / t[2 * x]) mod 5;');
    expect(step.faults).toEqual([]);
  });
});
