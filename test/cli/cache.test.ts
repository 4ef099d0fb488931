import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, load } from '../../src/index.js';
import { has, pathOf } from '../support/tools.js';
import { folder } from './command.js';

/** `out` shows the secret if any of `A`, `B`, `C`, the word in `rom.hex` or the library's module is 1. */
const DESIGN = {
  'top.sv': `\`include "a.svh"
    \`define QUOTED(name) \`"name.svh\`"
    \`include \`QUOTED(b)
    module top #(parameter C = 0, ROM = "rom") (input clk, secret, output reg out = 0);
      reg rom [0:0];
      initial $readmemh({ROM, ".", "hex"}, rom);
      wire d, open = \`A | \`B | C | rom[0] | d;
      part u (d);
      always @(posedge clk) out <= secret & open;
    endmodule`,
  'top.f': '-I first -I second -y lib top.sv',
  'top.policy.json': { high: { inputs: ['secret'] }, low: { observes: ['out'] } },
  'first/.keep': '',
  'second/a.svh': '`define A 0',
  'second/b.svh': '`define B 0',
  'rom.hex': '0',
  'lib/part.v': 'module part (output d); assign d = 0; endmodule',
};
const CHECK = 'check top.f --cache kept';

/** An entry is replaced whenever the design is read, and so has another inode. */
function entriesIn({ path }) {
  return readdirSync(join(path, 'kept')).map((name) => {
    const file = join(path, 'kept', name);
    return { file, inode: statSync(file).ino };
  });
}

/** Yosys cannot run with no folder for its files, so under this only the cache can give a circuit. */
const NO_YOSYS = { env: { TMPDIR: '/nowhere' } };

describe('--cache', () => {
  test('serves every command, under any policy, with the same results', async () => {
    const here = folder(DESIGN);
    const cut = '--cut open --low-input open';
    expect((await here.run(`${CHECK} --certificate proof.json`)).code).toBe(0);
    expect((await here.run('check top.f', NO_YOSYS)).code).toBe(2);
    expect((await here.run('certify top.f proof.json --cache kept', NO_YOSYS)).code).toBe(0);
    expect((await here.run('info top.f --cache kept --json', NO_YOSYS)).json.signals).toContainEqual(
      expect.objectContaining({ name: 'u.d' }),
    );
    expect((await here.run(`${CHECK} --low-observes secret`, NO_YOSYS)).code).toBe(1);
    expect(entriesIn(here)).toHaveLength(1);

    await here.run(`export top.f ${cut} --miter fresh.aig`);
    await here.run(`export top.f ${cut} --miter first.aig --cache kept`, NO_YOSYS);
    const entries = entriesIn(here);
    await here.run(`export top.f ${cut} --miter second.aig --cache kept`, NO_YOSYS);
    expect([entries.length, entriesIn(here)]).toEqual([2, entries]);
    expect([here.read('first.aig'), here.read('second.aig')]).toEqual([here.read('fresh.aig'), here.read('fresh.aig')]);
    expect((await here.run(`${CHECK} --cut d --tie d=0`, NO_YOSYS)).code).toBe(0);
  });

  test.skipIf(!has('iverilog'))('serves cosim', async () => {
    const here = folder({
      'm.v': 'module m (input clk, d, output reg q = 0); always @(posedge clk) q <= d; endmodule',
    });
    await here.run('info m.v --cache kept');
    const entries = entriesIn(here);
    const { code } = await here.run('cosim m.v --simulator iverilog --cycles 9 --cache kept');
    expect([code, entriesIn(here)]).toEqual([0, entries]);
  });

  describe('sees a change in', () => {
    const first = folder(DESIGN);
    let filled;
    test.each([
      ['a source', { 'top.sv': DESIGN['top.sv'].replace('C = 0', 'C = 1') }],
      ['a file list', { 'top.f': `${DESIGN['top.f']} -G C=1` }],
      ['an included file', { 'second/a.svh': '`define A 1' }],
      ['a file that a macro names', { 'second/b.svh': '`define B 1' }],
      ['which file a macro names', { 'first/b.svh': '`define B 1' }],
      ['a file that a parameter names', { 'rom.hex': '1' }],
      ['a library', { 'lib/part.v': DESIGN['lib/part.v'].replace('0', '1') }],
      ['an option', {}, '--parameter C=1'],
    ])('%s', async (_, changed, flags = '') => {
      expect((await (filled ??= first.run(CHECK))).code).toBe(0);
      const here = folder(DESIGN);
      const again = `check top.f --cache kept ${flags}`;
      await here.shell(`cp -r '${first.path}/kept' .`);
      if (!flags) expect((await here.run(again, NO_YOSYS)).code).toBe(0);
      for (const [name, text] of Object.entries(changed)) here.write(name, text);
      expect((await here.run(again)).code).toBe(1);
    });
  });

  test('reads afresh, and mends the entry, if it is cut short, altered, or made for another design', async () => {
    const here = folder(DESIGN);
    await here.run(`${CHECK} --parameter C=1`);
    const [other] = entriesIn(here);
    await here.run(CHECK);
    const { file } = entriesIn(here).find((entry) => entry.file !== other.file);
    const sound = readFileSync(file);
    const altered = Buffer.from(sound.toString('latin1').replace('secret', 'SECRET'), 'latin1');
    for (const damaged of [sound.subarray(0, 100), altered, readFileSync(other.file)]) {
      writeFileSync(file, damaged);
      expect((await here.run(`${CHECK} --json`, NO_YOSYS)).json.error.message).toMatch(/temporary files for Yosys/);
    }
    expect(await here.run(CHECK)).toMatchObject({ code: 0, stderr: '' });
    expect((await here.run(CHECK, NO_YOSYS)).code).toBe(0);
  });

  test('takes several processes at once, and removes only its own oldest files when it is full', async () => {
    const old = `kept/${'0'.repeat(64)}.nondeduce`;
    const here = folder({ ...DESIGN, [old]: '', 'kept/mine.txt': '' });
    for (const name of [old, 'kept/mine.txt']) {
      truncateSync(join(here.path, name), 2 ** 31);
      utimesSync(join(here.path, name), 1, 1);
    }
    const runs = await Promise.all([1, 2, 3].map(() => here.run(CHECK)));
    expect(runs).toMatchObject(runs.map(() => ({ code: 0, stderr: '' })));
    expect([here.has(old), here.has('kept/mine.txt'), entriesIn(here).length]).toEqual([false, true, 2]);
    expect((await here.run(CHECK, NO_YOSYS)).code).toBe(0);
  });

  test('warns if the folder cannot be written, and still gives the verdict', async () => {
    const { code, stderr } = await folder({ ...DESIGN, kept: '' }).run(`${CHECK} --cut d --tie d=0`);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/not cached in "kept": file already exists\.\n$/)]);
  });

  test.skipIf(!has('yosys'))('keeps nothing if a native Yosys may have opened a file unseen', async () => {
    const here = folder({
      ...DESIGN,
      'top.sv': DESIGN['top.sv'].replace(/`define QUOTED[^]*QUOTED\(b\)/, '`define B 0'),
    });
    const env = { NONDEDUCE_YOSYS: pathOf('yosys') };
    const { code, stderr } = await here.run(`${CHECK} --frontend yosys --parameter ROM=${here.path}/rom`, { env });
    expect([code, stderr, here.has('kept')]).toEqual([0, expect.stringMatching(/not cached.*unseen/), false]);
  });

  test('does not give one Yosys the reading of another', async () => {
    const here = folder(DESIGN);
    await here.run(CHECK);
    writeFileSync(join(here.path, 'other'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    expect((await here.run(CHECK, { env: { NONDEDUCE_YOSYS: join(here.path, 'other') } })).code).toBe(2);
  });

  test('is in the library too', async () => {
    const here = folder();
    const cache = join(here.path, 'kept');
    const fresh = await load('examples/modexp.v', { cache });
    const entries = entriesIn(here);
    const machine = await load('examples/modexp.v', { cache });
    expect([entries.length, entriesIn(here), machine.signals]).toEqual([1, entries, fresh.signals]);
    expect((await check(machine)).results[0].verdict).toBe('violated');
    await expect(load('examples/modexp.v', { cache: '' })).rejects.toThrow(/cache/);
  });
});
