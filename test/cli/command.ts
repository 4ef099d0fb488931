import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const BIN = resolve('dist/cli.cjs');
export const KEY_AND_XOR = readFileSync('examples/key-and-xor.json', 'utf8');
export const EARLY_CHOICE = readFileSync('examples/early-choice.json', 'utf8');

/** `out` shows `secret` a cycle late, and `echo` shows `ask`. */
export const CIRCUIT = 'aag 3 2 1 2 0\n2\n4\n6 2\n6\n4\ni0 secret\ni1 ask\nl0 held\no0 out\no1 echo\n';

export const policy = (observed) => ({ high: { inputs: ['secret'] }, low: { inputs: ['ask'], observes: [observed] } });

/** Secure only because multiplication distributes, which no search can show at 48 bits. `loose` draws a warning. */
export const HARD = {
  'hard.smv': `MODULE main
IVAR secret : boolean; ask : boolean;
VAR h : unsigned word[48]; a : unsigned word[48]; b : unsigned word[48]; alarm : boolean; loose : boolean;
ASSIGN
  init(h) := 0ud48_0; next(h) := h[46:0] :: word1(secret);
  init(a) := 0ud48_0; next(a) := a[46:0] :: word1(ask);
  init(b) := 0ud48_0; next(b) := b[46:0] :: a[47:47];
  init(alarm) := FALSE; next(alarm) := h * (a + b) != h * a + h * b;
`,
  'hard.policy.json': policy('alarm'),
};

const root = mkdtempSync(join(tmpdir(), 'nondeduce-test-'));
const running = new Set<ChildProcess>();
afterAll(() => {
  // A test that timed out may have left a check that would never end.
  for (const child of running) child.kill('SIGKILL');
  rmSync(root, { recursive: true, force: true });
});

/** A fresh folder with the given files, in which to run the built command. */
export function folder(files = {}) {
  const path = mkdtempSync(join(root, 'case-'));
  const write = (name, content) => {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content.constructor === Object ? JSON.stringify(content, null, 2) : content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  const launch = (program, args, { input = '', env = {}, started = (child) => child } = {}) =>
    new Promise<{ code; stdout; stderr; json; lines }>((done) => {
      const child = spawn(program, args, { cwd: path, env: { ...process.env, NO_COLOR: '', ...env } });
      running.add(child);
      let [stdout, stderr] = ['', ''];
      child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
      child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
      child.stdin.on('error', () => undefined);
      if (input !== null) child.stdin.end(input);
      started(child);
      child.on('close', (code) => {
        const lines = args.includes('--json')
          ? stdout
              .split('\n')
              .slice(0, -1)
              .map((line) => JSON.parse(line))
          : [];
        done({ code, stdout, stderr, lines, json: lines.length === 1 ? lines[0] : undefined });
      });
    });

  return {
    path,
    write,
    read: (name) => readFileSync(join(path, name), 'utf8'),
    has: (name) => existsSync(join(path, name)),
    list: () => readdirSync(path).sort(),
    /** `args` is split at spaces. With `input: null`, standard input stays open. */
    run: (args, options?) => launch(process.execPath, [BIN, ...args.split(' ').filter(Boolean)], options),
    /** Runs a shell script with `nondeduce` on the PATH. */
    shell(script, env = {}) {
      const bin = mkdtempSync(join(root, 'bin-'));
      writeFileSync(join(bin, 'nondeduce'), `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`, { mode: 0o755 });
      return launch('bash', ['-c', script], { env: { PATH: `${bin}:${process.env.PATH}`, HOME: bin, ...env } });
    },
  };
}

export const verdicts = (report) => report.results.map((result) => result.verdict).join(' ');

export const codeBlocks = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    (match) => match[1],
  );
