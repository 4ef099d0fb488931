// Each rule on random sums of products, against a table of all their values.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { rebased } from '../../src/proof/probes/basis.js';
import { eliminate, linearise } from '../../src/proof/probes/elimination.js';
import { Enumerator } from '../../src/proof/probes/enumeration.js';
import { COIN, PUBLIC, SECRET, Terms } from '../../src/proof/probes/terms.js';
import { runs } from '../support/answers.js';

const ROLES = [COIN, COIN, COIN, COIN, COIN, SECRET, SECRET, PUBLIC];
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const picks = fc.array(fc.nat(100), { minLength: 1, maxLength: 4 });

const cases = fc
  .record({
    products: fc.array(fc.tuple(picks, picks, fc.nat(1)), { maxLength: 4 }),
    shown: fc.array(picks, { minLength: 1, maxLength: 4 }),
  })
  .map(({ products, shown }) => {
    const terms = new Terms();
    const lits = ROLES.map((role) => terms.variableWith(role));
    const sum = (list) => terms.sum(list.map((at) => lits.at(-1 - (at % lits.length))));
    for (const [a, b, sign] of products) lits.push(terms.and(sum(a) ^ sign, sum(b)));
    return { terms, rows: shown.map((list) => terms.rowOf(sum(list))) };
  });

function factsOf(terms, rows) {
  const valueOf = (node, values) => {
    if (terms.isVariable(node)) return (values >> (node - 1)) & 1;
    const operands = terms.operands[node].map((lit) => valueOf(lit >> 1, values) ^ (lit & 1));
    return operands.reduce((a, b) => (terms.isSum(node) ? a ^ b : a & b));
  };
  const viewOf = (values) => rows.map((row) => row.reduce((sum, node) => sum ^ valueOf(node, values), 0)).join('');
  const views = upTo(2).map((known) =>
    upTo(4).map((secret) => upTo(32).map((coins) => viewOf(coins | (secret << 5) | (known << 7)))),
  );
  const isFlat = (list) => list.every((view) => list.filter((each) => each === view).length === 32 >> rows.length);
  return {
    isIndependent: views.every((bySecret) => new Set(bySecret.map((list) => `${list.sort()}`)).size === 1),
    isUniform: views.flat().every(isFlat),
  };
}

const forAll = (holds) => fc.assert(fc.property(cases, holds), runs(200));

test.each(Object.entries({ eliminate, rebased }))('%s loses nothing', (_, rule) =>
  forAll(({ terms, rows }) => {
    expect(factsOf(terms, rule(terms, rows))).toEqual(factsOf(terms, rows));
  }),
);

test('linearise leaves no secret only if the rows show none', () =>
  forAll(({ terms, rows }) => {
    expect((terms.rolesIn(linearise(terms, rows)) & SECRET) !== 0 || factsOf(terms, rows).isIndependent).toBe(true);
  }));

test('enumeration is exact', () =>
  forAll(({ terms, rows }) => {
    const enumerator = new Enumerator(terms, new Budget());
    const facts = factsOf(terms, rows);
    expect(enumerator.difference(rows, 24) === 'none').toBe(facts.isIndependent);
    expect({ isIndependent: enumerator.isIndependent(rows, 24), isUniform: enumerator.isUniform(rows, 24) }).toEqual(
      facts,
    );
  }));
