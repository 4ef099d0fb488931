import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { not } from '../../../src/model/circuit/aig.js';
import { miter } from '../../../src/model/circuit/miter.js';
import { Runs } from '../../../src/model/circuit/runs.js';
import { litsOf } from '../../../src/model/circuit/step.js';
import { constantWord, equal } from '../../../src/model/circuit/words.js';
import { systemOf } from '../../engines/two-copies/systems.js';

/** L's inputs in each step that a lane took, of 20 steps in 32 lanes. */
function actionsIn(system) {
  const runs = new Runs(miter(system), new Budget());
  const stimulus = runs.restart(1);
  return range(20).flatMap(() => {
    runs.advance(stimulus.next());
    return range(32).flatMap((lane) => ((runs.moved >> lane) & 1 ? [runs.read(litsOf(runs.system.low), lane)] : []));
  });
}

it('spells each of many legal words, which chance alone would never find', () => {
  const legal = range(24).map((i) => constantWord(BigInt(0x9e3779b1 * (i + 1)), 32));
  const actions = actionsIn(
    systemOf({ low: { word: 32 } }, (aig, { word }) => ({
      seen: [],
      assumptions: [aig.any(legal.map((value) => equal(aig, word, value)))],
    })),
  );
  expect(actions).toHaveLength(20 * 32);
  expect(new Set(actions)).toEqual(new Set(legal.map((bits) => bits.join(''))));
});

it("makes both copies' secrets agree with a claim of L's, bit by bit", () => {
  const actions = actionsIn(
    systemOf({ high: { key: 32 }, low: { claim: 32 } }, (aig, { key, claim }) => ({
      seen: [],
      assumptions: key.map((bit, i) => aig.iff(bit, claim[i])),
    })),
  );
  expect(actions.length).toBeGreaterThan(10 * 32);
});

it('takes no step from a state that breaks an assumption', () => {
  const actions = actionsIn(
    systemOf({ low: { tick: 1 }, registers: { late: 2 } }, (_, { late }) => ({
      next: { late: [1, late[0]] },
      seen: [],
      assumptions: [not(late[1])],
    })),
  );
  expect(actions).toHaveLength(2 * 32);
});
