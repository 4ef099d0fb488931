import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { codeBlocks, folder } from './command.js';

it("the README's first command gives the verdicts and the chain that it shows", async () => {
  const args = codeBlocks('README.md', 'sh')[0].replace('npm start -- ', '').trim();
  const files = ['aag', 'policy.json'].map((ending) => `examples/round-robin.${ending}`);
  const { code, stdout } = await folder(Object.fromEntries(files.map((file) => [file, readFileSync(file)]))).run(args);
  // Which method answers, and so which run is A, can differ.
  const facts = (text) =>
    text
      .split('\n')
      .filter((line) => /^[A-Z]{3} |travels/.test(line))
      .map((line) => line.split('  (')[0]);
  expect(code).toBe(1);
  expect(facts(stdout)).toEqual(facts(codeBlocks('README.md', 'text')[0]));
  expect(facts(stdout)).toHaveLength(4);
});
