import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Aig, FALSE, nodeOf, not, TRUE } from '../../../src/model/circuit/aig.js';

it('makes one gate for each pair of operands, however its tables grow', () => {
  const picks = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { minLength: 600, maxLength: 1000 });
  fc.assert(
    fc.property(picks, (pairs) => {
      const aig = new Aig();
      for (let i = 0; i < 8; i++) aig.variable();
      const gates = new Map<string, number>();
      const wrong = [...pairs, ...pairs].filter(([x, y, isEarly]) => {
        const [a, b] = [x, y].map((n) => n % (isEarly ? 18 : 2 * aig.size)).sort((p, q) => p - q);
        if (a === FALSE || a === TRUE || a === b || a === not(b)) return false;
        const expected = gates.get(`${a} ${b}`) ?? 2 * aig.size;
        gates.set(`${a} ${b}`, expected);
        return aig.and(b, a) !== expected || aig.left[nodeOf(expected)] !== a || aig.right[nodeOf(expected)] !== b;
      });
      expect(wrong).toEqual([]);
    }),
    { numRuns: 20 },
  );
});
