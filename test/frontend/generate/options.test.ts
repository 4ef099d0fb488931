import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { randomAutomaton } from '../../../src/frontend/generate/automaton.js';
import { randomGame } from '../../../src/frontend/generate/game.js';
import { generateAutomaton, generatePeek } from '../../../src/frontend/generate/index.js';
import { shortestWin } from './solve.js';

describe.each([generateAutomaton, generatePeek])('%o', (generate) => {
  test('gives one machine for one seed, and another for the next', () => {
    expect(generate({ seed: 7 })).toEqual(generate({ seed: 7 }));
    expect(generate({ seed: 7 }).transitions).not.toEqual(generate({ seed: 8 }).transitions);
    expect(generate({ seed: undefined })).toEqual(generate());
  });

  test.each([{ seed: -1 }, { seed: 1.5 }, { seed: '1' }, { seed: 2 ** 32 }, { sed: 1 }, null, 3])(
    'refuses %j',
    (bad) => {
      expect(() => generate(bad as never)).toThrow(InputError);
    },
  );
});

test.each([{ states: 0 }, { letters: 0 }, { density: NaN }, { accepting: 2 }, { states: 1e6, letters: 1e6 }])(
  'refuses the automaton %j',
  (bad) => expect(() => generateAutomaton(bad)).toThrow(InputError),
);

test.each([{ plates: 1 }, { plates: 1e9 }, { holes: 0 }])('refuses the game %j', (bad) => {
  expect(() => generatePeek(bad)).toThrow(InputError);
});

test('an automaton has the transitions and accepting states asked for', () => {
  const automaton = randomAutomaton(new Random(1), { states: 50, letters: 3, density: 1.8, accepting: 0.3 });
  expect(automaton.accepting.filter(Boolean)).toHaveLength(15);
  for (const letter of range(3))
    expect(automaton.successors.flatMap((row) => [...new Set(row[letter])])).toHaveLength(90);
  const complete = randomAutomaton(new Random(1), { states: 2, letters: 1, density: 9, accepting: 1 });
  expect(complete.successors.flat(2)).toHaveLength(4);
});

test.each([4, 6, 9])('games of %i plates are a mix of lost ones and wins that take several moves', (plates) => {
  const holes = Number(/holes (\d+)/.exec(generatePeek({ plates }).description ?? '')?.[1]);
  const outcomes = range(40).map((seed) => shortestWin(randomGame(new Random(seed), { plates, holes })));
  const wins = outcomes.filter((moves) => moves !== undefined);
  expect(wins.length).toBeGreaterThanOrEqual(8);
  expect(wins.length).toBeLessThanOrEqual(32);
  expect(Math.min(...wins)).toBeGreaterThanOrEqual(plates / 2);
});
