import { spawn } from 'node:child_process';
import { accessSync, constants, rmSync, statSync } from 'node:fs';
import { mkdir, mkdtemp, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../../base/errors.js';
import { LIMITS } from '../limits.js';

const PACKAGE = '@yowasp/yosys';
const SCRIPT = 'nondeduce-script.ys';

/**
 * Runs the WebAssembly build as if it were the native command, in a process of its own, which can be stopped at any
 * point and gives its memory back. Validating and optimising 30 MB of code would take longer than Yosys runs.
 */
const LAUNCHER = `
import { readdirSync, readFileSync, writeSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
for (const flag of ['--wasm-lazy-validation', '--liftoff', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering']) setFlagsFromString(flag);
const treeOf = (folder) => Object.fromEntries(readdirSync(folder, { withFileTypes: true }).map((entry) =>
  [entry.name, (entry.isDirectory() ? treeOf : readFileSync)(folder + '/' + entry.name)]));
const output = [];
const { runYosys } = await import(process.argv[1]);
try {
  await runYosys(process.argv.slice(2), treeOf('.'), {
    stdout: (bytes) => bytes && output.push(bytes.slice()),
    stderr: (bytes) => bytes && process.stderr.write(bytes.slice()),
  });
  process.stdout.write(Buffer.concat(output));
} catch (error) {
  if (!error.files) process.stderr.write(error + '\\n');
  process.exitCode = 1;
}`;

export interface YosysRun {
  succeeded: boolean;
  output: string;
  /** Warnings and errors. */
  log: string;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The command line that starts Yosys: the one on the PATH, else the npm package beside nondeduce or the project. */
function findYosys(): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const name = process.platform === 'win32' ? 'yosys.exe' : 'yosys';
  const native = folders.map((folder) => resolve(folder, name)).find(isExecutable);
  if (native) return [native];
  for (const from of [import.meta.url, resolve('package.json')]) {
    try {
      const entry = pathToFileURL(createRequire(from).resolve(PACKAGE)).href;
      return [process.execPath, '--input-type=module', '--eval', LAUNCHER, '--', entry];
    } catch {
      continue;
    }
  }
  throw new InputError(
    'io',
    `Reading Verilog needs Yosys, which is not on the PATH. To get it, run: npm install ${PACKAGE}`,
  );
}

function run([command, ...args]: string[], cwd: string, signal?: AbortSignal): Promise<YosysRun> {
  return new Promise((done, fail) => {
    const child = spawn(command, args, { cwd, signal, killSignal: 'SIGKILL', stdio: ['ignore', 'pipe', 'pipe'] });
    const stop = (): void => void child.kill('SIGKILL');
    process.once('exit', stop);
    let size = 0;
    const [output, log] = [child.stdout, child.stderr].map((stream) => {
      const chunks: Buffer[] = [];
      stream.on('data', (chunk: Buffer) => ((size += chunk.length) > LIMITS.fileBytes ? stop() : chunks.push(chunk)));
      return chunks;
    });
    child.on('error', (error) => {
      process.off('exit', stop);
      fail(signal?.aborted ? signal.reason : new InputError('io', `Cannot run Yosys: ${error.message}`));
    });
    child.on('close', (code, killer) => {
      process.off('exit', stop);
      if (size > LIMITS.fileBytes)
        fail(new InputError('limit', `The design's netlist is past the limit of ${LIMITS.fileBytes} bytes.`));
      const text = Buffer.concat(log).toString() + (killer ? `\nIt was stopped by ${killer}.` : '');
      done({ succeeded: code === 0, output: Buffer.concat(output).toString(), log: text });
    });
  });
}

/** Runs a script in a temporary folder that holds `files`. */
export async function runYosys(
  script: string,
  files: ReadonlyMap<string, string>,
  signal?: AbortSignal,
): Promise<YosysRun> {
  signal?.throwIfAborted();
  const command = findYosys();
  const cannotWrite = (error: Error): never => {
    throw new InputError('io', `Cannot write temporary files for Yosys: ${error.message}`);
  };
  const folder = await mkdtemp(join(tmpdir(), 'nondeduce-')).catch(cannotWrite);
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    for (const [name, text] of [...files, [SCRIPT, `${script}\n`]]) {
      await mkdir(dirname(join(folder, name)), { recursive: true }).catch(cannotWrite);
      await writeFile(join(folder, name), text).catch(cannotWrite);
    }
    return await run([...command, '-q', '-s', SCRIPT], folder, signal);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
