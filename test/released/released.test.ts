// Files saved with a released format must keep working. Add to the folders here, and never change what is in them.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { certify, load } from '../../src/index.js';

const folder = fileURLToPath(new URL('v1/', import.meta.url));
const models = readdirSync(folder).filter((name) => !/\.(policy|certificate)\.json$/.test(name));

it.each(models)('%s opens with its policy, and its certificate of version 1 is valid', async (name) => {
  const certificate = JSON.parse(readFileSync(folder + name.replace(/\w+$/, 'certificate.json'), 'utf8'));
  const { results } = await certify(await load(folder + name), certificate);
  expect(results.length).toBeGreaterThan(0);
  expect(results).toEqual(certificate.claims.map(({ property, verdict }) => ({ property, verdict, valid: true })));
});
