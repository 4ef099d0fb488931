import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../../src/base/errors.js';
import { range } from '../../../../src/base/lists.js';
import { readSmv } from '../../../../src/frontend/formats/smv/index.js';
import { LIMITS } from '../../../../src/frontend/formats/smv/limits.js';
import { explore, refusal } from './explore.js';

const repeat = (count: number, part: (i: number) => string) => range(count).map(part).join('');

describe('long generated models', () => {
  // Odd, and deeper than the call stack.
  const N = 20_001;

  it.each([
    ['DEFINEs', `ASSIGN next(x) := d0; DEFINE ${repeat(N, (i) => `d${i} := !d${i + 1};`)} d${N} := x;`],
    ['operands', `TRANS ${'TRUE & '.repeat(N)} next(x) != x`],
    ['implications', `ASSIGN next(x) := ${'x -> '.repeat(N)} FALSE;`],
    ['arms', `ASSIGN next(x) := case ${'x : FALSE;'.repeat(N)} TRUE : TRUE; esac;`],
    ['brackets', `ASSIGN next(x) := ${'!('.repeat(N)} x ${')'.repeat(N)};`],
    ['sets', `ASSIGN next(x) := s${N}; DEFINE s0 := {!x, !x}; ${repeat(N, (i) => `s${i + 1} := x ? s${i} : s${i};`)}`],
    [
      'wires',
      `VAR ${repeat(N, (i) => `v${i} : boolean;`)} ASSIGN next(x) := v0; ${repeat(N - 1, (i) => `v${i} := !v${i + 1};`)} v${N - 1} := !x;`,
    ],
  ])('follows a chain of %s', (_, body) => {
    expect(explore(`MODULE main VAR x : boolean; INIT !x ${body}`).layers).toEqual([['x=false'], ['x=true']]);
  });
});

describe('limits', () => {
  const doubling = (first: string, step: (previous: string) => string) =>
    `DEFINE d0 := ${first}; ${repeat(80, (i) => `d${i + 1} := ${step(`d${i}`)};`)}`;

  it.each([
    [`VAR ${'a'.repeat(5000)} : boolean;`, 'characters in a name'],
    [`INVAR ${'('.repeat(200_001)}`, 'nesting in an expression'],
    [`VAR a : ${'array 0..0 of '.repeat(300)} boolean;`, 'nesting in modules or arrays'],
    [`VAR a : m0; ${repeat(300, (i) => `MODULE m${i} VAR a : m${i + 1};`)} MODULE m300`, 'nesting in modules'],
    ['VAR w : word[4000000000];', 'bits in a word'],
    ['DEFINE w := 0ud4000000000_0;', 'bits in a word'],
    ['DEFINE w := extend(0b_1, 4000000000);', 'bits in a word'],
    [`DEFINE n := ${'9'.repeat(30_000)};`, 'bits in a word or an integer'],
    [doubling('0b_1', (d) => `${d} :: ${d}`), 'bits in a word'],
    [doubling('3', (d) => `${d} * ${d}`), 'bits in a word or an integer'],
    [doubling('TRUE', (d) => `[${d}, ${d}]`), 'elements in an array'],
    ['VAR a : array 0..99999 of array 0..99999 of boolean;', 'elements in an array'],
    ['VAR a : array 0..99999 of word[64];', 'bits in variables'],
    ['VAR a : array 0..999999999 of m; MODULE m', 'module instances'],
    [`ISA m0 ${repeat(60, (i) => `MODULE m${i} ISA m${i + 1} ISA m${i + 1} `)} MODULE m60`, 'module instances'],
    [`VAR a : array 0..9999 of m; MODULE m INVAR ${'TRUE & '.repeat(5000)} TRUE`, 'tokens after flattening'],
    ['VAR w : word[4096]; DEFINE square := w * w;', 'gates'],
    ['INVAR 0..999999999 in {1, 2}', 'steps of translation'],
    ['VAR x : 0..99999999999999999999;', 'below 2^53'],
  ])('refuses case %#', (body, limit) => {
    const error = refusal(`MODULE main ${body}`);
    expect(error).toMatchObject({ code: 'limit', line: 1 });
    expect(error.message).toContain(limit);
  });

  it('are all in the manual', () => {
    const manual = readFileSync('docs/smv.md', 'utf8').toLowerCase().replace(/ +/g, ' ');
    for (const [name, most] of Object.entries(LIMITS))
      expect(manual).toContain(`| ${name} | ${most.toLocaleString('en')} |`);
  });
});

it('gives a circuit or an InputError for a damaged file', () => {
  const tokens = `
    MODULE cell ( in1 , top ) VAR v : 0 .. top ; ASSIGN init ( v ) := { 0 , 1 } ;
      next ( v ) := case in1 & v < top : v + 1 ; TRUE : v union 0 .. 1 ; esac ; DEFINE in2 := v mod 2 = 0 ;
    MODULE main CONSTANTS red ; IVAR i : signed word [ 4 ] ; FROZENVAR k : { on , off , 3 } ;
    VAR c : cell ( b , 3 ) ; b : boolean ; a : array 0 .. 1 of word [ 2 ] ; "q" : array 0 .. 1 of cell ( self . b , 1 ) ;
    DEFINE d := a [ c . v ] :: i [ 1 : 0 ] << 1 ; t := [ 1 , 2 ] ; n := toint ( resize ( i , 2 ) ) / t [ 0 ] ;
    ASSIGN a := b ? [ 0ud2_1 , 0b_10 ] : [ ! 0ub2_00 , uwconst ( sizeof ( i ) - 3 , 2 ) ] ;
    INIT k in { on , 3 } INVAR ! b -> count ( b , "q" [ 0 ] . in2 ) > - 1 TRANS next ( b ) = ( n != 0 ) SPEC AG b
    VAR m : array word [ 1 ] of word [ 2 ] ; INIT m = CONSTARRAY ( typeof ( m ) , READ ( a , 0 ) )
    TRANS next ( m ) = WRITE ( a , c . v , m [ 1 ] )
  `
    .trim()
    .split(/\s+/);
  readSmv(tokens.join(' '));
  const isWord = (token: string) => /^[\w"]/.test(token);
  const position = fc.nat(tokens.length - 1);
  const token = fc.oneof(fc.constantFrom(...tokens), fc.string({ unit: 'binary', maxLength: 3 }));
  const edit = fc.record({ at: position, removed: fc.nat(2), added: fc.array(token, { maxLength: 2 }) });
  // Swapping like for like often keeps the syntax, and so reaches the later stages.
  const swap = fc.tuple(position, position).filter(([at, from]) => isWord(tokens[at]) === isWord(tokens[from]));
  const swapped = swap.map(([at, from]) => ({ at, removed: 1, added: [tokens[from]] }));
  const outcomes = new Set<string>();
  const property = fc.property(fc.array(fc.oneof(edit, swapped, swapped), { minLength: 1, maxLength: 2 }), (edits) => {
    const text = edits
      .reduce((list, { at, removed, added }) => list.toSpliced(at, removed, ...added), tokens)
      .join(' ');
    try {
      readSmv(text);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(text, { cause: error });
      expect(error.column).toBeGreaterThan(0);
      outcomes.add(error.code);
    }
  });
  fc.assert(property, { numRuns: 15 * (fc.readConfigureGlobal().numRuns ?? 100) });
  expect([...outcomes]).toEqual(expect.arrayContaining(['read', 'syntax', 'model']));
});
