import { describe, expect, it } from 'vitest';
import { refusal } from './explore.js';

const HEAD =
  'MODULE main VAR b : boolean; x : 0..3; w : word[4]; e : {on, off}; a : array 0..1 of boolean; IVAR i : boolean;\n';

/** Each text is the second line of a model, with `»` before the place of the error. */
function refuses(code: string, cases: [string, string][]) {
  it.each(cases)('%s', (line, message) => {
    const excerpt = line.replace('»', '');
    const error = refusal(HEAD + excerpt);
    expect(error.message).toContain(message);
    expect(error).toMatchObject({ code, file: 'm.smv', line: 2, column: line.indexOf('»') + 1, excerpt });
  });
}

describe('bad syntax', () =>
  refuses('syntax', [
    ['VAR y : boolean »z : boolean;', 'Expected ";", but found "z"'],
    ['VAR y : »;', 'a type'],
    ['VAR »case : boolean;', 'a name'],
    ['INVAR b & »', 'the end of the file'],
    ['INVAR (b »INIT b', '")"'],
    ['INVAR case b : b; »INIT b', '"esac"'],
    ['INVAR b »b', 'a section'],
    ['INVAR »init(b)', 'only on the left'],
    ['INVAR w = »0ub4_12', 'not a number'],
    ['INVAR w = »0ud_12', 'needs a width'],
    ['»/-- never closed', 'never closed'],
    ['SPEC AG b »TRNS next(b)', 'a new section'],
    ['SPEC AG b; ASIGN next(b) »:= b;', 'a new section'],
  ]));

describe('bad models', () =>
  refuses('model', [
    ['INVAR e = »oft', '"oft" is not declared. Did you mean "off"?'],
    ['INVAR »x-1 = 0', 'spaces around a minus'],
    ['VAR »x : boolean;', '"x" is declared twice'],
    ['VAR »a[0] : boolean;', 'not a new name'],
    ['VAR on : boolean; INVAR »on', 'ambiguous'],
    ['VAR y : »bool;', 'Did you mean "boolean"?'],
    ['VAR y : »3..2;', 'is empty'],
    ['VAR y : 0..»x;', 'constant integer'],
    ['VAR y : 0..1 »/ 0;', 'constant integer'],
    ['VAR y : word[»0];', 'width of 1 or more'],
    ['VAR y : »{TRUE, maybe};', 'cannot be part'],
    ['VAR y : »main;', 'contains itself'],
    ['VAR y : »m(b); MODULE m', 'has 0 parameters, and is given 1'],
    ['VAR y : m; INVAR »y MODULE m', 'not a value'],
    ['IVAR »y : m; MODULE m', 'under VAR'],
    ['MODULE »main', 'declared twice'],
    ['INVAR »a.c', 'not a module instance'],
    ['DEFINE p := q; q := !»p;', 'in terms of itself'],
    ['ASSIGN »next(x) := next(x);', 'next(x) depends on itself'],
    ['ASSIGN »b := a[0]; a[0] := !b;', 'b depends on itself'],
    ['ASSIGN »init(b) := {a[0], TRUE}; init(a[0]) := b;', 'init(b) depends on itself'],
    ['ASSIGN next(x) := 0; »next(x) := 1;', 'assigned twice'],
    ['ASSIGN init(x) := 0; »x := 1;', 'assigned twice'],
    ['ASSIGN a := [b, b]; »a[1] := b;', 'assigned twice'],
    ['ASSIGN »next(a[x]) := b;', 'index is constant'],
    ['ASSIGN »next(i) := b;', 'IVAR "i" cannot be assigned'],
    ['FROZENVAR k : boolean; ASSIGN »next(k) := b;', 'only with init()'],
    ['DEFINE d := !b; ASSIGN »d := b;', 'Only a variable'],
    ['ASSIGN init(b) := »i;', 'IVAR "i" cannot be used'],
    ['DEFINE d := !»i; ASSIGN b := d;', 'IVAR "i" cannot be used'],
    ['INVAR b | »i', 'IVAR "i" cannot be used in INVAR'],
    ['INIT b | »next(b)', 'next() cannot be used in INIT'],
    ['TRANS »next(i)', 'no next value'],
    ['TRANS »next(next(b))', 'nested'],
    ['ASSIGN »init(b) := 0;', '"b" is boolean, but is assigned integer'],
    ['ASSIGN »init(x) := on;', 'is assigned symbolic'],
    ['ASSIGN »a := [b, b, b];', 'array 0..2 of boolean'],
    ['INVAR case »1 : b; esac', 'Write TRUE and FALSE'],
    ['INVAR b ? b : »x', 'the values before it are boolean'],
    ['INVAR »x', 'INVAR must be boolean'],
    ['INVAR w »+ 1 = w', 'unsigned word[4] and integer'],
    ['INVAR w »= 0sd4_1', 'unsigned word[4] and signed word[4]'],
    ['INVAR x »= {1, 2}', 'Use "in"'],
    ['INVAR bool(»w[3])', 'w[3:3]'],
    ['INVAR bool(»w[4:4])', 'not a slice'],
    ['INVAR w = »0ud4_16', 'does not fit'],
    ['INVAR a = »WRITE(a, 0, x)', '"WRITE" cannot be applied'],
    ['INVAR a = CONSTARRAY(typeof(»b), b)', 'array variable'],
    ['INVAR »max(x) = 0', 'takes 2 arguments'],
    ['INIT x »= 7', 'no initial state'],
  ]));

describe('what is not supported', () =>
  refuses('unsupported', [
    ['VAR p : »process m; MODULE m', '"process"'],
    ['VAR y : »integer;', '"integer"'],
    ['VAR y : »real;', '"real"'],
    ['VAR y : »clock;', '"clock"'],
    ['VAR y : »array integer of word[2];', '"array integer"'],
    ['INVAR x < »1.5', 'Real numbers'],
    ['INVAR »pow(x, 2)', '"pow"'],
    ['INVAR »toString(a)', '"toString"'],
    ['INVAR w »<<< 1 = w', '"<<<"'],
    ['»MDEFINE m := b;', 'MDEFINE'],
    ['»#include "other.smv"', 'Preprocessor'],
    ['SPEC AG b »#include "other.smv"', 'Preprocessor'],
  ]));

it('needs a MODULE main', () => {
  expect(refusal('MODULE other').message).toBe('There is no MODULE main.');
  expect(refusal('')).toMatchObject({ code: 'syntax', line: 1, column: 1 });
});

it.each(['\n', '\r\n', '\r'])('counts lines that end in %j', (end) => {
  expect(refusal(['MODULE main', '', '\tVAR ?', ''].join(end))).toMatchObject({
    line: 3,
    column: 6,
    excerpt: '\tVAR ?',
  });
});
