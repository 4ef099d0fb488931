// The npm packages that the build and the tests use.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, say } from './steps.mjs';

const modules = join(root, 'node_modules');

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

/** Compares the lock file with npm's own record of what it installed. Optional packages depend on the platform. */
function upToDate() {
  const installed = packagesIn(join(modules, '.package-lock.json'));
  return Object.entries(packagesIn(join(root, 'package-lock.json'))).every(
    ([path, { version, optional }]) =>
      path === '' || optional || (installed[path]?.version === version && existsSync(join(root, path))),
  );
}

export async function installDependencies() {
  // A linked folder is some other checkout's, and `npm ci` would empty it.
  if (lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink() || upToDate()) return;
  say('installing the npm dependencies');
  // Without --ignore-scripts, `prepare` would start this build again. The rest undo what an outer npm may pass down.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--dry-run=false', '--no-audit', '--no-fund'];
  await run('npm', ['ci', ...flags]);
}
