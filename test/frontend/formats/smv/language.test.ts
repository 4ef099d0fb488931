import { describe, expect, it } from 'vitest';
import { readSmv } from '../../../../src/frontend/formats/smv/index.js';
import { explore, Stepper } from './explore.js';

const main = (body: string) => `MODULE main\n${body}`;

function constant(expression: string) {
  const circuit = readSmv(main(`DEFINE d := ${expression};`));
  expect(circuit.signals[0].faults).toBeUndefined();
  return new Stepper(circuit).value(circuit.signals[0]);
}

describe('expressions', () => {
  it.each<[string, unknown]>([
    ['-7 / 2', -3],
    ['-7 mod 2', -1],
    ['7 mod -2', 1],
    ['2 + 3 * 4 - 1', 13],
    ['FALSE -> FALSE -> FALSE', true],
    ['TRUE | TRUE xor TRUE', false],
    ['TRUE ? FALSE : TRUE <-> FALSE', true],
    ['FALSE ? 1 : FALSE ? 2 : 3', 3],
    ['1 in 2 union 1 = TRUE', true],
    ['{1, 2} in 0..2', true],
    ['1..3 in {1, 2}', false],
    ['!0ub1_1 :: 0ub1_1', 1],
    ['0ud4_1 << 1 + 1', 4],
    ['0ud4_15 + 0ud4_2', 1],
    ['-0sd4_8 >> 1', -4],
    ['0sb4_1110[3:1]', 7],
    ['0h_a_F', 175],
    ['0o_17', 15],
    ['resize(0sb4_1001, 2)', -1],
    ['sizeof(0b_101)', 3],
    ['signed word[4](-3)', -3],
    ['4294967296 * 4294967296', '0x10000000000000000'],
    ['[[1, 2], [3, 4]][1][0]', 3],
    ['FALSE & 1 / 0 = 1', false],
  ])('%s is %s', (expression, value) => expect(constant(expression)).toBe(value));
});

describe('assignments', () => {
  it('lets a variable with no init or next take any value, and no spare pattern', () => {
    expect(explore(main('VAR x : {a, b, c};')).layers).toEqual([['x=a', 'x=b', 'x=c']]);
    expect(explore(main('VAR x : 3..7; ASSIGN init(x) := 4;')).layers).toEqual([['x=4'], ['x=3', 'x=5', 'x=6', 'x=7']]);
  });

  it('counts a FROZENVAR as state, and an IVAR not', () => {
    const { layers } = explore(main('FROZENVAR k : 0..2; IVAR i : 0..4; INIT k > 0'));
    expect(layers).toEqual([['k=1', 'k=2']]);
  });

  it('chooses afresh at each use of a set', () => {
    const { layers } = explore(`
      MODULE pair(source) VAR a : boolean; b : boolean;
        ASSIGN init(a) := FALSE; init(b) := FALSE; next(a) := source; next(b) := source;
      MODULE main VAR p : pair(coin); DEFINE coin := {TRUE, FALSE};`);
    expect(layers.map((layer) => layer.length)).toEqual([1, 3]);
  });

  it('keeps x := e in every state', () => {
    const text = main('VAR c : 0..1; x : 0..5; ASSIGN init(c) := 0; next(c) := 1; x := {c, c + 3};');
    expect(explore(text).layers).toEqual([
      ['c=0 x=0', 'c=0 x=3'],
      ['c=1 x=1', 'c=1 x=4'],
    ]);
  });

  it('shares one choice between next(x) and what reads it', () => {
    const text = main('VAR x : 0..2; y : 0..2; ASSIGN next(y) := next(x); next(x) := {1, 2}; INIT x = 0 & y = 0');
    expect(explore(text).layers).toEqual([['x=0 y=0'], ['x=1 y=1', 'x=2 y=2']]);
  });

  it('takes an overflow in TRANS as false', () => {
    const found = explore(main('VAR x : 0..2; INIT x = 0 TRANS next(x) = x + 1'));
    expect(found).toMatchObject({ count: 3, faults: [], deadlocks: ['x=2'] });
  });

  it('solves equations that refer to each other', () => {
    const text = main('VAR x : 0..1; y : 0..1; INIT x != y TRANS next(x) = next(y) & next(y) = next(x)');
    expect(explore(text).layers[1]).toEqual(['x=0 y=0', 'x=1 y=1']);
  });
});

describe('modules', () => {
  it('passes parameters by reference, in the scope of the caller', () => {
    const { layers } = explore(`
      MODULE up(counter, top) ASSIGN init(counter) := 0; next(counter) := min(counter + 1, top); DEFINE n := 9;
      MODULE main VAR x : 0..n; u : up(x, n); DEFINE n := 2;`);
    expect(layers).toEqual([['x=0'], ['x=1'], ['x=2']]);
  });

  it('has self, ISA, and names defined from outside', () => {
    const { layers } = explore(`
      MODULE stored VAR bit : boolean; ASSIGN init(bit) := FALSE; next(bit) := feed;
      MODULE cell(parent) ISA stored DEFINE parent.seen := bit;
      MODULE main VAR c : cell(self); DEFINE alias := c; alias.feed := !seen;`);
    expect(layers).toEqual([['c.bit=false'], ['c.bit=true']]);
  });

  it('makes arrays of instances, with bounds from parameters', () => {
    const { layers } = explore(`
      MODULE range(low) FROZENVAR v : low..low + 1;
      MODULE row(n) VAR r : array 1..n of range(n * 2);
      MODULE main VAR a : row(size); DEFINE size := 2; INIT a.r[1].v < a.r[size].v`);
    expect(layers).toEqual([['a.r[1].v=4 a.r[2].v=5']]);
  });

  it('lets an instance and a constant have one name', () => {
    const { layers } = explore(`
      MODULE agent(other) VAR on : boolean; INVAR on != other.on
      MODULE main VAR a : agent(b); b : agent(a); turn : {a, b}; INVAR a.on & turn = b`);
    expect(layers).toEqual([['a.on=true b.on=false turn=b']]);
  });

  it('shares symbolic constants between modules', () => {
    expect(explore(main('CONSTANTS spare; VAR x : {a, b}; INVAR x != spare & x != b')).layers).toEqual([['x=a']]);
  });
});

describe('arrays', () => {
  it('has negative bounds, dynamic reads and whole assignments', () => {
    const text = main(`
      VAR a : array -1..0 of 0..9; b : array -1..0 of 0..9; i : -1..0; out : 0..9;
      ASSIGN a[-1] := 4; a[0] := a[-1] + 1; b := a; out := b[i];`);
    expect(explore(text, ['i', 'out']).layers).toEqual([['i=-1 out=4', 'i=0 out=5']]);
  });

  it('assigns tables, also under a case', () => {
    const text = main(`
      VAR a : array 0..1 of 0..3;
      ASSIGN init(a) := [0, 1]; next(a) := case a = [0, 1] : [2, 3]; TRUE : a; esac;`);
    expect(explore(text).layers).toEqual([['a[0]=0 a[1]=1'], ['a[0]=2 a[1]=3']]);
  });

  it('reads and writes an array that words index', () => {
    const text = main(`
      IVAR at : word[1]; VAR m : array word[1] of word[2];
      INIT m = CONSTARRAY(typeof(m), 0ud2_0) TRANS next(m) = WRITE(m, at, READ(m, !at) + 0ud2_1)`);
    const [first, second, third] = explore(text).layers;
    expect([first, second]).toEqual([['m[0]=0 m[1]=0'], ['m[0]=0 m[1]=1', 'm[0]=1 m[1]=0']]);
    expect(third).toEqual(['m[0]=1 m[1]=2', 'm[0]=2 m[1]=1']);
    const { start, step } = readSmv(text);
    expect([...start.constraints, ...step.constraints]).toEqual([]);
  });

  it('takes a[0] and a.1.2 as plain names', () => {
    const text = main('VAR a[0] : boolean; a.1.2 : boolean; INVAR a[1 - 1] & !a.1.2');
    expect(explore(text).layers).toEqual([['a[0]=true a.1.2=false']]);
  });
});

describe('text', () => {
  const names = (text: string) => readSmv(text).signals.map(({ name }) => name);

  it('reads every kind of name', () => {
    const all = ['x-1', 'a--c', 'p$#q', 'clé', '__proto__', 'constructor', 'count', 'G', 'G.0'];
    expect(names(main(`VAR ${all.map((name) => `${name} : boolean;`).join(' ')} INVAR count->G`))).toEqual(all);
  });

  it('drops quotes, unless two names would then be one', () => {
    expect(names(main('VAR "a b.c" : boolean; "x" : boolean; x : boolean;'))).toEqual(['a b.c', '"x"', 'x']);
    expect(names(main('VAR "x" : boolean; DEFINE x := {1, 2};'))).toEqual(['"x"']);
  });

  it.each(['\n', '\r\n', '\r'])('skips comments with the line ending %j', (end) => {
    const lines = ['\ufeffMODULE main -- VAR a : boolean;', '/-- VAR b :', 'boolean; --/ VAR c : boolean;'];
    expect(names(lines.join(end))).toEqual(['c']);
  });

  it('skips specifications and fairness', () => {
    const text = main(`
      VAR x : boolean;
      SPEC AG (x -> A [x U !x]) CTLSPEC NAME p := EBF 0..3 x; LTLSPEC G F x & X (x V x)
      INVARSPEC case x : TRUE; TRUE : x; esac PSLSPEC always {x[*2]; x} |=> x until! x
      COMPUTE MIN[x, !x] FAIRNESS x JUSTICE x; COMPASSION (x, !x)
      INVAR x`);
    expect(explore(text).layers).toEqual([['x=true']]);
  });
});

describe('faults', () => {
  const counter = 'VAR c : 0..3; ASSIGN init(c) := 0; next(c) := min(c + 1, 2);\n';

  it.each([
    ['VAR x : 0..1; ASSIGN next(x) := c;', '3:33 "x" is assigned a value outside 0..1'],
    ['VAR x : 0..1; ASSIGN x := c; TRANS c < 2', '3:27 "x" is assigned a value outside 0..1'],
    ['VAR x : 0..1; ASSIGN init(x) := {0, 2};', '3:37 "x" is assigned a value outside 0..1'],
    ['VAR x : {a, 0}; ASSIGN next(x) := c = 0 ? a : 0..1;', '3:48 "x" is assigned a value outside {a, 0}'],
    ['VAR x : 0..1; ASSIGN next(x) := c; INVAR c < 2 | x = 1', '3:33 "x" is assigned a value outside 0..1'],
    ['TRANS case c < 2 : TRUE; esac', '3:7 No condition of this case is true'],
    ['TRANS 4 / (2 - c) > 0', '3:9 Division by zero'],
    ['INVAR [TRUE, TRUE][c]', '3:7 The index is outside 0..1'],
    ['INVAR WRITE([TRUE, TRUE], c, TRUE)[0]', '3:7 The index is outside 0..1'],
    ['INVAR 0ub1_0 << c = 0ub1_0', '3:14 The amount of this shift is outside 0..1'],
    ['INVAR uwconst(c, 1) <= 0ub1_1', '3:7 The integer that is made a word is outside 0..1'],
  ])('finds the one in %s', (body, fault) => expect(explore(main(counter + body)).faults).toEqual([fault]));

  it.each([
    'VAR x : 0..2; ASSIGN next(x) := c;',
    'VAR x : 0..9; ASSIGN next(x) := c = 0 ? 0 : d; DEFINE d := 9 / c;',
    'TRANS c = 0 | 4 / c > 0',
    'DEFINE unused := 1 / c;',
  ])('reaches none in %s', (body) => expect(explore(main(counter + body)).faults).toEqual([]));
});
