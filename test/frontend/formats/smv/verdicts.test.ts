import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, load, parse } from '../../../../dist/index.js';
import { Random } from '../../../../src/base/random.js';
import { Sampler } from './random.js';

it("finds the example's leak, in the model's own values", async () => {
  const [result] = (await check(await load('examples/shared-cache.smv'), { properties: ['ndi'] })).results;
  expect(result).toMatchObject({ verdict: 'violated', witness: { time: 2 } });
  expect(JSON.stringify(result)).toContain('["spy","victim",');
});

it('gives a free VAR that is named as an input the verdicts of an IVAR', async () => {
  const policy = { high: { inputs: ['h'], observes: ['s'] }, low: { inputs: ['l'], observes: ['out'] } };
  const seen = new Set<string>();
  async function outcome(text: string) {
    try {
      const { results } = await check(await parse(text, { format: 'smv', policy }));
      return results.map(({ verdict }) => verdict).join();
    } catch (error) {
      if ((error as { code?: string }).code !== 'model') throw error;
      return 'fault';
    }
  }
  const property = fc.asyncProperty(fc.integer(), async (seed) => {
    const sampler = new Sampler(new Random(seed), { boolean: ['l', 's', 't'], integer: ['h'] }, ['none']);
    const [s, t, out] = [sampler.set('boolean', 1), sampler.set('boolean', 2), sampler.sample('boolean', 1)];
    const inputs = 'h : 0..2; l : boolean;';
    const rest = `VAR s : boolean; t : boolean; INIT !s & !t ASSIGN next(s) := ${s.text}; next(t) := ${t.text};`;
    const expected = await outcome(`MODULE main IVAR ${inputs} ${rest} DEFINE out := ${out.text};`);
    const text = `MODULE main VAR ${inputs} out : boolean; ${rest} out := ${out.text};`;
    expect(await outcome(text), text).toBe(expected);
    seen.add(expected);
  });
  await fc.assert(property, { numRuns: (fc.readConfigureGlobal().numRuns ?? 100) / 4 });
  expect([...seen]).toEqual(expect.arrayContaining(['holds,holds,holds', 'violated,violated,violated']));
});

it('reports a reachable overflow with its place and a trace', async () => {
  const text = 'MODULE main IVAR h : boolean; VAR n : 0..1;\nASSIGN init(n) := 0; next(n) := h ? n + 1 : n;';
  const policy = { high: { inputs: ['h'] }, low: { observes: ['n'] } };
  await expect(parse(text, { format: 'smv', policy }).then((model) => check(model))).rejects.toMatchObject({
    code: 'model',
    line: 2,
    column: 39,
    message: expect.stringMatching(/^"n" is assigned a value outside 0\.\.1, in cycle 1[^]*h = TRUE, n = 1/),
  });
});
