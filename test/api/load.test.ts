import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { CIRCUIT, folder, KEY_AND_XOR, policy, verdicts } from '../cli/command.js';

const { certify, check, InputError, load, parse } = library;

test('the package exports little', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(
    'CircuitBuilder InputError certify check cosim generateAutomaton generatePeek generateRing load parse withPolicy',
  );
});

test('parse takes text, bytes and objects alike', async () => {
  const bytes = new TextEncoder().encode(KEY_AND_XOR);
  for (const source of [KEY_AND_XOR, bytes, bytes.buffer, JSON.parse(KEY_AND_XOR)]) {
    expect(verdicts(await check(await parse(source)))).toBe('holds violated violated');
  }
});

test('load takes a policy as an object, as a path, or from beside the model', async () => {
  const { path } = folder({ 'c.aag': CIRCUIT, 'c.policy.json': policy('echo'), 'other.json': policy('out') });
  const model = join(path, 'c.aag');
  const ndi = async (...args) => (await check(await load(...args))).results[0].verdict;
  expect(await ndi(pathToFileURL(model))).toBe('holds');
  expect(await ndi(model, { policy: policy('out') })).toBe('violated');
  expect(await ndi([model], { policy: join(path, 'other.json') })).toBe('violated');
});

test('load does not guess among the policies of several files', async () => {
  const { path } = folder({ 'a.v': '', 'b.v': '', 'a.policy.json': {}, 'b.policy.json': {} });
  await expect(load([join(path, 'a.v'), join(path, 'b.v')])).rejects.toThrow(/Several policies/);
});

test('a machine with no policy shows its signals, and cannot be checked', async () => {
  const machine = await parse(CIRCUIT, { file: 'c.aag' });
  expect(Object.keys(machine)).toEqual(['name', 'format', 'signals', 'warnings']);
  expect(machine).toMatchObject({ name: 'c.aag', format: 'aiger', warnings: [] });
  expect(machine.signals.map(({ name }) => name).sort()).toEqual(['ask', 'echo', 'held', 'out', 'secret']);
  await expect(check(machine)).rejects.toMatchObject({ code: 'policy' });
});

test("an aborted load is rejected with the signal's reason", async () => {
  await expect(parse('module m; endmodule', { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
});

const machine = await parse(KEY_AND_XOR);

test.each([
  [() => load('missing.smv'), 'io', /no such file/],
  [() => load('a\0b'), 'io', /not a valid path/],
  [() => load([]), 'usage', /takes a path/],
  [() => load('a.v', { include: ['x'] }), 'usage', /Did you mean "includeDirs"/],
  [() => load('a.v', null), 'usage', /must be an object/],
  [() => parse(undefined), 'usage', /bytes, text or a plain object/],
  [() => parse({}, { format: 'smv' }), 'usage', /bytes or text/],
  [() => parse('', { format: 'vhdl' }), 'usage', /one of "json"/],
  [() => parse(CIRCUIT, { policy: { hihg: {} } }), 'policy', /Did you mean "high"/],
  [() => parse(KEY_AND_XOR, { policy: policy('out') }), 'policy', /takes no policy/],
  [() => check({ ...machine }), 'usage', /Expected a machine/],
  [() => check(parse(KEY_AND_XOR)), 'usage', /await/],
  [() => check(machine, { properties: [] }), 'usage', /non-empty/],
  [() => check(machine, { properties: 'ndi' }), 'usage', /list/],
  [() => check(machine, { timeout: NaN }), 'usage', /positive/],
  [() => check(machine, { memory: '64' }), 'usage', /positive/],
  [() => check(machine, { engine: 'fast' }), 'usage', /one of "auto"/],
  [() => check(machine, { signal: new AbortController() }), 'usage', /AbortSignal/],
  [() => certify(machine, undefined), 'certificate', /./],
  [() => certify(machine, { results: () => [] }), 'certificate', /./],
])('misuse %# is a typed error', async (call, code, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});
