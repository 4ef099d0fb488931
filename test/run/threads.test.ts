// Checks that outlast the first turns, so that the methods race in threads of their own.
import { expect, it } from 'vitest';
import { range } from '../../src/base/lists.js';
import { readSmv } from '../../src/frontend/formats/smv/index.js';
import { bind } from '../../src/frontend/policy/bind.js';
import { certifyModel, checkModel } from '../../src/run/index.js';

const smv = (body, policy) => bind(readSmv(`MODULE main ${body}`), policy);
const POLICY = { high: { inputs: ['secret'] }, low: { observes: ['shown'] }, otherInputs: 'random' };

it('a deep leak is found although other methods never end', async () => {
  const model = smv(
    `IVAR secret : word[32]; pad : word[32]; VAR count : word[11]; shown : word[32];
     ASSIGN init(count) := 0ud11_0; next(count) := count + 0ud11_1; init(shown) := 0ud32_0;
     next(shown) := secret xor (count = 0ud11_2000 ? pad << 1 : pad);`,
    POLICY,
  );
  const { report, certificate } = await checkModel(model, { certificate: true });
  expect(report.results[0]).toMatchObject({ verdict: 'violated', witness: { time: 2001, shortest: true } });
  expect(await certifyModel(model, certificate)).toMatchObject({ valid: true });
});

it.each(['auto', 'symbolic'])('a leak behind masks that cancel is replayed and certified (%s)', async (engine) => {
  const masks = range(64).map((i) => `m${i}`);
  const shuffled = masks.map((_, i) => masks[(27 * i + 5) % 64]);
  const inputs = masks.map((name) => `${name} : boolean;`).join(' ');
  const model = smv(
    `IVAR secret : boolean; ${inputs} DEFINE shown := ${['secret', ...masks, ...shuffled].join(' xor ')};`,
    POLICY,
  );
  const { report, certificate } = await checkModel(model, { engine, certificate: true });
  expect(report.results.map(({ verdict }) => verdict)).toEqual(['violated', 'violated', 'violated']);
  expect(await certifyModel(model, certificate)).toMatchObject({ valid: true });
});

it('a value that is not plain JSON is no certificate', async () => {
  const model = smv('IVAR secret : boolean; DEFINE shown := secret;', POLICY);
  const circular = {};
  circular.self = circular;
  await expect(certifyModel(model, circular)).rejects.toMatchObject({ code: 'certificate' });
  await expect(certifyModel(model, () => 1)).rejects.toMatchObject({ code: 'certificate' });
});
