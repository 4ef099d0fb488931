import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generateAutomaton, generatePeek } from '../../dist/index.js';
import { CIRCUIT, EARLY_CHOICE, folder, KEY_AND_XOR, policy } from './command.js';

describe.concurrent('info', () => {
  test('lists the signals before the count, and needs no policy', async () => {
    const { code, stdout } = await folder({ 'c.aag': CIRCUIT }).run('info c.aag');
    expect(code).toBe(0);
    expect(stdout).toMatch(/secret +input +1.*held +register +1.*reachable states +2\n +layers +2\n$/s);
  });

  test('with a policy, says what kind of machine it is', async () => {
    const { json } = await folder({ 'c.aag': CIRCUIT, 'c.policy.json': policy('out') }).run('info c.aag --json');
    expect(json).toMatchObject({ reachableStates: '2', layers: 2, deterministic: true, inputEnabled: true });
    expect(json.signals).toContainEqual({ name: 'secret', kind: 'input', width: 1, type: expect.any(String) });
  });

  test('gives null for a count that a limit ended', async () => {
    const counter = 'MODULE main VAR n : unsigned word[60]; ASSIGN init(n) := 0ud60_0; next(n) := n + 0ud60_1;';
    const { code, json } = await folder({ 'n.smv': counter }).run('info n.smv --timeout 1 --json');
    expect([code, json.reachableStates, json.layers]).toEqual([3, null, null]);
  });
});

test.concurrent('certify accepts a certificate for its own model only', async () => {
  const here = folder({ 'a.json': KEY_AND_XOR, 'b.json': EARLY_CHOICE, 'cut.json': '{"version' });
  await here.run('check a.json --certificate proof.json');
  expect(await here.run('certify a.json proof.json')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/is valid/),
  });
  expect(await here.run('certify b.json proof.json --json')).toMatchObject({ code: 1, json: { valid: false } });
  for (const file of ['b.json', 'cut.json']) {
    const { code, json } = await here.run(`certify a.json ${file} --json`);
    expect([code, json.error.code, json.error.file]).toEqual([2, 'certificate', file]);
  }
});

describe.concurrent('generate', () => {
  test('writes what the library gives, whole even if it is large', async () => {
    const here = folder();
    const { stdout } = await here.run('generate automaton --states 5000 --density 3 --seed 7');
    expect(stdout.length).toBeGreaterThan(2 ** 18);
    expect(JSON.parse(stdout)).toEqual(generateAutomaton({ states: 5000, density: 3, seed: 7 }));
    await here.run('generate peek --plates 3 -o game.json');
    expect(JSON.parse(here.read('game.json'))).toEqual(generatePeek({ plates: 3 }));
  });

  test('is quiet when the reader of its output leaves', async () => {
    const { code, stderr } = await folder().shell(
      'set -o pipefail; nondeduce generate automaton --states 9000 | head -1',
    );
    expect([code, stderr]).toEqual([0, '']);
  });

  test.each(['generate', 'generate maze', 'generate peek --plates 1'])('refuses "%s"', async (args) => {
    expect(await folder().run(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('error: ') });
  });
});

test.concurrent('--version gives that of the package', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await folder().run('--version')).toMatchObject({ code: 0, stdout: `${version}\n` });
});

test.concurrent('the manual has every flag of check', async () => {
  const { code, stdout } = await folder().run('check --help');
  const manual = readFileSync('docs/cli.md', 'utf8');
  const flags = stdout.match(/--[a-z-]+/g).filter((flag) => flag !== '--help');
  expect([code, flags.length > 30]).toEqual([0, true]);
  expect(flags.filter((flag) => !manual.includes(`\`${flag}`))).toEqual([]);
});
