import { createHash } from 'node:crypto';
import { linkSync, lstatSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CIRCUIT, folder, HARD, KEY_AND_XOR, policy } from './command.js';

describe.concurrent('output files', () => {
  test('are all written, and no draft is left', async () => {
    const here = folder({ 'm.json': KEY_AND_XOR, 'w.vcd': 'old' });
    const { code } = await here.run('check m.json --certificate c.json --vcd w.vcd --report r.html --dot g.dot');
    expect([code, here.list()]).toEqual([1, ['c.json', 'g.dot', 'm.json', 'r.html', 'w.vcd']]);
    expect(JSON.parse(here.read('c.json'))).toBeTypeOf('object');
    expect(here.read('w.vcd')).toContain('$enddefinitions');
    expect(here.read('r.html')).toContain('</html>');
    expect(here.read('g.dot')).toContain('digraph');
  });

  test('say in the page what was checked', async () => {
    const source = `module m #(parameter W = 1) (input clk, input [W-1:0] h, output reg o = 0);
      always @(posedge clk) o <= h[\`BIT]; endmodule`;
    const here = folder({ 'm.v': source });
    await here.run('check m.v --top m --parameter W=2 --define BIT=1 --high-input h --low-observes o --report r.html');
    const text = here
      .read('r.html')
      .replace(/<[^>]*>/g, ' ')
      .replace(/ +/g, ' ');
    expect(text).toContain(`m.v\nSHA-256 ${createHash('sha256').update(source).digest('hex')}`);
    expect(text).toMatch(/Top module m\s+Parameters W = 2\s+Defines BIT = 1[^]*Versions nondeduce \d[^]*Clock clk/);
    expect(text).not.toContain('unplaced');
  });

  test('fold a long list of files away in the page, below the policy', async () => {
    const parts = [1, 2, 3, 4, 5].map((i) => [`part${i}.v`, `// Part ${i}\n`]);
    const here = folder({
      'm.v': 'module m (input h, output o); assign o = h; endmodule',
      ...Object.fromEntries(parts),
    });
    await here.shell('nondeduce check *.v --high-input h --low-observes o --report r.html');
    expect(here.read('r.html')).toMatch(/L observes[^]*<details><summary>The 6 files[^]*part5\.v\sSHA-256/);
  });

  test('of an earlier run are gone when there is no leak, or the model is bad', async () => {
    const here = folder({ 'c.aag': CIRCUIT, 'c.policy.json': policy('echo'), 'w.vcd': 'old', 'r.html': 'old' });
    expect((await here.run('check c.aag --vcd w.vcd')).stderr).toMatch(/w\.vcd was not written: there is no leak/);
    expect((await here.run('check c.aag --random nothing --report r.html')).code).toBe(2);
    expect(here.list()).toEqual(['c.aag', 'c.policy.json']);
  });

  test('are tried before a check that would never end, and then nothing is removed', async () => {
    const here = folder({ ...HARD, 'c.json': 'old' });
    const { code, json } = await here.run('check hard.smv --certificate c.json --vcd nowhere/w.vcd --json');
    expect([code, json.error.code, json.error.file, here.read('c.json')]).toEqual([2, 'io', 'nowhere/w.vcd', 'old']);
  });

  test.each([
    ['--certificate ./m.json', /is an input/],
    ['--certificate soft', /is an input/],
    ['--junit hard', /is an input/],
    ['--vcd included.vh', /named like a model/],
    ['--vcd same --dot ./same', /two outputs/],
  ])('never replace an input or each other: %s', async (flags, message) => {
    const here = folder({ 'm.json': KEY_AND_XOR, 'included.vh': '' });
    symlinkSync('m.json', join(here.path, 'soft'));
    linkSync(join(here.path, 'm.json'), join(here.path, 'hard'));
    expect(await here.run(`check m.json ${flags}`)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect([here.read('m.json'), here.list()]).toEqual([KEY_AND_XOR, ['hard', 'included.vh', 'm.json', 'soft']]);
  });

  test('go through links and into pipes', async () => {
    const here = folder({ 'm.json': KEY_AND_XOR });
    symlinkSync('real.dot', join(here.path, 'link.dot'));
    await here.shell('mkfifo pipe; cat pipe > piped & nondeduce check m.json --dot link.dot --vcd pipe; wait');
    expect(lstatSync(join(here.path, 'link.dot')).isSymbolicLink()).toBe(true);
    expect(here.read('real.dot')).toContain('digraph');
    expect(here.read('piped')).toContain('$enddefinitions');
  });

  test('are not left in part when writing fails, and the verdicts are still given', async () => {
    const here = folder({ 'm.json': KEY_AND_XOR });
    const { code, stdout } = await here.shell(
      "trap '' XFSZ; ulimit -f 1; nondeduce check m.json --report r.html --json",
    );
    expect([code, here.list()]).toEqual([2, ['m.json']]);
    expect(JSON.parse(stdout)).toMatchObject({ results: { length: 3 }, error: { code: 'io', file: 'r.html' } });
  });
});
