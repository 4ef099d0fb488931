import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { asSourceList } from '../../scripts/build/debian.mjs';

// A project with the real build scripts, the real WebAssembly and next to no source.
const project = mkdtempSync(join(tmpdir(), 'nondeduce-build-'));
const at = (path: string) => join(project, path);

function build(env = {}) {
  const options = { encoding: 'utf8', env: { ...process.env, ...env } } as const;
  return spawnSync(process.execPath, [at('scripts/build.mjs'), '--no-types'], options);
}

beforeAll(() => {
  const files = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts', 'native'];
  for (const path of [...files, 'dist/cudd.wasm', 'dist/CUDD-LICENSE', 'dist/.stamps/wasm']) {
    cpSync(path, at(path), { recursive: true });
  }
  symlinkSync(join(process.cwd(), 'node_modules'), at('node_modules'));
  const cache = process.env.NONDEDUCE_CACHE || join(process.cwd(), '.cache');
  mkdirSync(at('.cache'));
  for (const name of existsSync(cache) ? readdirSync(cache) : []) {
    if (name.startsWith('node-')) symlinkSync(join(cache, name), at(`.cache/${name}`));
  }
  for (const folder of ['src/cli', 'src/run/threads']) mkdirSync(at(folder), { recursive: true });
  for (const file of ['index', 'run/threads/worker', 'run/threads/racer'])
    writeFileSync(at(`src/${file}.ts`), 'export {};');
  writeFileSync(
    at('src/cli/main.ts'),
    "#!/usr/bin/env node\nimport('../late.js').then(({ word }) => console.log(word));",
  );
  writeFileSync(at('src/late.ts'), "export const word = 'first';");
});

afterAll(() => rmSync(project, { recursive: true }));

test('a step runs again only when its input or its output has changed', () => {
  expect(build()).toMatchObject({ status: 0, stdout: '', stderr: 'build: bundling src/\n' });
  expect(build()).toMatchObject({ status: 0, stdout: '', stderr: '' });

  writeFileSync(at('dist/stale.cjs'), '');
  writeFileSync(at('src/late.ts'), "export const word: number = 'second';");
  expect(build().status).toBe(0);
  expect(execFileSync(at('dist/cli.cjs'), { encoding: 'utf8' })).toBe('second\n');
  expect(readdirSync(at('dist')).filter((name) => name.endsWith('js'))).toEqual([
    'cli.cjs',
    'index.js',
    'racer.cjs',
    'worker.cjs',
  ]);

  rmSync(at('dist/index.js'));
  build();
  expect(existsSync(at('dist/index.js'))).toBe(true);
});

test('a source tree without CUDD is refused by name, and not as a verdict', () => {
  const { status, stderr } = build({ NONDEDUCE_CUDD_SOURCE: at('src') });
  expect(status).toBe(4);
  expect(stderr).toMatch(/^build: NONDEDUCE_CUDD_SOURCE must name .* has no src\/bdd\/cudd\n$/);
});

test("both of apt's formats become lists of source packages", () => {
  expect(asSourceList('deb [arch=all] file:/a one main\ndeb-src file:/a one main\n# deb file:/b two main')).toBe(
    'deb-src [arch=all] file:/a one main\n\n# deb file:/b two main',
  );
  expect(asSourceList('Types: deb deb-src\nURIs: file:/deb \n')).toBe('Types: deb-src\nURIs: file:/deb \n');
});
