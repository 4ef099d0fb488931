import { describe, expect, test } from 'vitest';
import { CIRCUIT, folder, KEY_AND_XOR, policy, verdicts } from './command.js';

describe.concurrent('check', () => {
  test('prints one line of JSON, and exits with 1 on a leak', async () => {
    const { code, json, stderr } = await folder({ 'm.json': KEY_AND_XOR }).run('check m.json --json');
    expect([code, verdicts(json), stderr]).toEqual([1, 'holds violated violated', '']);
    expect(Object.keys(json).sort()).toEqual(['results', 'stats', 'warnings']);
  });

  test('decides only what is asked, with the engine that is asked for', async () => {
    const here = folder({ 'm.json': KEY_AND_XOR });
    const { code, stdout } = await here.run('check m.json --property NDI --engine explicit --no-shortcuts --stats');
    expect(code).toBe(0);
    expect(stdout).toMatch(/NDI.*holds/);
    expect(stdout).toMatch(/reading +\d+\.\d+\n +checking +\d/);
    expect(stdout).not.toMatch(/NDS|\p{Cc}\[/u);
  });

  test('reads standard input', async () => {
    const flags = '--format aiger --high-input secret --low-observes out --json';
    const { json } = await folder().run(`check - ${flags}`, { input: CIRCUIT });
    expect(json.results[0].witness.time).toBe(1);
  });

  test('reads a model and a policy from pipes', async () => {
    const here = folder({ 'c.aag': CIRCUIT, 'p.json': policy('out') });
    const script = 'mkfifo late; (sleep 0.5; cat p.json > late) & nondeduce check <(cat c.aag) --policy late';
    expect(await here.shell(script)).toMatchObject({ code: 1, stderr: '' });
  });

  test('takes the policy beside the model, which --policy replaces and flags add to', async () => {
    const here = folder({ 'c.aag': CIRCUIT, 'c.policy.json': policy('echo'), 'other.json': policy('out') });
    expect((await here.run('check c.aag')).code).toBe(0);
    expect((await here.run('check c.aag --policy other.json')).code).toBe(1);
    expect((await here.run('check c.aag --low-observes echo,out --low-observes echo')).code).toBe(1);
  });

  test('with no policy, lists the signals and shows a command that runs', async () => {
    const here = folder({ "it's.aag": CIRCUIT });
    const { code, stderr } = await here.run("check it's.aag");
    expect(code).toBe(2);
    expect(stderr).toMatch(/secret +input +1/);
    expect((await here.shell(/nondeduce check .*/.exec(stderr)?.[0])).code).toBe(1);
  });

  test('joins Verilog files into one design, with parameters, macros and include folders', async () => {
    const here = folder({
      'top.v':
        'module top #(parameter W = 1) (input [W-1:0] secret, input ask, output out);\n' +
        '  gate g(secret[W-1], ask, out);\nendmodule\n',
      'gate.v': '`include "op.vh"\nmodule gate(input a, input b, output y);\n  assign y = `OP;\nendmodule\n',
      'inc/op.vh': '`ifdef LEAK\n`define OP a & b\n`else\n`define OP b\n`endif\n',
      'top.policy.json': policy('out'),
    });
    const { code, json } = await here.run('check gate.v top.v --top top --parameter W=4 -I inc -D LEAK --json');
    expect(code).toBe(1);
    expect(json.results[0].witness.trace.signals.find(({ role }) => role === 'high-input').width).toBe(4);
  });
});

describe.concurrent('bad input', () => {
  test.each([
    ['check', 'usage', /Name a model/],
    ['chekc m.json', 'usage', /Did you mean check/],
    ['check m.json --timeot 3', 'usage', /Did you mean --timeout/],
    ['check m.json --timeout 0', 'usage', /positive/],
    ['check m.json --property ndi,xyz', 'usage', /ndi, nds, res/],
    ['check m.json --tie a=0,a=1', 'usage', /two values/],
    ['check m.json m.json --vcd x.vcd', 'usage', /one model/],
    ['check m.json --high-input x', 'policy', /takes no policy/],
    ['check missing.json', 'io', /no such file/],
    ['check .', 'io', /folder/],
  ])('%s', async (args, code, message) => {
    const run = await folder({ 'm.json': KEY_AND_XOR }).run(`${args} --json`);
    expect([run.code, run.stderr]).toEqual([2, '']);
    expect(run.json.error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('an error has its place and a caret, also when a thread read the model', async () => {
    const here = folder({ 'm.smv': 'MODULE main\nVAR x : boolean;\nASSIGN\n\tnext(x) := y;\n' });
    const { code, stdout, stderr } = await here.run('check m.smv');
    const [message, excerpt, caret] = stderr.split('\n');
    expect([code, stdout]).toEqual([2, '']);
    expect(message).toMatch(/^m\.smv:4:13: error: /);
    expect(excerpt[caret.indexOf('^')]).toBe('y');
    expect((await here.run('check m.smv --json')).json.error).toMatchObject({ file: 'm.smv', line: 4, column: 13 });
  });

  test("a model's names do not reach the terminal as commands", async () => {
    const here = folder({ 'c.aag': CIRCUIT.replace('secret', 'a\x1b[2J\x9bb') });
    for (const args of ['check c.aag', 'info c.aag', 'info c.aag --json']) {
      const { stdout, stderr } = await here.run(args);
      expect(stdout + stderr).toContain('2J');
      expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    }
  });

  test('a fault of our own exits with 4', async () => {
    const here = folder({
      'm.json': KEY_AND_XOR,
      'break.cjs': "process.stdout.write = () => { throw new Error('boom'); };",
    });
    const { code, stderr } = await here.run('check m.json', { env: { NODE_OPTIONS: '--require ./break.cjs' } });
    expect(code).toBe(4);
    expect(stderr).toMatch(/internal error: boom\nThis is a fault in nondeduce/);
  });
});
