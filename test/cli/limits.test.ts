import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { folder, HARD, KEY_AND_XOR, verdicts } from './command.js';

const reasons = (report) => report.results.map(({ verdict, reason }) => `${verdict} ${reason}`);

/** Sends a signal soon after the hard model's warning, which comes just before the search. */
const signalling = (signal) => ({
  started: (child) => child.stderr.once('data', () => setTimeout(() => child.kill(signal), 200)),
});

describe.each(['auto', 'symbolic', 'explicit'])('the %s engine', (engine) => {
  const check = `check hard.smv --engine ${engine} --json`;

  test.concurrent('stops at --timeout', async () => {
    const { code, json } = await folder(HARD).run(`${check} --timeout 1`);
    expect([code, reasons(json)]).toEqual([3, Array(3).fill('unknown timeout')]);
    expect(json.results[0].advice).toBeTypeOf('string');
  });

  test.concurrent('stops at --memory', async () => {
    const { code, json } = await folder(HARD).run(`${check} --memory 2`);
    expect([code, reasons(json)]).toEqual([3, Array(3).fill('unknown memory')]);
  });

  test.concurrent('stops at Ctrl-C', async () => {
    const { code, json } = await folder(HARD).run(check, signalling('SIGINT'));
    expect([code, reasons(json)]).toEqual([3, Array(3).fill('unknown aborted')]);
  });
});

test.concurrent('a signal keeps the verdicts reached, and skips the models to come', async () => {
  const here = folder({ ...HARD, 'm.json': KEY_AND_XOR });
  const { code, lines } = await here.run('check m.json hard.smv m.json --json --junit j.xml', signalling('SIGTERM'));
  expect([code, verdicts(lines[0])]).toEqual([1, 'holds violated violated']);
  expect(lines.slice(1).flatMap(reasons)).toEqual(Array(6).fill('unknown aborted'));
  expect(here.read('j.xml')).toContain('tests="9" failures="2" errors="6"');
});

describe.concurrent('--timeout also bounds', () => {
  test('waiting for standard input', async () => {
    const { code, stdout } = await folder().run('check - --property nds --timeout 0.2', { input: null });
    expect(code).toBe(3);
    expect(stdout).toMatch(/^NDS unknown \(timeout\)\n.*being read/s);
  });

  test('waiting for a pipe that nobody writes to', async () => {
    expect((await folder().shell('mkfifo m.json; exec nondeduce check m.json --timeout 0.2')).code).toBe(3);
  });

  test('synthesis', async () => {
    const slow = 'module m(input [2047:0] a, b, output [2047:0] y); assign y = a * b / (a + b); endmodule';
    const { code, json } = await folder({ 'm.v': slow }).run(
      'check m.v --high-input a --low-observes y --timeout 1 --json',
    );
    expect([code, json.results[0].reason]).toEqual([3, 'timeout']);
  });
});

const hasScript = spawnSync('script', ['--version']).status === 0;

test.concurrent.skipIf(!hasScript)('a terminal gets a live line, and colour unless NO_COLOR is set', async () => {
  const here = folder(HARD);
  const onTerminal = async (env) =>
    (await here.shell("script -qc 'nondeduce check hard.smv --timeout 1' /dev/null", { TERM: 'xterm', ...env })).stdout;
  const [coloured, plain] = await Promise.all([onTerminal({}), onTerminal({ NO_COLOR: '1' })]);
  for (const shown of [coloured, plain]) expect(shown).toMatch(/\r\p{Cc}\[K\d+\.\d s {2}\w/u);
  expect(coloured).toMatch(/\p{Cc}\[[\d;]+m/u);
  expect(plain).not.toMatch(/\p{Cc}\[[\d;]+m/u);
});
