// Bundles whichever entry points exist.
import { build } from 'esbuild';
import { existsSync } from 'node:fs';
const entries = { cli: 'src/cli/main.ts', index: 'src/index.ts', worker: 'src/verify/worker.ts' };
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
});
