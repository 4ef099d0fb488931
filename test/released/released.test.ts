// Files saved with a released format must keep working. Add to the folders here, and never change what is in them.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { certify, load } from '../../src/index.js';

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const modelsIn = (folder: string): string[] =>
  readdirSync(pathOf(folder)).filter((name) => !/\.(policy|certificate)\.json$/.test(name));

async function expectValid(machine, path: string): Promise<void> {
  const certificate = JSON.parse(readFileSync(pathOf(path), 'utf8'));
  const { valid, results } = await certify(machine, certificate);
  expect([path, valid, results.length > 0]).toEqual([path, true, true]);
  if (certificate.bits) return;
  const { claims } = certificate.memories?.certificate ?? certificate;
  expect(results).toEqual(claims.map(({ property, verdict }) => ({ property, verdict, valid: true })));
}

it.each(modelsIn('v1'))('%s opens with its policy, and its certificate of version 1 is valid', async (name) => {
  await expectValid(await load(pathOf(`v1/${name}`)), `v1/${name.replace(/\w+$/, 'certificate.json')}`);
});

// These name latches by position, so they hold the reader to its order of the bits. Commit f9fcd4a made them.
it.each(modelsIn('verilog'))('every certificate for %s is valid', async (name) => {
  const machine = await load(pathOf(`verilog/${name}`));
  const isOwn = (file: string) => file.startsWith(name.replace(/\w+$/, '')) && file.endsWith('.certificate.json');
  const files = readdirSync(pathOf('verilog')).filter(isOwn);
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) await expectValid(machine, `verilog/${file}`);
});
