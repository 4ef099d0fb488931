import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { CIRCUIT, codeBlocks, EARLY_CHOICE, folder, HARD, KEY_AND_XOR, policy, verdicts } from './command.js';
import { has } from '../support/tools.js';

const MODELS = { 'a.json': KEY_AND_XOR, 'b.json': EARLY_CHOICE, 'c.aag': CIRCUIT, 'c.policy.json': policy('echo') };
const fitsSchema = new Ajv().compile(JSON.parse(readFileSync('schemas/manifest.schema.json', 'utf8')));

describe.concurrent('several files', () => {
  test('give JSON Lines in order, past a bad model and a slow one', async () => {
    const here = folder({ ...MODELS, ...HARD, 'bad.json': '{' });
    const { code, lines } = await here.run(
      'check hard.smv bad.json a.json c.aag c.policy.json -j 2 --timeout 3 --json',
    );
    expect(code).toBe(2);
    expect(lines.map(({ model, status }) => `${model} ${status}`)).toEqual([
      'hard.smv unknown',
      'bad.json error',
      'a.json failed',
      'c.aag passed',
    ]);
  });

  test('give a line each, totals, and JUnit in which names stay text', async () => {
    const here = folder({ ...MODELS, '<a>&".json': KEY_AND_XOR });
    const { code, stdout } = await here.run('check c.aag <a>&".json gone.json --junit j.xml');
    expect(code).toBe(2);
    expect(stdout).toMatch(/^passed +c\.aag: NDI holds.*\nfailed .*NDS violated at time 2/);
    expect(stdout).toMatch(/3 models: 1 passed, 1 failed, 1 error\n$/);
    const xml = here.read('j.xml');
    expect(xml).toContain('<testsuites name="nondeduce" tests="7" failures="2" errors="1"');
    expect(xml).toMatch(/<testsuite name="&(lt|#60);a&(gt|#62);&(amp|#38);&(quot|#34);\.json"/);
    expect(xml).not.toContain('<a>');
  });
});

describe.concurrent('a manifest', () => {
  test('passes when the verdicts are the expected ones, with paths relative to it', async () => {
    const manifest = {
      models: [
        '../c.aag',
        { name: 'leaky', model: '../c.aag', policy: policy('out'), expect: 'violated', vcd: 'leak.vcd' },
        { model: '../a.json', expect: { ndi: 'holds', nds: 'violated' }, engine: 'explicit' },
        { model: ['../b.json'], properties: ['nds'], timeout: 100 },
      ],
    };
    expect(fitsSchema(manifest)).toBe(true);
    const here = folder({ ...MODELS, 'ci/all.json': manifest });
    const { code, lines } = await here.run('check --manifest ci/all.json --jobs 2 --json');
    expect(lines.map(verdicts)).toEqual(['holds holds holds', 'violated violated violated', 'holds violated', 'holds']);
    expect([code, lines[1].model, here.has('ci/leak.vcd')]).toEqual([0, 'leaky', true]);
  });

  test('fails when an expected leak is gone', async () => {
    const here = folder({ ...MODELS, 'all.json': { models: [{ model: 'c.aag', expect: { ndi: 'violated' } }] } });
    const { code, stdout } = await here.run('check --manifest all.json');
    expect(code).toBe(1);
    expect(stdout).toContain('NDI holds (expected: violated)');
  });

  test.each([
    [[], /lists no model/, 2],
    [[{ model: 'a.json', expcet: 'holds' }], /Did you mean "expect"/, 5],
    [[{ model: 'a.json', expect: { nid: 'holds' } }], /\.expect" must be/, 5],
    [[{ expect: 'holds' }], /\.model" is missing/, 3],
  ])('is refused, as by its schema, with the line: %j', async (models, message, line) => {
    expect(fitsSchema({ models })).toBe(false);
    const { code, json } = await folder({ 'all.json': { models } }).run('check --manifest all.json --json');
    expect(code).toBe(2);
    expect(json.error).toMatchObject({
      code: 'usage',
      file: 'all.json',
      line,
      message: expect.stringMatching(message),
    });
  });
});

describe.concurrent('the manual', () => {
  const recipe = (text) => codeBlocks('docs/many-models.md', 'sh').find((block) => block.includes(text));

  test('has a manifest that fits the schema', () => {
    expect(fitsSchema(JSON.parse(codeBlocks('docs/many-models.md', 'json')[0]))).toBe(true);
  });

  test.skipIf(!has('parallel'))('has a GNU parallel recipe that resumes', async () => {
    const here = folder({ ...MODELS, 'models.txt': 'a.json\nc.aag\n' });
    const table = (name) =>
      here
        .read(name)
        .trimEnd()
        .split('\n')
        .map((line) => line.split('\t'));
    await here.shell(recipe('--joblog'));
    here.write('models.txt', 'a.json\nc.aag\nb.json\n');
    await here.shell(recipe('--joblog'));

    expect(
      table('results.tsv')
        .map(([model, json]) => `${model}: ${verdicts(JSON.parse(json))}`)
        .sort(),
    ).toEqual(['a.json: holds violated violated', 'b.json: holds holds violated', 'c.aag: holds holds holds']);
    const [header, ...jobs] = table('jobs.log');
    expect(jobs.sort().map((job) => job[header.indexOf('Exitval')])).toEqual(['1', '0', '1']);
  });

  test("has a Slurm script that checks its task's model", async () => {
    const here = folder({ ...MODELS, 'models.txt': 'a.json\nb.json\n' });
    await here.shell(recipe('#SBATCH'), { SLURM_ARRAY_TASK_ID: '2' });
    expect(verdicts(JSON.parse(here.read('result-2.json')))).toBe('holds holds violated');
  });
});
