// What every build step uses: paths, subprocesses, content hashes and the two ways of skipping finished work.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { delimiter, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const dist = join(root, 'dist');
const cache = resolve(process.env.NONDEDUCE_CACHE || join(root, '.cache'));

/** A failure that the user can act on, shown without a stack trace. */
export class BuildError extends Error {}

/** Standard output belongs to the command that `npm start` runs next. */
export function say(message) {
  process.stderr.write(`build: ${message}\n`);
}

/** Runs a program and gives what it printed. Its output is shown only on failure, unless it is to be `shown`. */
export function run(program, args, { cwd = root, env = {}, shown = false } = {}) {
  return new Promise((succeed, fail) => {
    const stdio = shown ? ['ignore', 2, 2] : ['ignore', 'pipe', 'pipe'];
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (output += text));
    child.on('error', (error) => fail(new BuildError(`cannot run ${program}: ${error.message}`)));
    child.on('close', (code) =>
      code === 0 ? succeed(output) : fail(new BuildError(`${program} failed\n${output}`.trimEnd())),
    );
  });
}

export function onPath(program) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => fs.existsSync(join(folder, program)));
}

/** The files below a folder whose paths match, in a fixed order. */
export function filesIn(folder, pattern = /(?:)/) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => pattern.test(path) && fs.statSync(path).isFile())
    .sort();
}

/** A digest of some files' names (taken from `base`) and contents, and of any settings. */
export function digest(files, settings = [], base = root) {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const file of files) hash.update(`\0${relative(base, file)}\0`).update(fs.readFileSync(file));
  return hash.digest('hex').slice(0, 16);
}

/** Replaces a file in one move, so that a command that is running never reads half of it. */
export function writeWhole(path, contents, mode = 0o644) {
  const draft = `${path}.${process.pid}.tmp`;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(draft, contents, { mode });
  fs.renameSync(draft, path);
}

/** Runs `make`, which gives the files that it wrote in dist/, unless they are still as this key last left them. */
export async function step(name, key, make) {
  const stamp = join(dist, '.stamps', name);
  if (fs.existsSync(stamp)) {
    const last = JSON.parse(fs.readFileSync(stamp, 'utf8'));
    const outputs = last.outputs.map((path) => join(dist, path));
    if (last.key === key && outputs.every(fs.existsSync) && digest(outputs) === last.digest) return;
    fs.rmSync(stamp, { force: true });
  }
  const outputs = await make();
  const paths = outputs.map((path) => relative(dist, path));
  writeWhole(stamp, JSON.stringify({ key, outputs: paths, digest: digest(outputs) }));
}

/** Lends `use` an empty folder on the cache's file system. */
export async function withScratch(use) {
  fs.mkdirSync(cache, { recursive: true });
  const scratch = fs.mkdtempSync(join(cache, 'scratch-'));
  try {
    return await use(scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * The cache's folder of this name, filled by `fill(folder, scratch)` if it is not there. A folder appears whole and
 * never changes, so an interrupted build leaves nothing to mistrust and several checkouts can share one cache.
 */
export async function cached(name, fill) {
  const folder = join(cache, name);
  if (fs.existsSync(folder)) return folder;
  await withScratch(async (scratch) => {
    const draft = join(scratch, name);
    fs.mkdirSync(draft);
    await fill(draft, scratch);
    try {
      fs.renameSync(draft, folder);
    } catch (error) {
      // Another build may have finished first, with the same contents.
      if (!fs.existsSync(folder)) throw error;
    }
  });
  return folder;
}
