import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { explainVacuity } from '../../../src/report/explain/vacuity.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { unfold } from '../../../src/model/table/unfold.js';
import { build, randomCircuit, timeBomb } from './circuits.js';

it('calls observations constant only if they are, and nearly always if they are', () => {
  let [constant, found] = [0, 0];
  fc.assert(
    fc.property(fc.integer(), fc.boolean(), (seed, chance) => {
      const model = randomCircuit(seed, chance);
      const seen = unfold(model.system, new Budget()).table.lowObservations;
      const sentence = explainVacuity(model);
      constant += Number(seen.length === 1);
      if (sentence === undefined) return;
      found++;
      expect(seen).toHaveLength(1);
      expect(sentence).toContain(`out = ${Number(seen[0][0]) + 2 * Number(seen[0][1])} in every cycle`);
    }),
    { numRuns: 500 },
  );
  expect(constant).toBeGreaterThan(10);
  expect(found).toBeGreaterThan(0.8 * constant);
});

it('sees that two copies of a register always agree', () => {
  const model = build({ high: { key: 64 }, registers: { main: 64, shadow: 64 } }, (aig, { key, main, shadow }) => ({
    next: {
      main: main.map((bit, i) => aig.xor(bit, key[i])),
      shadow: shadow.map((bit, i) => aig.ite(key[i], bit ^ 1, bit)),
    },
    lowSees: { fault: [aig.any(main.map((bit, i) => aig.xor(bit, shadow[i])))] },
  }));
  expect(explainVacuity(model)).toBe("L's observations never change: fault = 0 in every cycle.");
});

it('is not fooled by a change that simulation never meets', () => {
  expect(explainVacuity(timeBomb(1, 40))).toBeUndefined();
  const lock = build({ high: { key: 64 }, registers: { open: 1 } }, (aig, { key, open }) => ({
    next: { open: [aig.all(key)] },
    lowSees: { open },
  }));
  expect(explainVacuity(lock)).toBeUndefined();
});

it('covers every start value, and only those that the model allows', () => {
  const explain = (constraint: string) => {
    const source = `MODULE main
      FROZENVAR key : unsigned word[48]; magic : boolean;
      INIT (magic <-> key = 0uh48_123456789abc) & ${constraint}`;
    return explainVacuity(bind(readSmv(source), { high: { initial: ['key'] }, low: { observes: ['magic'] } }));
  };
  expect(explain('TRUE')).toBeUndefined();
  expect(explain('key < 0uh48_100000000000')).toContain('magic = false in every cycle');
});

it('names the ties that cut H off', () => {
  const model = { ...timeBomb(1, 2), cutOffByTies: true, policy: { tie: { debug: 0 } } };
  expect(explainVacuity(model)).toMatch(/^The policy's ties \(debug = 0\) cut H off .* does run in this mode/);
});

it('looks only at the reachable states of a table', () => {
  const machine = (to: string) =>
    machineFromObject({
      actions: { H: [0, 1], L: [0] },
      initial: 'a',
      states: { a: { H: 0, L: 'dark' }, b: { H: 0, L: 'lit' } },
      transitions: [
        { from: 'a', to },
        { from: 'b', to },
      ],
    });
  expect(explainVacuity(machine('a'))).toContain('"dark" in every reachable state');
  expect(explainVacuity(machine('b'))).toBeUndefined();
});
