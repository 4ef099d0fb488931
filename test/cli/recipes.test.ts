import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeBlocks, folder } from './command.js';

const examples = Object.fromEntries(
  readdirSync('examples')
    .filter((name) => /\.(v|policy\.json)$/.test(name))
    .map((name) => [name, readFileSync(`examples/${name}`, 'utf8')]),
);
const commands = codeBlocks('docs/policies.md', 'sh').flatMap((block) => [
  ...block.matchAll(/^nondeduce (.*?) +# (\w+)$/gm),
]);

test('the recipes show the policies of their examples', () => {
  const models = new Set(commands.map(([, command]) => /examples\/(.*?)\.v/.exec(command)[1]));
  expect(codeBlocks('docs/policies.md', 'json').slice(1)).toEqual(
    [...models].map((name) => examples[`${name}.policy.json`]),
  );
});

test.concurrent.each(commands.map(([, command, verdict]) => [command, verdict]))('%s: %s', async (command, verdict) => {
  const { stdout } = await folder(examples).shell(`nondeduce ${command.replace('examples/', '')} --json`);
  const json = JSON.parse(stdout);
  expect(json.warnings).toEqual([]);
  expect(json.results.map((result) => [result.verdict, result.vacuous])).toEqual(
    json.results.map(() => [verdict, undefined]),
  );
});
