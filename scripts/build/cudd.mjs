// CUDD's source, as Berkeley ABC carries it, and the library compiled from it.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { downloadSource, hasApt, requirePrograms } from './debian.mjs';
import { BuildError, cached, digest, filesIn, run, say } from './steps.mjs';

const FOLDERS = ['bdd/cudd', 'bdd/mtr', 'bdd/epd', 'misc/st', 'misc/util'];
const UNITS = /[\\/](cudd[A-Z]\w*|mtr[A-Z]\w*|epd|st)\.c$/;
const FLAGS = ['-O3', '-DNDEBUG', '-DABC_USE_STDINT_H'];

/**
 * ABC adds a serial number to each node, which makes it 24 bytes long where pointers have 32 bits. But CUDD's cache
 * keeps tags in the low four bits of a node's address, and gives wrong results unless those are 0. These edits take the
 * number out, and hash nodes by their addresses. native/nondeduce.h checks the size that results.
 */
const EDITS = [
  ['cudd.h', /^.* Id;$/m, ''],
  ['cuddTable.c', /^ *node->Id = .*$/m, ''],
  ['cuddInt.h', /(?<=#define cuddF2L\(f\) ).*/, '((ptruint)(f))'],
];

/** The `src` folder of the tree that NONDEDUCE_CUDD_SOURCE names, if it is set. */
export function chosenSource() {
  const tree = process.env.NONDEDUCE_CUDD_SOURCE;
  if (!tree) return undefined;
  const source = [resolve(tree, 'src'), resolve(tree)].find((path) => existsSync(join(path, 'bdd/cudd/cuddInt.h')));
  if (source) return source;
  throw new BuildError(`NONDEDUCE_CUDD_SOURCE must name Berkeley ABC's source tree, but ${tree} has no src/bdd/cudd`);
}

/** The folder that holds bdd/cudd: an edited copy of the chosen source, or else of a download. */
export async function cuddSource() {
  const original = chosenSource() ?? join(await cached('cudd-source', download), 'src');
  const key = sourceDigest(original, EDITS.map(String));
  const copy = await cached(`cudd-edited-${key}`, async (draft) => {
    for (const name of [...FOLDERS, '../copyright.txt']) {
      if (existsSync(join(original, name))) cpSync(join(original, name), join(draft, 'src', name), { recursive: true });
    }
    for (const [name, before, after] of EDITS) {
      const file = join(draft, 'src/bdd/cudd', name);
      writeFileSync(file, readFileSync(file, 'latin1').replace(before, after), 'latin1');
    }
  });
  return join(copy, 'src');
}

async function download(folder, scratch) {
  if (!hasApt()) {
    throw new BuildError("set NONDEDUCE_CUDD_SOURCE to Berkeley ABC's source tree, for CUDD; see docs/building.md");
  }
  await requirePrograms({ xz: 'xz-utils' });
  say("downloading CUDD's source, which is in the source package berkeley-abc");
  const tarball = await downloadSource('berkeley-abc', scratch);
  const members = ['*/copyright.txt', ...FOLDERS.map((name) => `*/src/${name}`)];
  await run('tar', [
    '-xf',
    tarball,
    '-C',
    folder,
    '--no-same-owner',
    '--strip-components=1',
    '--wildcards',
    ...members,
  ]);
}

export function sourceDigest(source, settings = []) {
  const files = FOLDERS.flatMap((name) => filesIn(join(source, name), /\.[ch]$/));
  return digest(files, settings, source);
}

/** Code that includes CUDD's headers must be compiled as CUDD was, or the two disagree about its structures. */
export function compileFlags(source) {
  // ABC's copies of CUDD's headers assume that this one came first.
  return [...FLAGS, '-isystem', source, '-include', 'misc/util/util_hack.h'];
}

/** CUDD as a static library, compiled once for each source tree and compiler. */
export async function cuddLibrary(source, { compiler, archiver }) {
  const key = sourceDigest(source, [FLAGS, await run(compiler, ['-dumpversion']), compiler]);
  const folder = await cached(`cudd-${key}`, async (draft, scratch) => {
    say(`compiling CUDD with ${compiler}`);
    const units = FOLDERS.flatMap((name) => filesIn(join(source, name), UNITS));
    const jobs = Math.min(availableParallelism(), units.length);
    const shares = Array.from({ length: jobs }, (_, job) => units.filter((_, index) => index % jobs === job));
    await Promise.all(
      shares.map((share) => run(compiler, [...compileFlags(source), '-c', ...share], { cwd: scratch })),
    );
    await run(archiver, ['rcs', join(draft, 'libcudd.a'), ...filesIn(scratch, /\.o$/)]);
  });
  return join(folder, 'libcudd.a');
}

/** CUDD's licence, then that of ABC, whose hash table and headers are compiled in with it. */
export function licenceText(source) {
  const files = [join(source, 'bdd/cudd/license'), join(source, '../copyright.txt')];
  return files
    .filter((file, index) => index === 0 || existsSync(file))
    .map((file) => readFileSync(file, 'utf8').trim() + '\n')
    .join('\n\n');
}
