// The JavaScript and the type declarations in dist/.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { BuildError, digest, dist, filesIn, root, run, say, step, withScratch, writeWhole } from './steps.mjs';

const SHEBANG = '#!/usr/bin/env node\n';
const source = join(root, 'src');

function sourceKey() {
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build/bundle.mjs'];
  return digest([...filesIn(source), ...settings.map((name) => join(root, name))]);
}

/** The command, the library, and each file named `worker.ts` or `*-worker.ts`, which a thread loads by itself. */
function entryPoints() {
  const workers = filesIn(source, /[\\/-]worker\.ts$/).map((file) => ({ in: file, out: basename(file, '.ts') }));
  const entries = [
    { in: join(source, 'cli/main.ts'), out: 'cli' },
    { in: join(source, 'index.ts'), out: 'index' },
  ];
  return [...entries, ...workers].filter((entry) => existsSync(entry.in));
}

async function compile() {
  const { build } = await import('esbuild');
  try {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: entryPoints(),
      outdir: dist,
      write: false,
      bundle: true,
      // What the source loads with import() stays out of the start-up path.
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      logLevel: 'warning',
    });
    return outputFiles;
  } catch (error) {
    // esbuild has already shown these, with their places.
    throw error.errors ? new BuildError('bundling failed') : error;
  }
}

export async function bundle() {
  await step('bundle', sourceKey(), async () => {
    say('bundling src/');
    const files = await compile();
    for (const { path, text } of files) {
      if (path === join(dist, 'cli.js')) writeWhole(path, text.startsWith('#!') ? text : SHEBANG + text, 0o755);
      else writeWhole(path, text);
    }
    const written = files.map(({ path }) => path);
    for (const path of filesIn(dist, /\.js$/)) if (!written.includes(path)) rmSync(path, { force: true });
    return written;
  });
}

/** The declaration files that the library's entry point leads to. The rest describe nothing that a consumer can use. */
function publicDeclarations(folder) {
  const files = new Set([join(folder, 'index.d.ts')]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import\(?\s*)["'](\.[^"']*)\.js["']/g)) {
      files.add(join(dirname(file), `${path}.d.ts`));
    }
  }
  return [...files];
}

export async function emitTypes() {
  await step('types', sourceKey(), () =>
    withScratch(async (scratch) => {
      say('emitting the type declarations');
      await run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--outDir', scratch], {
        shown: true,
      });
      rmSync(join(dist, 'types'), { recursive: true, force: true });
      return publicDeclarations(scratch).map((file) => {
        const path = join(dist, 'types', relative(scratch, file));
        writeWhole(path, readFileSync(file));
        return path;
      });
    }),
  );
}
