import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { generateRing } from '../../../src/frontend/generate/index.js';
import { classOf, truthOf } from '../../support/definitions.js';

test.each([4, 5, 11, 12, 20])('a ring of %i states has all three properties, and a leaky one none', (states) => {
  const [sound, leaky] = [false, true].map((leaky) => machineFromObject(generateRing({ states, leaky })).table);
  expect([sound.stateCount, leaky.stateCount]).toEqual([states, states]);
  expect([sound, leaky].map((table) => classOf(truthOf(table)))).toEqual(['res', 'none']);
});

test.each([{ states: 3 }, { states: 2e6 }, { leaky: 1 }, { seed: 1 }])('refuses the ring %j', (bad) => {
  expect(() => generateRing(bad)).toThrow(InputError);
});
