import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../../../src/base/random.js';
import { readSmv } from '../../../../src/frontend/formats/smv/index.js';
import { Stepper } from './explore.js';
import { type Plain, Sampler, type Sort } from './random.js';

const INPUTS: [string, Sort, string][] = [
  ['p', 'boolean', 'boolean'],
  ['q', 'boolean', 'boolean'],
  ['i', 'integer', '0..3'],
  ['j', 'integer', '-7..5'],
  ['k', 'integer', '{-2, 0, 9}'],
  ['n', 'integer', '2..4'],
  ['e', 'mixed', '{red, green, blue}'],
  ['f', 'mixed', '{red, green, blue}'],
  ['m', 'mixed', '{1, blue, 3, grey, 0}'],
  ...[1, 2, 3, 4].flatMap((width): [string, Sort, string][] => [
    [`u${width}`, `u${width}`, `unsigned word[${width}]`],
    [`s${width}`, `s${width}`, `signed word[${width}]`],
  ]),
];
const HEAD = `MODULE main IVAR ${INPUTS.map(([name, , type]) => `${name} : ${type};`).join(' ')}`;
const plain = (value: string | number | boolean): Plain => (typeof value === 'number' ? BigInt(value) : value);

it.each<Sort>(['boolean', 'integer', 'mixed', 'u3', 's4', 's1'])('compiles %s expressions to their values', (sort) => {
  const names: Partial<Record<Sort, string[]>> = {};
  for (const [name, of] of INPUTS) (names[of] ??= []).push(name);
  const outcomes = new Set<boolean>();
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 4 }), (seed, depth) => {
    const random = new Random(seed);
    const { text, value } = new Sampler(random, names, ['red', 'blue', 'grey']).sample(sort, depth);
    const circuit = readSmv(`${HEAD} DEFINE result := ${text};`);
    const [inputs, result] = [circuit.signals.slice(0, INPUTS.length), circuit.signals[INPUTS.length]];
    const stepper = new Stepper(circuit);
    for (let round = 0; round < 40; round++) {
      for (const { lit } of circuit.inputs) stepper.set([lit], BigInt(random.below(2)));
      stepper.run();
      const state = new Map(inputs.map((signal) => [signal.name, plain(stepper.value(signal))]));
      const failed = result.faults?.some(({ lit }) => stepper.holds(lit)) ?? false;
      outcomes.add(failed);
      const compiled = failed ? undefined : plain(stepper.value(result));
      if (compiled !== value(state)) expect(compiled, `${text} at ${[...state].join(' ')}`).toBe(value(state));
    }
  });
  fc.assert(property, { numRuns: 3 * (fc.readConfigureGlobal().numRuns ?? 100) });
  expect(outcomes.size).toBe(2);
});
