// The BDD layer against truth tables. `withManager` fails if a reference is left, so each test also checks that.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget, MIB, now } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { fromDiagram, toDiagram } from '../../../src/solvers/bdd/diagram.js';
import { withManager } from '../../../src/solvers/bdd/manager.js';
import { count, fromRows, members } from '../../../src/solvers/bdd/sets.js';

const VARIABLES = range(5);
const ROWS = range(32);
const bit = (row, variable) => ((row >> variable) & 1) === 1;
const tables = fc.array(fc.boolean(), { minLength: 32, maxLength: 32 });
const tableOf = (f) => ROWS.map((row) => f.evaluate((variable) => bit(row, variable)));

/** Runs a test with a way to turn truth tables into BDDs. */
const withFunctions = (test) =>
  withManager(new Budget(), (manager) => {
    manager.addVariables(VARIABLES.length);
    const of = (table) => manager.any(ROWS.filter((row) => table[row]).map((row) => manager.number(VARIABLES, row)));
    test(of, manager);
  });

/** x0 = y0 and x1 = y1 and so on, with all x above all y: its size is exponential until the variables are sifted. */
function badlyOrdered(manager, width) {
  const [xs, ys] = [manager.addVariables(width), manager.addVariables(width)];
  const equal = manager.constant(true);
  xs.forEach((x, i) => equal.update((f) => f.and(manager.variable(x).iff(manager.variable(ys[i])))));
  return equal;
}

describe('operations', () => {
  it('the connectives and comparisons agree with truth tables', () => {
    fc.assert(
      fc.property(tables, tables, tables, (a, b, c) =>
        withFunctions((of) => {
          const [f, g, h] = [a, b, c].map(of);
          expect(tableOf(f.not())).toEqual(a.map((x) => !x));
          expect(tableOf(f.and(g))).toEqual(ROWS.map((i) => a[i] && b[i]));
          expect(tableOf(f.andNot(g))).toEqual(ROWS.map((i) => a[i] && !b[i]));
          expect(tableOf(f.or(g))).toEqual(ROWS.map((i) => a[i] || b[i]));
          expect(tableOf(f.xor(g))).toEqual(ROWS.map((i) => a[i] !== b[i]));
          expect(tableOf(f.iff(g))).toEqual(ROWS.map((i) => a[i] === b[i]));
          expect(tableOf(f.ite(g, h))).toEqual(ROWS.map((i) => (a[i] ? b[i] : c[i])));
          expect(f.and(g).implies(h)).toBe(ROWS.every((i) => !(a[i] && b[i]) || c[i]));
          expect(f.and(g).intersects(h)).toBe(ROWS.some((i) => a[i] && b[i] && c[i]));
          expect(f.simplify(g).and(g).equals(f.and(g))).toBe(true);
        }),
      ),
    );
  });

  it('quantifiers and cofactors agree with truth tables', () => {
    fc.assert(
      fc.property(tables, tables, fc.nat(31), fc.nat(31), (a, b, mask, values) =>
        withFunctions((of, manager) => {
          const chosen = VARIABLES.filter((variable) => bit(mask, variable));
          const cube = manager.cube(chosen);
          const variants = (row) => ROWS.filter((other) => (other & ~mask) === (row & ~mask));
          expect(tableOf(of(a).exists(cube))).toEqual(ROWS.map((row) => variants(row).some((i) => a[i])));
          expect(tableOf(of(a).forAll(cube))).toEqual(ROWS.map((row) => variants(row).every((i) => a[i])));
          expect(tableOf(of(a).andExists(of(b), cube))).toEqual(
            ROWS.map((row) => variants(row).some((i) => a[i] && b[i])),
          );
          const given = of(a).given(manager.cube(chosen, (i) => bit(values, chosen[i])));
          expect(tableOf(given)).toEqual(ROWS.map((row) => a[(row & ~mask) | (values & mask)]));
          expect(given.support().filter((variable) => chosen.includes(variable))).toEqual([]);
        }),
      ),
    );
  });

  it('composition and renaming are simultaneous', () => {
    const permutations = fc.shuffledSubarray(VARIABLES, { minLength: 5 });
    fc.assert(
      fc.property(tables, tables, tables, permutations, (a, b, c, to) =>
        withFunctions((of) => {
          const composed = ROWS.map((row) => a[(row & ~0b101) | Number(b[row]) | (Number(c[row]) << 2)]);
          expect(tableOf(of(a).compose([0, 2], [of(b), of(c)]))).toEqual(composed);
          const renamed = ROWS.map(
            (row) => a[to.reduce((sum, variable, i) => sum | (Number(bit(row, variable)) << i), 0)],
          );
          expect(tableOf(of(a).rename(VARIABLES, to))).toEqual(renamed);
        }),
      ),
    );
  });

  it('sets are built, listed, counted, sampled and saved exactly', () => {
    fc.assert(
      fc.property(tables, (a) =>
        withFunctions((of, manager) => {
          const rows = ROWS.filter((row) => a[row]);
          const f = fromRows(manager, [{ variables: VARIABLES, values: rows }], rows.length);
          expect(f.equals(of(a))).toBe(true);
          expect(members(f, VARIABLES).sort((x, y) => x - y)).toEqual(rows);
          expect(count(f, 200)).toBe(BigInt(rows.length) << 195n);
          expect(fromDiagram(manager, toDiagram([f, f.not()]), (variable) => variable).map(tableOf)).toEqual([
            a,
            a.map((x) => !x),
          ]);
          if (rows.length > 0) expect(f.evaluate((variable) => f.example().has(variable))).toBe(true);
        }),
      ),
    );
  });

  it('blocks are numbered by signature, from the all-zero state on', () => {
    fc.assert(
      fc.property(tables, (a) =>
        withFunctions((of, manager) => {
          const block = manager.addVariables(3);
          const { blocks, count } = of(a).numberBlocks(3, block);
          const signature = (state) =>
            range(4)
              .map((rest) => Number(a[state | (rest << 3)]))
              .join('');
          const numbers = range(8).map((state) => members(blocks.given(manager.number([0, 1, 2], state)), block)[0]);
          const pairs = new Set(range(8).map((state) => `${signature(state)} ${numbers[state]}`));
          expect(pairs.size).toBe(new Set(numbers).size);
          expect(pairs.size).toBe(new Set(range(8).map(signature)).size);
          expect(count).toBe(
            new Set(
              range(8)
                .map(signature)
                .filter((each) => each !== '0000'),
            ).size,
          );
          expect(numbers[0]).toBe(signature(0) === '0000' ? undefined : 0);
        }),
      ),
    );
  });
});

describe('variables', () => {
  it('sifting shrinks a bad order, keeps functions, and keeps groups together', () => {
    withManager(new Budget(), (manager) => {
      const leaders = manager.addVariables(3);
      const followers = manager.addVariablesBeside(leaders);
      const same = manager.all(leaders.map((x, i) => manager.variable(x).iff(manager.variable(followers[i]))));
      manager.reorderFrom(500);
      const equal = badlyOrdered(manager, 24);
      expect(equal.size).toBeLessThan(5000);
      expect(count(equal.and(same), 54)).toBe(1n << 27n);
      const later = manager.addVariablesBeside([...followers, ...leaders]);
      const offsets = (variables) =>
        variables.map((variable, i) => manager.level(variable) - manager.level(leaders[i % 3]));
      expect(offsets([...followers, ...later])).toEqual([1, 1, 1, 2, 2, 2, 3, 3, 3]);
      expect(count(equal.and(same), 60)).toBe(1n << 33n);
    });
  });

  it('more variables than CUDD can index are a limit', () => {
    expect(() => withManager(new Budget(), (manager) => manager.addVariables(70_000))).toThrow(/only 65534 variables/);
  });
});

describe('ownership', () => {
  it('a scope frees what it does not return', () => {
    withFunctions((of, manager) => {
      let lost;
      const { kept } = manager.scope(() => {
        lost = manager.variable(0).and(manager.variable(1));
        return { kept: [lost.or(manager.variable(2))] };
      });
      expect(count(kept[0], 3)).toBe(5n);
      expect(() => lost.not()).toThrow('used after it was released');
    });
  });

  it('more references than CUDD can count are no leak', () => {
    const popular = (of, manager) => range(70_000).map(() => manager.variable(0).and(manager.variable(1)));
    expect(() => withFunctions(popular)).not.toThrow();
  });

  it('a reference that is never released is noticed', () => {
    const leak = (of, manager) => manager.cudd.ref(manager.variable(0).and(manager.variable(1)).pointer);
    expect(() => withFunctions(leak)).toThrow('never released');
  });
});

describe('limits', () => {
  it.each([
    ['memory', () => ({ deadline: Infinity, bytes: 16 * MIB })],
    ['timeout', () => ({ deadline: now() + 50, bytes: 4096 * MIB })],
  ])('%s stops CUDD inside an operation, and the next manager is sound', (reason, limits) => {
    expect(() => withManager(new Budget(limits()), (manager) => badlyOrdered(manager, 40).size)).toThrow(
      `limit reached: ${reason}`,
    );
    expect(withManager(new Budget(), (manager) => count(badlyOrdered(manager, 8), 16))).toBe(256n);
  });
});
