// Node 20 cannot run TypeScript, so this bundles the benchmarks first. They time the package as it is built in dist/.
import { build } from 'esbuild';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './build/steps.mjs';

const outfile = join(root, '.bench/main.js');
await build({
  entryPoints: [join(root, 'benchmarks/main.ts')],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  // The build scripts find the project from their own place, and tsconfig.json's `paths` would bundle the library.
  external: [join(root, 'scripts/*')],
  tsconfigRaw: {},
  logLevel: 'warning',
});
await import(pathToFileURL(outfile).href);
