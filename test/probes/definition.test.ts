// Compares verdicts on random netlists with enumeration, and has every certificate checked.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { certify, check, parse } from '../../src/index.js';
import { runs } from '../support/answers.js';
import { built, firstLeak, netlists, policyOf, verilogOf } from './netlists.js';

const CYCLES = { 1: 3, 2: 2 };

/** Up to `cycles` the enumeration is exact. A leak that it cannot see must still be certified. */
async function agreedOutcome(netlist, machine, isBounded, options = {}) {
  const cycles = CYCLES[netlist.order];
  const expected = firstLeak(netlist, cycles);
  const { results, certificate } = await check(machine, { certificate: true, timeout: 1, ...options });
  const [{ verdict, witness, noLeakUpTo = -1 }] = results;
  expect(noLeakUpTo).toBeLessThan(expected);
  if (verdict === 'unknown') return verdict;
  expect((await certify(machine, certificate)).results).toEqual([{ property: 'pni', verdict, valid: true }]);
  if (expected < Infinity) expect([verdict, witness?.time >= expected]).toEqual(['violated', true]);
  if (witness?.shortest) expect(witness.time < cycles ? witness.time : Infinity).toBe(expected);
  if (expected === Infinity && isBounded && netlist.extra !== 'observed') expect(verdict).toBe('holds');
  return verdict;
}

async function outcomesOf(order, count, attempt) {
  const outcomes = new Set();
  const property = fc.asyncProperty(netlists(order), fc.boolean(), async (netlist, isBounded) => {
    outcomes.add(await attempt(netlist, isBounded ? CYCLES[order] : undefined));
  });
  await fc.assert(property, { ...runs(count), endOnFailure: true });
  return [...outcomes];
}

const BOTH = expect.arrayContaining(['holds', 'violated']);
const LONG = { timeout: 1200 * runs(100).numRuns };

test.each([
  [1, 40],
  [2, 20],
])('the rules and counting agree with enumeration at order %i', LONG, async (order, count) => {
  const attempt = (netlist, cycles) => agreedOutcome(netlist, built(netlist, cycles), cycles);
  expect(await outcomesOf(order, count, attempt)).toEqual(BOTH);
});

test('so do the ordinary engines, when they get all the probes', LONG, async () => {
  const attempt = (netlist, cycles) => agreedOutcome(netlist, built(netlist, cycles), cycles, { engine: 'explicit' });
  const outcomes = [...(await outcomesOf(1, 6, attempt)), ...(await outcomesOf(2, 2, attempt))];
  expect(outcomes).not.toEqual(['unknown', 'unknown']);
});

test('Verilog has the wires that it writes', LONG, async () => {
  const outcomes = await outcomesOf(1, 4, async (netlist, cycles) => {
    const machine = await parse(verilogOf(netlist), { format: 'verilog', policy: policyOf(netlist, cycles) });
    return agreedOutcome(netlist, machine, cycles);
  });
  expect(outcomes).not.toEqual(['unknown']);
});
