import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { certify, check, generatePeek, parse } from '../../dist/index.js';
import { CIRCUIT, EARLY_CHOICE, folder, HARD, KEY_AND_XOR, policy, verdicts } from '../cli/command.js';

const leaky = await parse(KEY_AND_XOR);
const hard = await parse(HARD['hard.smv'], { policy: HARD['hard.policy.json'] });

const expectSound = async () => expect(verdicts(await check(leaky))).toBe('holds violated violated');

test('the report is the one that the command prints', async () => {
  const { json } = await folder({ 'm.json': KEY_AND_XOR }).run('check m.json --engine explicit --json');
  const report = await check(leaky, { engine: 'explicit' });
  expect({ ...report, stats: {} }).toEqual({ ...json, stats: {} });
});

test('a certificate is there only if asked for, and survives being saved', async () => {
  expect(await check(leaky)).not.toHaveProperty('certificate');
  const { certificate } = await check(leaky, { certificate: true });
  expect(await certify(leaky, JSON.parse(JSON.stringify(certificate)))).toMatchObject({ valid: true });
});

test.each(['auto', 'symbolic', 'explicit'])('%s reports progress, and can be aborted', async (engine) => {
  const stop = new AbortController();
  const seen = [];
  // The check never ends by itself, so a timer must run, and another check finish, while it is under way.
  const onProgress = (progress) =>
    seen.push(progress) === 1 && setTimeout(() => expectSound().finally(() => stop.abort()));
  const { results } = await check(hard, { engine, signal: stop.signal, onProgress });
  expect(results.map(({ reason }) => reason)).toEqual(['aborted', 'aborted', 'aborted']);
  expect(Object.keys(seen[0]).sort()).toEqual(['depth', 'memory', 'method', 'nodes', 'seconds']);
  await expectSound();
});

test('a limit leaves the next check sound', async () => {
  expect((await check(hard, { timeout: 0.2 })).results[0].reason).toBe('timeout');
  await expectSound();
  expect((await check(hard, { engine: 'symbolic', memory: 2 })).results[0].reason).toBe('memory');
  await expectSound();
});

test('a failure leaves the next check sound', async () => {
  const stuck = 'MODULE main IVAR h : boolean; VAR x : boolean; INIT !x TRANS !x & next(x) = h';
  const machine = await parse(stuck, { policy: { high: { inputs: ['h'] }, low: { observes: ['x'] } } });
  await expect(check(machine)).rejects.toMatchObject({ name: 'InputError', code: 'deadlock' });
  await expectSound();
});

test('an exception from onProgress ends the check and reaches the caller', async () => {
  const onProgress = () => {
    throw new RangeError('mine');
  };
  await expect(check(hard, { onProgress })).rejects.toThrow(RangeError);
  await expectSound();
});

test('overlapping checks each get their own answer, and leave no listener behind', async () => {
  const cases = [
    [leaky, 'holds violated violated'],
    [await parse(EARLY_CHOICE), 'holds holds violated'],
    [await parse(CIRCUIT, { policy: policy('echo') }), 'holds holds holds'],
    [await parse(CIRCUIT, { policy: policy('out') }), 'violated violated violated'],
  ];
  const { signal } = new AbortController();
  const runs = ['symbolic', 'explicit'].flatMap((engine) =>
    cases.map(async ([machine, expected]) => expect(verdicts(await check(machine, { engine, signal }))).toBe(expected)),
  );
  await Promise.all(runs);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('limits too large for a timer are no limits', async () => {
  for (const limit of [1e10, Infinity]) {
    expect(verdicts(await check(leaky, { timeout: limit, memory: limit }))).toBe('holds violated violated');
  }
});

test('an abort keeps the verdicts reached, and their evidence', async () => {
  // RES fails within two steps of this game, long before the other searches get as deep.
  const game = await parse(generatePeek({ plates: 24 }));
  const stop = new AbortController();
  const onProgress = ({ method, depth }) => method === 'antichains' && depth >= 8 && stop.abort();
  const report = await check(game, { engine: 'explicit', certificate: true, signal: stop.signal, onProgress });
  expect(verdicts(report)).toBe('unknown unknown violated');
  expect(report.results[0]).toMatchObject({ reason: 'aborted', noLeakUpTo: expect.any(Number) });
  expect(await certify(game, report.certificate)).toMatchObject({ valid: true, results: [{ property: 'res' }] });
});
