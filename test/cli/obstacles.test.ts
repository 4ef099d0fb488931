import { describe, expect, it } from 'vitest';
import { range } from '../../src/base/lists.js';
import { check, parse } from '../../src/index.js';
import { folder } from './command.js';

/**
 * `ready` reads a product, a table and a unit that only opcode 3 wakes. Any word of the table passes its test, so
 * the design is secure after a cut too. The second product reaches nobody and the adder is easy, so neither may be named.
 */
const CORE = `
  module product (input [23:0] x, y, output [47:0] p);
    assign p = x * y;
  endmodule
  module timer (input clk, start, input [39:0] from, output done);
    reg [39:0] left = 0;
    always @(posedge clk) left <= start ? from : left - (left != 0);
    assign done = left == 0;
  endmodule
  module core (input clk, input [1:0] opcode, input [3:0] index, input [23:0] a, b, input [31:0] secret,
               output ready, output [47:0] unseen);
    wire [47:0] result;
    wire done;
    product mul (a, b, result);
    product other (a, secret[23:0], unseen);
    timer slow (clk, opcode == 3, {a[15:0], b}, done);
    reg [31:0] words[0:15];
    reg [31:0] word = 0, total = 0;
    always @(posedge clk) begin
      if (opcode == 1) words[index] <= secret;
      word <= words[index];
      total <= total + {a, b[7:0]};
    end
    assign ready = done && total[31] && result[30] && (word < 5 || word > 2);
  endmodule`;

const POLICY = {
  high: { inputs: ['secret'] },
  low: { observes: ['ready'] },
  assume: ['opcode != 3'],
  otherInputs: 'low',
  otherInitial: 'zero',
};

/** BDDs cannot hold the product. */
const CHECK = 'check core.v --property ndi --engine symbolic --method reachable-pairs --memory 12';

const withPolicy = (change = {}) => folder({ 'core.v': CORE, 'core.policy.json': { ...POLICY, ...change } });

describe('an unknown verdict', () => {
  it('names a multiplier, a memory and an idle unit, with cuts that lead to a proof', async () => {
    const { run } = withPolicy();
    const [{ verdict, stuckOn, advice }] = (await run(`${CHECK} --json`)).json.results;
    expect([verdict, stuckOn]).toEqual(['unknown', ['mul.p', 'words', 'slow']]);
    const flags = [...advice.matchAll(/Try (--cut .*)/g)].map(([, each]) => each);
    expect(flags).toEqual(['--cut mul.p --low-input mul.p', '--cut word --high-input word']);
    const idle = '--cut slow.done --tie slow.done=1';
    expect((await run(`${CHECK} ${flags.join(' ')} ${idle}`)).code).toBe(0);
  });

  it('gives each a paragraph of the text and of the report', async () => {
    const { run, read } = withPolicy();
    const { stdout } = await run(`${CHECK} --report r.html`);
    for (const text of [stdout, read('r.html')]) expect(text).toMatch(/(\n\n|>)words is a memory of 512 bits/);
  });

  it('names them after a timeout too, and calls no unit idle that can run', async () => {
    const machine = await parse(CORE, { file: 'core.v', format: 'verilog', policy: { ...POLICY, assume: [] } });
    const [result] = (await check(machine, { method: 'bmc', timeout: 5 })).results;
    expect(result).toMatchObject({ reason: 'timeout', stuckOn: ['mul.p', 'words'] });
  });

  it('names no memory that a cut of its port would leave in sight', async () => {
    const anyBit = range(16)
      .map((i) => `words[${i}]`)
      .join(' | ');
    const text = CORE.replace('ready = done', `ready = done && (${anyBit}) != 0`);
    const { run } = folder({ 'core.v': text, 'core.policy.json': { ...POLICY, assume: [] } });
    expect((await run(`${CHECK} --json`)).json.results[0].stuckOn).toEqual(['mul.p']);
  });

  it('offers no cut of what random values reach', async () => {
    const { run } = withPolicy({ random: ['b'] });
    const [{ advice }] = (await run(`${CHECK} --json`)).json.results;
    expect(advice).toMatch(/^mul.p .* a cut could hide a leak/);
    expect(advice).not.toContain('--cut mul.p');
  });
});
