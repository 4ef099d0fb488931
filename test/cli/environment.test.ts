import { describe, expect, test } from 'vitest';
import { shareDesigns } from '../../src/cli/shelf.js';
import { Stopped } from '../../src/api/allowance.js';
import { folder, verdicts } from './command.js';

const BUS = `MODULE main
  IVAR rst : boolean; address : 0..3; data : unsigned word[2];
  VAR reply : unsigned word[2];
  ASSIGN init(reply) := 0ud2_0; next(reply) := rst | address = 1 ? 0ud2_0 : reply xor data;`;

describe.concurrent('the environment', () => {
  test('can be given in flags, whose expressions keep their commas', async () => {
    const check =
      "nondeduce check m.smv --reset rst=1 --other-inputs low --high-input 'data when address inside {1, 2}'";
    const { stdout } = await folder({ 'm.smv': BUS }).shell(`
      ${check} --low-observes reply --json
      ${check} --low-observes reply --let 'hit=address inside {2, 3}' --assume '!hit' --json
      ${check} --low-observes 'rst,reply when address == 0' --release 'data[0]' --separately`);
    const [leak, assumed, ...text] = stdout.split('\n');
    expect([leak, assumed].map((line) => verdicts(JSON.parse(line)))).toEqual([
      'violated violated violated',
      'holds holds holds',
    ]);
    expect(text.join('\n')).toMatch(
      /Of 4 observed bits, each checked on its own, 1 leaks:\n +reply\[1\] +NDI, NDS and RES violated in cycle 2\n/,
    );
  });

  test('has its errors shown where they stand in the file, or in the flag', async () => {
    const text = '{"high": {"inputs": ["data"]}, "low": {"observes": ["reply"]},\n "assume": ["\\u0031 &&\\tadress"]}';
    const here = folder({ 'm.smv': BUS, 'bad.json': text });
    const [file, flag] = await Promise.all([
      here.run('check m.smv --policy bad.json'),
      here.run('check m.smv --release 1+*2'),
    ]);
    expect(file.stderr).toMatch(
      /^bad\.json:2:25: error: assume: "adress" .* Did you mean "address"\?\n.*\n +\| {25}\^\n$/,
    );
    expect([flag.code, flag.stderr]).toEqual([
      2,
      expect.stringMatching(/release: Expected .*\n +1 \| 1\+\*2\n +\| {3}\^\n$/),
    ]);
  });

  test('is suggested by info, as a policy that check takes', async () => {
    const here = folder({ 'm.smv': BUS });
    const [{ json }, { stdout }] = await Promise.all([here.run('info m.smv --json'), here.run('info m.smv')]);
    expect(json.reset).toEqual({ rst: 1 });
    expect(JSON.parse(/^\{\n.*^\}/ms.exec(stdout)[0])).toEqual(json.suggestedPolicy);
    here.write('m.policy.json', json.suggestedPolicy);
    expect((await here.run('check m.smv')).code).toBe(1);
  });

  test('may differ between the entries of a manifest, even after a bad one', async () => {
    const policy = { high: { inputs: ['data'] }, low: { observes: ['reply'] }, otherInputs: 'low' };
    const models = [{ assume: ['?'] }, {}, { assume: ['rst'] }, { cut: ['reply'] }].map((more) => ({
      model: 'm.smv',
      policy: { ...policy, ...more },
    }));
    const { lines } = await folder({ 'm.smv': BUS, 'all.json': { models } }).run('check --manifest all.json --json');
    expect(lines.map(({ status }) => status)).toEqual(['error', 'failed', 'passed', 'passed']);
  });
});

test('requests for one design read it once, unless a limit stops the reading', async () => {
  const requests = ['a', 'b', 'c'].map((policy) => ({ files: ['m.v'], options: { policy, top: 'm' } }));
  const other = { files: ['m.v'], options: { top: 'n' } };
  shareDesigns([...requests, other]);
  let reads = 0;
  const read = async () => (++reads === 1 ? Promise.reject(new Stopped('timeout')) : `reading ${reads}`);
  const outcomes = await Promise.allSettled(requests.map(({ shelf }) => shelf(read)));
  expect([outcomes.map(({ value }) => value), other.shelf]).toEqual([[undefined, 'reading 2', 'reading 2'], undefined]);
});

test('an expression past the limit is refused with its place, before the model is read', async () => {
  const here = folder({ 'm.aag': 'no model', 'm.policy.json': { assume: ['1', `${'a || '.repeat(400_000)}a`] } });
  const { code, json } = await here.run('check m.aag --json');
  expect([code, json.error]).toMatchObject([
    2,
    { code: 'limit', line: 4, message: expect.stringMatching(/262,144 characters/) },
  ]);
});
