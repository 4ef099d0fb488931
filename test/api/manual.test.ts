import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { transform } from 'esbuild';
import { expect, test } from 'vitest';
import { codeBlocks } from '../cli/command.js';

// Each example is a whole program, whose comments are what it prints. It must also end by itself, and print no more.
test.concurrent.each(codeBlocks('docs/api.md', 'ts'))('example %# of the manual', async (example) => {
  const { code } = await transform(example, { loader: 'ts' });
  const output = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code]);
  const printed = [...example.matchAll(/^\/\/ (.*\n)/gm)].map((match) => match[1]).join('');
  expect(output).toEqual({ stdout: printed, stderr: '' });
});
