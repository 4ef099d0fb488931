import fc from 'fast-check';
import { expect, it } from 'vitest';
import { has, isSubset } from '../../../src/base/bitset.js';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { cheapPreorder } from '../../../src/engines/explicit/cheap-preorder.js';
import { decideNdi } from '../../../src/engines/explicit/ndi.js';
import { largestPreorder } from '../../../src/engines/explicit/preorder.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { generateAutomaton } from '../../../src/frontend/generate/index.js';
import { checkOnTable } from '../../../src/proof/checker/tables.js';
import { Successors } from '../../../src/proof/table-steps/successors.js';
import { runs, seeds } from '../../support/answers.js';
import { shortestLeak } from '../../support/definitions.js';

it('on automata with sinks, the cheap preorder is part of the largest, and pruning by it keeps the shortest leak', () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const random = new Random(seed);
      const options = { states: 2 + random.below(9), letters: 2 + random.below(2), density: 1 + random.below(5) / 2 };
      const { table, states } = machineFromObject(generateAutomaton({ ...options, accepting: 0.9, seed: seed >>> 0 }));
      const successors = new Successors(table, new Budget());
      const [cheap, largest] = [cheapPreorder, largestPreorder].map((of) => of(successors, new Budget()));
      const sinks = [...states.keys()].filter((state) => ['stuck', 'accepted'].includes(states[state].name));
      cheap.forEach((followed, state) => {
        expect(isSubset(followed, largest[state])).toBe(true);
        for (const sink of sinks) expect(has(followed, sink)).toBe(has(largest[state], sink));
      });
      const { verdict, leak, evidence } = decideNdi(table, new Budget());
      verdicts.add(verdict);
      expect(leak?.lowActions.length ?? Infinity).toBe(shortestLeak(table, 'ndi'));
      if (evidence) expect(checkOnTable(table, evidence, new Budget())).toEqual(['nds', 'holds']);
    }),
    runs(150),
  );
  expect(verdicts.size).toBe(2);
}, 3_600_000);
