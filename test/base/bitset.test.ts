import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  BitsetBuilder,
  bitsetOf,
  countOf,
  difference,
  has,
  isSubset,
  membersOf,
  sketchOf,
} from '../../src/base/bitset.js';

const sorted = (members) => [...new Set(members)].sort((a, b) => a - b);
const lists = fc.array(fc.oneof(fc.nat(70), fc.nat(3000)));

it('bitsets agree with lists of members', () => {
  fc.assert(
    fc.property(lists, lists, (a, b) => {
      const [x, y] = [a, b].map((members) => bitsetOf(sorted(members)));
      const builder = new BitsetBuilder(3001);
      a.forEach((member) => builder.add(member));
      builder.addAll(y);
      const union = builder.take();
      expect(union).toEqual(bitsetOf(sorted([...a, ...b])));
      expect(builder.take()).toEqual([]);
      expect(membersOf(difference(x, y))).toEqual(sorted(a.filter((member) => !b.includes(member))));
      expect(isSubset(x, y)).toBe(a.every((member) => b.includes(member)));
      expect(isSubset(x, union)).toBe(true);
      expect(sketchOf(x) & ~sketchOf(union)).toBe(0);
      expect(countOf(x)).toBe(new Set(a).size);
      expect(b.map((member) => has(x, member))).toEqual(b.map((member) => a.includes(member)));
    }),
  );
});
