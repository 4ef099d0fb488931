// Runs a program by itself, and measures it from outside.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

export interface Measurement {
  /** Of the whole process, on the wall clock. */
  seconds: number;
  /** On a processor, in all its threads, if GNU time is there to tell. */
  processorSeconds?: number;
  /** The peak resident memory, if GNU time is there to tell. */
  mebibytes?: number;
  /** Whether it was ended at the time limit. */
  killed: boolean;
  status: number | null;
  stdout: string;
  stderr: string;
}

/** These make every Node process start slowly, which would flatter a ratio to `node -e 0`. */
export const PLAIN_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

const GNU_TIME = '/usr/bin/time';
const PEAK = /\npeak-kibibytes (\d+) ([\d.]+) ([\d.]+)\n$/;
const KILLED = 128 + 9;

export function measure(
  command: string[],
  limit: number,
  cwd?: string,
  env: Record<string, string | undefined> = {},
): Measurement {
  // The limit is enforced inside `time`, which would leave its child running if it were killed itself.
  const limited = ['timeout', '--foreground', '--signal=KILL', limit.toFixed(3), ...command];
  const [program, ...args] = existsSync(GNU_TIME)
    ? [GNU_TIME, '-f', '\\npeak-kibibytes %M %U %S', ...limited]
    : limited;
  const started = performance.now();
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...PLAIN_ENV, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - started) / 1000;
  if (error) throw error;
  const peak = PEAK.exec(stderr);
  return {
    seconds,
    processorSeconds: peak ? Number(peak[2]) + Number(peak[3]) : undefined,
    mebibytes: peak ? Number(peak[1]) / 1024 : undefined,
    killed: status === KILLED && seconds >= limit,
    status,
    stdout,
    stderr: stderr.replace(PEAK, ''),
  };
}
