import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folder, KEY_AND_XOR, verdicts } from '../cli/command.js';

/** Two shares of `a` pass a register each. Gate 12 then masks one with `z`, and gate 14 joins that with the other. */
const AIGER = `aag 7 3 2 1 2
2\n4\n6\n8 2\n10 4\n14\n12 8 6\n14 12 10
i0 a0\ni1 a1\ni2 z\nl0 r0\nl1 r1\no0 out
`;
const FLAGS = 'gadget.aag --high-shares a0,a1 --random z';
const gadget = (others = {}) => folder({ 'gadget.aag': AIGER, ...others });

const verilog = (body) => folder({ 'm.v': `module m (input clk, a0, a1, z, output out);\n${body}\nendmodule\n` }).run;
const SHARES = 'check m.v --high-shares a0,a1 --random z --json --probes 1';

describe.concurrent('probes', () => {
  test('a leak has its wire, its cycle and exact odds, in text, JSON, a waveform and a certificate', async () => {
    const { run, read } = gadget();
    const { code, json } = await run(`check ${FLAGS} --probes 1 --json --vcd leak.vcd --certificate leak.json`);
    expect([code, json.results.length]).toEqual([1, 1]);
    expect(json.results[0]).toMatchObject({
      property: 'pni',
      probing: { order: 1, glitches: false, transitions: false },
      witness: { time: 1, shortest: true, probes: [{ wire: 'out', cycle: 1, instance: '', sees: ['out'] }] },
    });
    expect([
      ['1/4', '0'],
      ['1', '3/4'],
    ]).toContainEqual(json.results[0].witness.probabilities);
    expect(read('leak.vcd')).toMatch(/\$var wire 1 \S+ out /);
    expect((await run(`certify ${FLAGS} leak.json --probes 1`)).code).toBe(0);
    expect((await run(`check ${FLAGS} --probes 1`)).stdout).toContain('L probes out in cycle 1.');
  });

  test('a verdict says which cycles it is about', async () => {
    const { run } = gadget();
    expect((await run(`check ${FLAGS} --probes 1 --probe-cycles 1`)).stdout).toContain('shows a secret in cycle 0');
    expect((await run(`check ${FLAGS} --probes 1 --probe-in r*`)).stdout).toContain('shows a secret in any cycle');
  });

  test('two probes may be in different cycles', async () => {
    const { json } = await gadget().run(`check ${FLAGS} --probes 2 --probe-in a0,r1 --json`);
    expect(json.results[0].witness.probes).toMatchObject([
      { wire: 'a0', cycle: 0 },
      { wire: 'r1', cycle: 1 },
    ]);
  });

  test('flags add to the probes of a policy, and a manifest expects PNI of them', async () => {
    const policy = { high: { shares: [['a0', 'a1']] }, random: ['z'], probes: { order: 1, in: ['r*'] } };
    const models = [{ model: 'gadget.aag', expect: 'holds' }];
    const { run } = gadget({ 'gadget.policy.json': policy, 'jobs.json': { models } });
    expect((await run('check --manifest jobs.json')).code).toBe(0);
    expect((await run('check --manifest jobs.json --probes 2')).code).toBe(1);
  });

  test('a glitch takes a path that never carries a value', async () => {
    const run = verilog("wire never = a1 & 1'b0;\nassign out = a0 ^ never;");
    expect(verdicts((await run(SHARES)).json)).toBe('holds');
    expect((await run(`${SHARES} --glitches`)).json.results[0].witness.probes).toEqual([
      { wire: 'out', cycle: 0, instance: '', file: 'm.v', line: 3, sees: ['a0', 'a1'] },
    ]);
  });

  test('a mask that H has seen hides nothing from a probe', async () => {
    // `kept` takes the sum of `s` and `pad`, a coin of the cycle before. In cycle 0 there is none yet, so `go` holds it back.
    const gates = '14 2 7\n16 3 6\n18 15 17\n20 8 19';
    const names = 'i0 s\ni1 z\nl0 pad\nl1 go\nl2 kept\nl3 out';
    const { run } = folder({ 'm.aag': `aag 10 2 4 0 4\n2\n4\n6 4\n8 1\n10 20\n12 10\n${gates}\n${names}\n` });
    const check = 'check m.aag --high-input s --random z --probes 1 --json --probe-in';
    expect(verdicts((await run(`${check} out`)).json)).toBe('holds');
    expect(verdicts((await run(`${check} out --high-observes pad`)).json)).toBe('violated');
    expect((await run(`${check} kept`)).json.results[0].witness.probes[0].wire).toMatch(/^\(gate \d+\)$/);
  });

  test('an operator with no name is probed', async () => {
    const { json } = await verilog('assign out = (a0 ^ a1) ^ z;')(SHARES);
    expect(json.results[0].witness.probes).toMatchObject([{ wire: '(xor in out)', line: 2 }]);
  });

  test('a transition shows a register that holds one share after the other', async () => {
    const run = verilog(
      'reg odd = 0, late = 0, bus = 0;\nalways @(posedge clk) {odd, late, bus} <= {!odd, a1, odd ? late : a0};',
    );
    const flags = `${SHARES} --probe-in odd,late,a0,a1`;
    expect(verdicts((await run(`${flags} --transitions`)).json)).toBe('holds');
    expect(verdicts((await run(SHARES)).json)).toBe('holds');
    expect((await run(`${SHARES} --transitions`)).json.results[0].verdict).toBe('violated');
  });

  test('the report draws the cone and the odds, and other leaks are listed by instance', async () => {
    const { run, read } = folder({
      'and.v': readFileSync('examples/masked-and.v', 'utf8'),
      'two.v': `module two (input clk, x0, x1, y0, y1, mask);
        masked_and sound (.clk, .x0, .x1, .y0, .y1, .mask, .z0(), .z1());
        masked_and #(.REGISTERS(0)) \\hasty<b> (.clk, .x0, .x1, .y0, .y1, .mask, .z0(), .z1());
      endmodule`,
      'two.policy.json': readFileSync('examples/masked-and.policy.json', 'utf8'),
    });
    const [{ witness }] = (await run('check two.v and.v --json --report leak.html')).json.results;
    expect([...witness.probes, ...witness.otherLeaks].map(({ instance, file }) => [instance, file])).toEqual([
      [expect.stringContaining('hasty<b>'), 'and.v'],
      [expect.stringContaining('hasty<b>'), 'and.v'],
    ]);
    const page = read('leak.html');
    expect(page).toMatch(/<svg[^]*hasty&lt;b&gt;[^]*<\/svg>/);
    expect(page).not.toContain('hasty<b>');
    for (const odds of witness.probabilities) expect(page).toContain(`${odds}<`);
  });

  test('an "unknown" lists the open probes', async () => {
    const { run } = folder({
      'wide.v': 'module wide (input [63:0] a0, a1, output out);\nassign out = &a1;\nendmodule',
    });
    const { code, stdout } = await run('check wide.v --high-shares a0,a1 --probes 1 --probe-in out --engine explicit');
    expect([code, stdout]).toEqual([3, expect.stringContaining('Probes are left open on 1 wire: out.')]);
  });

  test.each([
    [`check ${FLAGS} --glitches`, 'policy', 'the order is missing'],
    [`check ${FLAGS} --probes 0`, 'usage', '--probes'],
    [`check ${FLAGS} --probes 1 --probe-in nothing`, 'policy', 'nothing'],
    [`check ${FLAGS} --probes 1 --property ndi`, 'usage', 'PNI'],
    [`check ${FLAGS} --probes 1 --separately`, 'usage', 'not separately'],
    ['check gadget.aag --high-shares a0,a1 --probes 1', 'policy', 'z'],
    [`export ${FLAGS} --probes 1 --miter out.aig`, 'unsupported', 'no miter'],
    ['check m.smv --high-input h --probes 1', 'policy', 'no wires'],
    ['check table.json --probes 1', 'policy', 'no policy'],
  ])('%s is refused', async (command, code, words) => {
    const smv = 'MODULE main\nIVAR h : boolean;\nVAR r : boolean;\nASSIGN init(r) := FALSE; next(r) := h;\n';
    const { json } = await gadget({ 'm.smv': smv, 'table.json': KEY_AND_XOR }).run(`${command} --json`);
    expect(json.error).toMatchObject({ code, message: expect.stringContaining(words) });
  });
});
