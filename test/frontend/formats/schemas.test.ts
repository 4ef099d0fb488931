import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { policyFromObject } from '../../../src/frontend/policy/read.js';
import { errorOf, unlessRefused } from './support.js';

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const header = { $schema: 'x', version: 1, name: 'n', description: 'd' };
const machine = {
  ...header,
  actions: { H: [0, true], L: ['a'] },
  initial: 'a',
  states: { a: { H: 0, L: 'a' } },
  transitions: [
    { from: 'a', to: 'a' },
    { from: 'a', H: [0], L: 'a', to: ['a'] },
  ],
};
const agent = { inputs: ['a'], initial: ['b'], observes: ['c'] };
const policy = {
  ...header,
  high: { ...agent, inputs: ['a', { signal: 'a', when: 'b' }], shares: [['a', 'b']] },
  low: { ...agent, observes: ['a', { signal: 'a', when: 'b' }] },
  reset: { r: 0 },
  resetCycles: 2,
  define: { d: 'a' },
  assume: ['a'],
  release: ['a'],
  cut: ['a'],
  drive: { d: 'a' },
  hold: ['a', { signal: 'a', when: 'b' }],
  random: ['r'],
  tie: { t: 0 },
  otherInputs: 'low',
  otherInitial: 'zero',
  undefined: 'high',
};
const replacements = [
  undefined,
  null,
  0,
  1,
  0.5,
  2 ** 60,
  true,
  'a',
  'zero',
  'random',
  [],
  ['a'],
  [0],
  [[]],
  {},
  { a: 0 },
];

/** The value with one part replaced, left out or added. */
function edits(value): unknown[] {
  if (typeof value !== 'object') return replacements;
  const set = (key, part) => Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part });
  return [
    ...replacements,
    set('extra', 0),
    ...Object.keys(value).flatMap((key) => edits(value[key]).map((part) => set(key, part))),
  ];
}

describe.each([
  ['machine', machineFromObject, machine, /(?<!\.policy)\.json$/],
  ['policy', policyFromObject, policy, /\.policy\.json$/],
])('the %s schema', (name, read, sample, files) => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(readJson(`schemas/${name}.schema.json`));

  test('agrees with the reader on the shape of a file', () => {
    for (const [value] of edits(sample).map((edited) => JSON.parse(JSON.stringify([edited])))) {
      if (unlessRefused(() => read(value))) expect(validate(value), JSON.stringify(value)).toBe(true);
      // A schema cannot say which names are declared, or that every state has its successors.
      else if (validate(value))
        expect(errorOf(() => read(value)).message).toMatch(/Unknown (state|. action)|no successor/);
    }
  });

  test('takes the examples', () => {
    const examples = readdirSync('examples').filter((file) => files.test(file) && !file.includes('manifest'));
    expect(examples.length).toBeGreaterThan(1);
    expect(examples.filter((file) => !validate(readJson(`examples/${file}`)))).toEqual([]);
  });
});
