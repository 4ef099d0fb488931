import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Numbering, range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { decideRes } from '../../../src/engines/explicit/res.js';
import { decideByRefinement } from '../../../src/engines/symbolic/refinement.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { generateRing } from '../../../src/frontend/generate/index.js';
import { blindTable } from '../../../src/model/machine.js';
import { checkOnTable } from '../../../src/proof/checker/tables.js';
import { bisimilarClasses } from '../../../src/proof/table-steps/partition.js';
import { runs, seeds } from '../../support/answers.js';
import { edgesOf, largestUnwinding } from '../../support/definitions.js';

/** Steps that mostly go a little forward, and rare observations, so that classes split late and in many ways. */
function slowTable(seed) {
  const random = new Random(seed);
  const size = 2 + random.below(30);
  const rarely = () => Number(random.below(12) === 0);
  const targets = (from) => range(1 + random.below(3)).map(() => (from + 1 + random.below(rarely() ? size : 2)) % size);
  const transitions = range(size).flatMap((from) => [
    { from, to: targets(from) },
    ...['H', 'L'].flatMap((agent) => (rarely() ? { from, [agent]: 1, to: targets(from) } : [])),
  ]);
  const states = Object.fromEntries(range(size).map((state) => [state, { H: rarely(), L: rarely() }]));
  return machineFromObject({ actions: { H: [0, 1], L: [0, 1] }, initial: 0, states, transitions }).table;
}

function classesByRounds(table) {
  let classes = range(table.stateCount).map(() => 0);
  const cellOf = (state, high, low) =>
    [...new Set(edgesOf(table, state, high, low).map((edge) => `${classes[edge.to]} ${edge.low} ${edge.high}`))].sort();
  for (let round = 0; round < table.stateCount; round++) {
    const numbers = new Numbering();
    classes = classes.map((_, state) =>
      numbers.numberOf(JSON.stringify(range(4).map((i) => cellOf(state, i >> 1, i & 1)))),
    );
  }
  return classes;
}

it('splitting by the smaller half gives the classes and verdicts of the plain definitions', () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const table = slowTable(seed);
      const expected = classesByRounds(table);
      expect([...bisimilarClasses(table, new Budget())]).toEqual(expected);
      const verdict = largestUnwinding(table)[0][0] ? 'holds' : 'violated';
      verdicts.add(verdict);
      for (const decide of [decideRes, decideByRefinement]) {
        const { evidence } = decide(blindTable(table), new Budget());
        expect(checkOnTable(table, evidence, new Budget())).toEqual(['res', verdict]);
      }
    }),
    runs(100),
  );
  expect(verdicts.size).toBe(2);
}, 3_600_000);

class CountingBudget extends Budget {
  work = 0;

  spend(work) {
    this.work += work;
  }
}

it('the work grows with m log n on a ring that one state has a step to every part of', () => {
  const workFor = (size) => {
    const ring = generateRing({ states: size });
    const hub = { from: 'hub', to: Object.keys(ring.states) };
    const states = { ...ring.states, hub: { H: '0', L: '0' } };
    const { table } = machineFromObject({ ...ring, initial: 'hub', states, transitions: [...ring.transitions, hub] });
    const budget = new CountingBudget();
    expect(decideRes(table, budget).verdict).toBe('holds');
    expect(new Set(bisimilarClasses(table, budget)).size).toBe((7 * size) / 8 + 1);
    return budget.work;
  };
  expect(workFor(4096) / workFor(512)).toBeLessThan(8 * 1.5);
});

it('a round that parts states with the same steps is rejected', () => {
  const { table } = machineFromObject(generateRing({ states: 8 }));
  // States 1 and 2 are the two ways of the fork.
  const check = (rounds) => () => checkOnTable(table, { kind: 'refinement', rounds }, new Budget());
  expect(check([[1, 1]])).toThrow('separates states that have the same steps');
  expect(check([[7, 1, 7, 1]])).toThrow('joins states');
  expect(check([[7, 1]])).toThrow("H's action matters in no state");
});
