import { beforeAll, expect, test } from 'vitest';
import { check, parse, withPolicy } from '../../../src/index.js';
import { folder } from '../../cli/command.js';

const SOURCE = `module top (input clk, input [1:0][7:0] key, output low, output word);
  reg [7:0] grid [0:1][2:0];
  always @(posedge clk) for (int i = 0; i < 2; i++) for (int j = 0; j < 3; j++) grid[i][j] <= grid[i][j];
  assign low = key[0][1];
  assign word = grid[1][1][7];
endmodule`;

let design;
beforeAll(async () => {
  design = await parse(SOURCE, { file: 'top.sv', frontend: 'slang' });
});

async function outcome(high, version?) {
  const policy = { version, high, low: { observes: ['low', 'word'] }, otherInputs: 'low', otherInitial: 'low' };
  const { results, warnings } = await check(await withPolicy(design, policy), { properties: ['ndi'] });
  return [results[0].verdict, ...warnings];
}

test('a pass warns where an index meant other bits, unless the policy has version 2', async () => {
  expect(await outcome({ inputs: ['key[1]'] })).toEqual([
    'holds',
    expect.stringMatching(/"key\[1\]".* 8 bits.*"version": 2/),
  ]);
  expect(await outcome({ inputs: ['key[1]'] }, 1)).toHaveLength(2);
  expect(await outcome({ initial: ['grid[0]'] })).toEqual(['holds', expect.stringMatching(/"grid\[0\]".* 24 bits/)]);
  expect(await outcome({ inputs: ['key[1]'] }, 2)).toEqual(['holds']);
});

test('a violation needs no warning, and nor does a name with one meaning', async () => {
  expect(await outcome({ inputs: ['key[0]'] })).toEqual(['violated']);
  expect(await outcome({ inputs: ['key[0][2]', 'key[1][*]'] })).toEqual(['holds']);
});

test('an old index is accepted where it is the only reading', async () => {
  expect(await outcome({ inputs: ['key[15:2]'] })).toEqual(['holds']);
  expect(await outcome({ inputs: ['key[7:1]'] })).toEqual(['violated']);
  expect(await outcome({ initial: ['grid[4]'] })).toEqual(['violated']);
  expect(await outcome({ initial: ['grid[3]', 'grid[5]', 'grid[4][6:0]'] })).toEqual(['holds']);
  await expect(outcome({ initial: ['grid[4]'] }, 2)).rejects.toThrow(/has no index 4/);
});

test('the command gives the warning, and a flag ends it', async () => {
  const policy = { high: { inputs: ['key[1]'] }, low: { observes: ['low'] }, otherInputs: 'low' };
  const here = folder({ 'top.sv': SOURCE, 'top.policy.json': policy });
  expect(await here.run('check top.sv')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/--policy-version 2/),
  });
  expect(await here.run('check top.sv --policy-version 2')).toMatchObject({ code: 0, stderr: '' });
});
