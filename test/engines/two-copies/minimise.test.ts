import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { minimiseLeak } from '../../../src/engines/two-copies/minimise.js';
import { replay } from '../../../src/proof/replay.js';
import type { Leak } from '../../../src/proof/leak.js';
import type { CircuitModel } from '../../../src/model/circuit/system.js';
import { build, evaluate, randomCircuit, timeBomb } from '../../report/explain/circuits.js';

/** Two runs on random inputs, as a leak; undefined if L sees the same in both. */
function noisyLeak(
  model: CircuitModel,
  steps: number,
  seed: number,
  fixed: Record<string, number> = {},
): Leak | undefined {
  const dice = new Random(seed);
  const { highInputs, lowInputs, lowObserves } = model.ports;
  const draw = (ports: typeof highInputs) =>
    range(steps).map(() =>
      Object.fromEntries(ports.map(({ name, bits }) => [name, fixed[name] ?? dice.below(2 ** bits.length)])),
    );
  const spell = (ports: typeof highInputs, run: Record<string, number>[]) =>
    run.map((words) => ports.flatMap(({ name, bits }) => bits.map((_, i) => (words[name] >>> i) & 1)).join(''));
  const [low, ...highs] = [draw(lowInputs), draw(highInputs), draw(highInputs)];
  const [seen, otherSeen] = highs.map((high) => {
    const inputs = high.map((words, step) => ({ ...words, ...low[step] }));
    return spell(
      lowObserves,
      evaluate(model, inputs).map(({ words }) => words),
    );
  });
  if (seen.join() === otherSeen.join()) return undefined;
  const [high, actions] = highs.map((run) => spell(highInputs, run));
  return { lowActions: spell(lowInputs, low), lowSeen: seen, plan: { kind: 'sequence', actions }, run: { high } };
}

const secrets = ({ run, plan }: Leak) => [
  run.high?.join('') ?? '',
  plan.kind === 'sequence' ? plan.actions.join('') : '',
];

it('leaves a leak of the same length whose runs differ in one bit', () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 2, max: 30 }), (seed, steps) => {
      const model = randomCircuit(seed, false);
      const leak = noisyLeak(model, steps, seed);
      fc.pre(leak !== undefined);
      const small = minimiseLeak(model.system, leak);
      expect(replay(model.system, small, new Budget())).toEqual(small);
      expect(small.lowActions).toHaveLength(steps);
      const [a, b] = secrets(small);
      expect([...a].filter((bit, i) => bit !== b[i])).toHaveLength(1);
    }),
  );
});

it('clears every bit that does not matter, deep in a wide run', () => {
  const model = timeBomb(32, 10);
  const leak = range(9).flatMap((seed) => noisyLeak(model, 1025, seed) ?? [])[0];
  const small = minimiseLeak(model.system, leak);
  expect(small.lowActions.join('')).not.toContain('1');
  expect(secrets(small).map((bits) => [bits.indexOf('1'), bits.lastIndexOf('1')])).toEqual(
    expect.arrayContaining([
      [-1, -1],
      [1023 * 32, 1023 * 32],
    ]),
  );
});

it('keeps an input at 1 if it has to be 1 nearly all the time', () => {
  const widths = { high: { key: 1 }, low: { enable: 1 }, registers: { pipe: 8 } };
  const model = build(widths, (aig, { key, enable, pipe }) => ({
    next: { pipe: [key[0], ...pipe.slice(0, -1)].map((bit) => aig.and(bit, enable[0])) },
    lowSees: { out: pipe.slice(-1) },
  }));
  const leak = range(9).flatMap((seed) => noisyLeak(model, 9, seed, { enable: 1 }) ?? [])[0];
  expect(minimiseLeak(model.system, leak).lowActions.join('')).toBe('111111111');
});
