import fc from 'fast-check';
import { expect, it } from 'vitest';
import { range } from '../../../src/base/lists.js';
import { coversOf, VARIABLES } from '../../../src/solvers/sat/truth.js';
import { runs, seeds } from '../../support/answers.js';

const rowsOf = (term) =>
  range(10).reduce((rows, bit) => ((term >> bit) & 1 ? rows & (VARIABLES[bit >> 1] ^ -(bit & 1)) : rows), -1);
const sumOf = (terms) => terms.reduce((rows, term) => rows | rowsOf(term), 0);

it('covers a function and its negation exactly, with no term to spare', () => {
  fc.assert(
    fc.property(fc.oneof(seeds, fc.constantFrom(0, -1)), (truth) => {
      expect(coversOf(truth).map(sumOf)).toEqual([~truth, truth]);
      for (const terms of coversOf(truth)) {
        for (const term of terms) expect(sumOf(terms.filter((other) => other !== term))).not.toBe(sumOf(terms));
      }
    }),
    runs(100),
  );
});
