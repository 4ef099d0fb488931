import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { codeBlocks, folder } from '../../cli/command.js';

const blocks = (language: string): string[] => codeBlocks('docs/tutorial.md', language);
const files = Object.fromEntries(
  readdirSync('examples/tutorial').map((name) => [name, readFileSync(`examples/tutorial/${name}`, 'utf8')]),
);

/** The verdicts and the headings, without what depends on which method answered first. */
const gist = (output: string) =>
  output
    .split('\n')
    .filter((line) => /^\S/.test(line))
    .map((line) => line.replace(/ {2,}\(.*|(?<=not proved).*/, '').replace(/ +/g, ' '));

it('prints what the tutorial shows', async () => {
  const place = folder(files);
  const outputs: string[] = [];
  for (const block of blocks('console')) {
    const [, command, shown, code] = /^\$ nondeduce (.*?)\n(.*)\$ echo \$\?\n(\d)\n$/s.exec(block) ?? [];
    const result = await place.run(command);
    expect([gist(result.stdout), result.code, result.stderr]).toEqual([gist(shown), Number(code), '']);
    outputs.push(result.stdout);
  }
  expect(outputs).toHaveLength(6);
  expect(outputs[0]).toMatch(/key \(cycle 0\) -> bits \(cycle 1\) ->.* done \(cycle 5\)/s);
  expect(outputs[5]).toMatch(/probability 3\/4.*probability 1\/4/s);
  const dump = place.read('leak.vcd');
  const [, code] = /(\S+) runs_differ/.exec(dump) ?? [];
  expect(dump).toContain(`#5\n1${code}\n`);
  for (const name of ['done', 'left', 'multiply']) expect(dump).toContain(` ${name} `);
  expect(place.read('leak.html')).toContain('Timing diagram');
});

it('shows the real policy and the whole fix', () => {
  expect(JSON.parse(blocks('json')[0])).toEqual(JSON.parse(files['power.policy.json']));
  const side = (sign: string) =>
    blocks('diff')[0]
      .split('\n')
      .filter((line) => line[0] === sign)
      .map((line) => line.slice(1))
      .join('\n');
  expect(files['power.v'].replace(side('-'), side('+'))).toBe(files['power_fixed.v']);
});
