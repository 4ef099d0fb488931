// Threshold implementations with no fresh mask, some with a term missing, against all their runs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { certify, check, CircuitBuilder } from '../../src/index.js';
import { runs } from '../support/answers.js';

const [WIDTH, CYCLES] = [3, 24];
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const at = (share, bit) => WIDTH * (share % 3) + (bit % WIDTH);

/** For each register, the products whose sum it takes. Each is a list of registers. */
const designs = fc
  .record({
    turn: fc.nat(WIDTH - 1),
    products: fc.array(fc.tuple(fc.nat(WIDTH - 1), fc.nat(1)), { minLength: 1, maxLength: 2 }),
    dropped: fc.array(fc.tuple(fc.nat(3 * WIDTH - 1), fc.nat(3)), { maxLength: 1 }),
  })
  .map(({ turn, products, dropped }) => {
    const sums = upTo(3).flatMap((share) => upTo(WIDTH).map((bit) => [[at(share, bit + turn)]]));
    for (const [bit, skip] of products) {
      const [i, j] = [bit + turn + 1, bit + turn + 2 + skip];
      for (const share of upTo(3)) {
        const [x, y] = [share + 1, share + 2];
        sums[at(share, bit)].push([at(x, i), at(x, j)], [at(x, i), at(y, j)], [at(y, i), at(x, j)]);
      }
    }
    for (const [register, term] of dropped) if (sums[register].length > 1) sums[register].splice(term, 1);
    return sums;
  });

/**
 * The shares are loaded in cycle 0, and L probes the sums. A design that `isSplit` stores a sum's first term apart from
 * the rest. Glitches would then always give it away, so L gets them only if it is not.
 */
function built(sums, isSplit) {
  const circuit = new CircuitBuilder();
  let count = 0;
  const named = (word, name = `wire${count++}`) => (circuit.output(name, word), word);
  const load = circuit.input('load');
  const data = upTo(3).map((share) => circuit.input(`d${share}`, WIDTH));
  const parts = sums.map((_, i) => upTo(isSplit ? 2 : 1).map((part) => circuit.register(`r${i}_${part}`, 1, 0)));
  const values = parts.map((own) => own.reduce((a, b) => named(a.xor(b))));
  sums.forEach((terms, i) => {
    const [first, ...others] = terms.map((factors) =>
      factors.map((each) => values[each]).reduce((a, b) => named(a.and(b))),
    );
    const rest = others.reduce((a, b) => named(a.xor(b)), named(first.and(0)));
    const sum = named(first.xor(rest), `sum${i}`);
    parts[i][0].next(load.select(data[Math.floor(i / WIDTH)].bit(i % WIDTH), isSplit ? first : sum));
    parts[i][1]?.next(load.not().and(rest));
  });
  return circuit.build({
    high: { shares: [['d0', 'd1', 'd2']] },
    drive: { load: '$cycle == 0' },
    probes: { order: 1, glitches: !isSplit, in: ['sum*'] },
  });
}

function firstLeak(sums, isSplit) {
  const valueOf = (terms, state) => terms.filter((factors) => factors.every((i) => (state >> i) & 1)).length % 2;
  const step = (state) => sums.reduce((next, terms, i) => next | (valueOf(terms, state) << i), 0);
  const cones = sums.map((terms) => terms.flat().reduce((mask, i) => mask | (1 << i), 0));
  let bySecret = upTo(2 ** WIDTH).map((secret) =>
    upTo(4 ** WIDTH).map((coins) => coins | ((secret ^ (coins >> WIDTH) ^ (coins % 2 ** WIDTH)) << (2 * WIDTH))),
  );
  for (let cycle = 1; cycle < CYCLES; cycle++) {
    const seen = (state, i) => (isSplit ? valueOf(sums[i], state) : state & cones[i]);
    const oddsOn = (i) => bySecret.map((states) => `${states.map((state) => seen(state, i)).sort()}`);
    if (sums.some((_, i) => new Set(oddsOn(i)).size > 1)) return cycle;
    bySecret = bySecret.map((states) => states.map(step));
  }
  return Infinity;
}

test('proofs by uniform sharings agree with enumeration', { timeout: 1200 * runs(100).numRuns }, async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(designs, fc.boolean(), async (sums, isSplit) => {
    const [machine, expected] = [built(sums, isSplit), firstLeak(sums, isSplit)];
    const { results, certificate } = await check(machine, { certificate: true, timeout: 1 });
    const [{ verdict, witness, noLeakUpTo = -1 }] = results;
    expect(noLeakUpTo).toBeLessThan(expected);
    if (verdict === 'unknown') return;
    expect((await certify(machine, certificate)).valid).toBe(true);
    if (expected < Infinity) expect([verdict, witness?.time >= expected]).toEqual(['violated', true]);
    const sharing = certificate.proofs[0].evidence.sharings?.at(-1);
    outcomes.add(sharing ? (sharing.split.length > 0 ? 'by split shares' : 'by whole shares') : verdict);
  });
  await fc.assert(property, { ...runs(40), endOnFailure: true });
  expect([...outcomes]).toEqual(expect.arrayContaining(['by whole shares', 'by split shares', 'violated']));
});
