// The JavaScript and the type declarations in dist/.
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { BuildError, digest, dist, filesIn, root, run, say, step, withScratch, writeWhole } from './steps.mjs';

const source = join(root, 'src');

function sourceKey() {
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build/bundle.mjs'];
  return digest([...filesIn(source), ...settings.map((name) => join(root, name))]);
}

/**
 * Each entry point becomes one file, since opening dozens of shared chunks took longer than skipping over unused code.
 * What the source loads with import() is still run only on demand.
 */
async function compile() {
  const { build } = await import('esbuild');
  const common = {
    absWorkingDir: root,
    outdir: dist,
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  };
  try {
    const results = await Promise.all([
      build({ ...common, entryPoints: ['src/index.ts'], format: 'esm' }),
      // As CommonJS, the command and its threads start without Node's loader of ES modules.
      build({
        ...common,
        entryPoints: { cli: 'src/cli/main.ts', worker: 'src/run/threads/worker.ts', racer: 'src/run/threads/racer.ts' },
        // The few functions that are used of this library load far sooner than all of it.
        alias: { valibot: join(root, 'node_modules/valibot/dist/index.mjs') },
        format: 'cjs',
        // Every command and thread has to scan the whole file first.
        minifyWhitespace: true,
        outExtension: { '.js': '.cjs' },
        define: { 'import.meta.url': 'ownUrl' },
        banner: { js: "'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename).href;" },
      }),
    ]);
    return results.flatMap(({ outputFiles }) => outputFiles);
  } catch (error) {
    // esbuild has already shown these, with their places.
    throw error.errors ? new BuildError('bundling failed') : error;
  }
}

export async function bundle() {
  await step('bundle', sourceKey(), async () => {
    say('bundling src/');
    const files = await compile();
    for (const { path, text } of files) writeWhole(path, text, text.startsWith('#!') ? 0o755 : 0o644);
    const written = files.map(({ path }) => path);
    for (const path of filesIn(dist, /\.c?js$/)) if (!written.includes(path)) rmSync(path, { force: true });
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
