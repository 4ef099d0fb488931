import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { compareWithAbc } from '../../benchmarks/abc-summary.js';
import { runAbc } from '../../benchmarks/abc.js';
import { FAMILIES } from '../../benchmarks/families.js';
import { whatMethodsEarn } from '../../benchmarks/methods.js';
import { measure } from '../../benchmarks/process.js';
import { faultsOf, type Run } from '../../benchmarks/rivals.js';
import { scaling } from '../../benchmarks/scaling.js';
import { check, load } from '../../src/index.js';
import { has } from '../support/tools.js';

const out = mkdtempSync(join(tmpdir(), 'nondeduce-bench-'));
const settings = { timeout: 60, memory: 1024, repeat: 1, shortcuts: true, out };
afterAll(() => rmSync(out, { recursive: true }));

const circuits = FAMILIES.filter(({ random }) => !random);
const smallest = (name: string) => {
  const [{ write, sizes }] = circuits.filter((one) => one.name === name);
  return { name, ...write(Math.min(sizes.quick[0], 3), join(out, name)) };
};
const run = (rival: string, rest: Partial<Run>): Run => ({
  rival,
  outcome: 'decided',
  seconds: 1,
  answers: {},
  ...rest,
});

test.each(circuits.map(({ name }) => name))('%s has the verdicts that it is built to have', async (name) => {
  const { model, policy, parameters, expect: expected } = smallest(name);
  const { results } = await check(await load(model, { policy, parameters }), { properties: Object.keys(expected) });
  expect(Object.fromEntries(results.map(({ property, verdict }) => [property, { verdict }]))).toEqual(expected);
});

test.skipIf(!has('berkeley-abc'))(
  'ABC decides the two copies of a deterministic circuit, and is given no other',
  async () => {
    for (const model of ['password-constant', 'password-early', 'bus-slotted', 'registers-stale'].map(smallest)) {
      expect((await runAbc(model, settings))?.answers).toMatchObject(model.expect);
    }
    expect(await runAbc(smallest('one-time-pad'), settings)).toBeUndefined();
  },
);

test.skipIf(!has('berkeley-abc'))('ABC is asked only about runs that keep the assumptions', async () => {
  const model = smallest('bus-greedy');
  const policy = JSON.parse(readFileSync(model.policy, 'utf8'));
  writeFileSync(model.policy, JSON.stringify({ ...policy, assume: ['!secret_request'] }));
  expect((await runAbc(model, settings))?.answers.ndi).toEqual({ verdict: 'holds' });
});

test('a run gives a table and a plot, and a wrong verdict is a fault', async () => {
  const [family] = circuits;
  const leaks = { res: { verdict: 'violated' } } as const;
  const wrong = { ...family, write: (size: number, stem: string) => ({ ...family.write(size, stem), expect: leaks }) };
  const { blocks, faults } = await scaling([wrong], () => [2], ['symbolic', 'explicit'], settings);
  expect(faults).toEqual([
    'one-time-pad-2: the res verdict differs: expected violated, symbolic holds, explicit holds',
  ]);
  expect(blocks[1]).toMatch(/one-time-pad-2 \| holds +\| [\d.]+ /);
  expect(readFileSync(join(out, 'families.svg'), 'utf8').match(/<circle/g)).toHaveLength(2);
});

test('a case that only one method decides is listed as lost without it', () => {
  const model = { name: 'key', model: 'examples/key-and-xor.json', args: ['--no-shortcuts'], expect: { res: {} } };
  const { blocks, faults } = whatMethodsEarn([model], 'auto', settings);
  expect([faults, blocks[1]]).toEqual([[], expect.stringMatching(/partition refinement +\| 1 +\| key /)]);
});

test('rivals must agree with each other, on the shortest time too, as far as they got', () => {
  const leak = (rival: string, time?: number) => run(rival, { answers: { ndi: { verdict: 'violated', time } } });
  const model = { name: 'm', expect: { ndi: {} } };
  expect(faultsOf(model, [leak('a', 3), leak('b'), run('c', { outcome: 'timeout' })])).toEqual([]);
  expect(faultsOf(model, [leak('a', 3), leak('b', 4)])).toEqual(['m: the ndi time differs: a 3, b 4']);
  expect(faultsOf(model, [run('a', { outcome: 'failed', note: 'exit 4' })])).toEqual(['m: a failed: exit 4']);
});

test('the comparison with ABC leaves undecided runs out of its mean, and names them', () => {
  const row = (name: string, ours: Partial<Run>, abc: Partial<Run>) => ({
    name,
    runs: [run('auto', ours), run('abc', abc)],
  });
  const rows = [
    row('won', { seconds: 0.5 }, { outcome: 'timeout' }),
    row('lost', { outcome: 'memory' }, { seconds: 2 }),
    row('fast', { seconds: 0.5 }, { seconds: 8 }),
    row('slow', { seconds: 8 }, { seconds: 2 }),
    row('easy', { seconds: 0.3 }, { seconds: 0.1 }),
  ];
  const [hard, easy, open] = compareWithAbc(rows);
  expect(hard).toMatch(/is 2 times .* faster on: slow\.$/);
  expect(open).toBe('Left out: 2. Only nondeduce decides: won. Only ABC: lost. Neither: none.');
  expect(easy).toContain('at most 0.2 s more (easy)');
});

test('a process that overruns is killed', () => {
  expect(measure(['sleep', '60'], 0.1).killed).toBe(true);
  expect(measure(['sh', '-c', 'exit 3'], 60)).toMatchObject({ killed: false, status: 3 });
});
