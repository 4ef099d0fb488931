import { describe, expect, test } from 'vitest';
import { folder, HARD, KEY_AND_XOR, verdicts } from './command.js';
import { has } from '../support/tools.js';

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
    const slow = `module m(input [31:0] a, output reg [31:0] y); integer i, j;
      always @* begin y = a; for (i = 0; i < 1000; i = i + 1) for (j = 0; j < 1000; j = j + 1) y = y + (y >> 1); end
    endmodule`;
    const { code, json } = await folder({ 'm.v': slow }).run(
      'check m.v --high-input a --low-observes y --timeout 1 --json',
    );
    expect([code, json.results[0].reason]).toEqual([3, 'timeout']);
  });
});

test.concurrent.skipIf(!has('script'))('a terminal gets a live line, and colour unless NO_COLOR is set', async () => {
  const here = folder(HARD);
  const onTerminal = async (env) =>
    (await here.shell("script -qc 'nondeduce check hard.smv --timeout 1' /dev/null", { TERM: 'xterm', ...env })).stdout;
  const [coloured, plain] = await Promise.all([onTerminal({}), onTerminal({ NO_COLOR: '1' })]);
  for (const shown of [coloured, plain]) expect(shown).toMatch(/\r\p{Cc}\[K\d+\.\d s {2}\w/u);
  expect(coloured).toMatch(/\p{Cc}\[[\d;]+m/u);
  expect(plain).not.toMatch(/\p{Cc}\[[\d;]+m/u);
});

const PAD = {
  'pad.smv': 'MODULE main IVAR secret : word[16]; pad : word[16]; DEFINE shown := secret xor pad;',
  'pad.policy.json': { high: { inputs: ['secret'] }, low: { observes: ['shown'] }, random: ['pad'] },
};

test.concurrent("a method's own bound is not blamed on the memory", async () => {
  const { code, stdout } = await folder(PAD).run('check pad.smv --engine explicit --memory 20000');
  expect(code).toBe(3);
  expect(stdout).toMatch(/32 input bits/);
  expect(stdout).not.toMatch(/memory/);
});

test.concurrent('--method runs one method, and lists the others for a wrong name', async () => {
  const here = folder(PAD);
  const { json } = await here.run('check pad.smv --method Relation-on-pairs --json');
  expect([verdicts(json), json.stats.methods.length]).toEqual(['holds holds holds', 1]);
  const alone = await here.run('check pad.smv --method guessed-plans-on-sets --json');
  expect(alone.json.results[0]).toMatchObject({ verdict: 'unknown', cause: expect.stringMatching(/ran its course/) });
  expect(await here.run('check pad.smv --method guess')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/ic3/),
  });
});

test.concurrent.skipIf(process.platform !== 'linux').each([1_200_000, 4_000_000])(
  'under ulimit -v %i, the cause is named',
  async (kibibytes) => {
    const { code, stdout } = await folder(PAD).shell(
      `ulimit -v ${kibibytes}; nondeduce check pad.smv --method relation-on-pairs`,
    );
    expect([code, stdout]).toEqual([3, expect.stringMatching(/virtual\s+memory/)]);
  },
);
