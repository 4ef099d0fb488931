// Binary and source packages, from whichever apt sources the machine already has.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { BuildError, filesIn, onPath, run, say } from './steps.mjs';

const APT = '/etc/apt';

export function hasApt() {
  return onPath('apt-get') && existsSync(APT);
}

/** One unreachable source fails the whole update, though the package may come from another: the next step will tell. */
async function update(options = []) {
  await run('apt-get', [...options, 'update']).catch((error) => say(error.message));
}

/** Installs the packages, given as `{ program: package }`, whose programs are not on the PATH. */
export async function requirePrograms(packageOf) {
  const missing = Object.keys(packageOf).filter((program) => !onPath(program));
  if (missing.length === 0) return;
  const lack = `${missing.join(' and ')} must be on the PATH`;
  if (!hasApt()) throw new BuildError(`${lack}; see docs/building.md`);
  const packages = missing.map((program) => packageOf[program]);
  const install = ['install', '-y', '--no-install-recommends', ...packages];
  if (process.getuid() !== 0) {
    throw new BuildError(
      `${lack}. Run this, then try again:\n\n  sudo sh -c 'apt-get update; apt-get ${install.join(' ')}'\n`,
    );
  }
  say(`installing ${packages.join(' and ')} with apt, which can take a few minutes`);
  await update();
  await run('apt-get', ['-o', 'DPkg::Lock::Timeout=300', ...install], { env: { DEBIAN_FRONTEND: 'noninteractive' } });
}

/** One of apt's source lists, in either of its two formats, asking for source packages in place of binary ones. */
export function asSourceList(text) {
  return text
    .replace(/^[ \t]*deb-src[ \t].*$/gm, '')
    .replace(/^[ \t]*deb(?=[ \t])/gm, 'deb-src')
    .replace(/^Types:.*$/gim, 'Types: deb-src');
}

/** Downloads a source package's upstream tarball. apt keeps its state in `folder`, so this needs no root. */
export async function downloadSource(name, folder) {
  const [parts, lists, cache] = ['parts', 'lists', 'cache'].map((part) => join(folder, part));
  for (const path of [parts, join(lists, 'partial'), cache]) mkdirSync(path, { recursive: true });
  const own = [join(APT, 'sources.list'), ...filesIn(join(APT, 'sources.list.d'), /\.(list|sources)$/)];
  own.filter(existsSync).forEach((file, index) => {
    writeFileSync(join(parts, `${index}-${basename(file)}`), asSourceList(readFileSync(file, 'utf8')));
  });
  const options = [
    'Dir::Etc::sourcelist=/dev/null',
    `Dir::Etc::sourceparts=${parts}`,
    `Dir::State::lists=${lists}`,
    `Dir::Cache=${cache}`,
  ].flatMap((option) => ['-o', option]);
  await update(options);
  await run('apt-get', [...options, 'source', '--download-only', name], { cwd: folder });
  const tarball = readdirSync(folder).find((file) => /\.orig\.tar\.[a-z0-9]+$/.test(file));
  if (!tarball) throw new BuildError(`the source package ${name} has no upstream tarball`);
  return join(folder, tarball);
}
