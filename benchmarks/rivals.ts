// What the rivals have in common, nondeduce's engines as rivals, and the check that they all agree.
import { join } from 'node:path';
import { dist } from '../scripts/build/steps.mjs';
import type { Report } from '../src/report/report.js';
import { PROPERTIES, type Property } from '../src/model/model.js';
import { measure } from './process.js';

export const COMMAND = [process.execPath, join(dist, 'cli.cjs')];

export interface Answer {
  verdict?: 'holds' | 'violated';
  /** When the shortest leak shows. */
  time?: number;
}

/** The properties to check, each with as much of its answer as is known. */
export type Expected = Partial<Record<Property, Answer>>;

export interface Case {
  name: string;
  model: string;
  policy?: string;
  /** For Verilog. A file list may stand for several files. */
  top?: string;
  parameters?: Record<string, number | string>;
  /** Further flags for `check`. */
  args?: string[];
  expect: Expected;
}

export interface Settings {
  /** In seconds. */
  timeout: number;
  /** In MiB. */
  memory: number;
  /** A run of under a second is made this often, and the fastest counts. */
  repeat: number;
  shortcuts: boolean;
  /** The name of a method that the portfolio is to do without. */
  leaveOut?: string;
  /** The folder for tables, plots and generated models. */
  out: string;
}

export interface Run {
  rival: string;
  outcome: 'decided' | 'timeout' | 'memory' | 'gave up' | 'failed';
  /** A run that met a limit may still have some. */
  answers: Expected;
  /** Of the whole process; for Verilog, of the check alone, as every rival needs the synthesis. */
  seconds: number;
  /** Without starting Node and reading the model. */
  checkSeconds?: number;
  processorSeconds?: number;
  mebibytes?: number;
  /** The methods whose answers nondeduce used. */
  answeredBy?: string[];
  /** Which of ABC's engines answered, or why the run failed. */
  note?: string;
}

/** The command should stop by itself at its limit. These seconds later it is killed. */
const GRACE = 5;

/** The seconds that synthesis may take, on top of the limit. */
const SYNTHESIS = 4;

export function fastest(repeat: number, attempt: () => Run): Run {
  let best = attempt();
  for (let count = 1; count < repeat && best.outcome === 'decided' && best.seconds < 1; count++) {
    const run = attempt();
    if (run.outcome === 'failed' || run.seconds < best.seconds) best = run;
  }
  return best;
}

export function runEngine(
  engine: string,
  { model, policy, top, parameters = {}, args = [], expect }: Case,
  settings: Settings,
  cwd?: string,
): Run {
  const isVerilog = /\.(s?v|f)$/i.test(model);
  const timeout = settings.timeout + (isVerilog ? SYNTHESIS : 0);
  const command = [
    ...[...COMMAND, 'check', model, '--json', '--engine', engine, '--property', Object.keys(expect).join(), ...args],
    ...['--timeout', `${timeout}`, '--memory', `${settings.memory}`],
    ...(policy ? ['--policy', policy] : []),
    ...(top ? ['--top', top] : []),
    ...Object.entries(parameters).flatMap(([name, value]) => ['--parameter', `${name}=${value}`]),
    ...(settings.shortcuts ? [] : ['--no-shortcuts']),
  ];
  return fastest(settings.repeat, () => {
    const { killed, status, stdout, stderr, ...used } = measure(command, timeout + GRACE, cwd, {
      NONDEDUCE_LEAVE_OUT: settings.leaveOut,
    });
    const run = { rival: engine, ...used, answers: {} as Expected };
    if (killed) return { ...run, outcome: 'timeout' };
    const report = [0, 1, 3].includes(status ?? -1) && stdout ? (JSON.parse(stdout) as Report) : undefined;
    if (!report)
      return { ...run, outcome: 'failed', note: `exit ${status}: ${(stdout + stderr).trim().slice(0, 500)}` };
    let outcome: Run['outcome'] = 'decided';
    for (const { property, verdict, witness, reason, cause } of report.results) {
      const time = witness?.kind === 'leak' && witness.shortest && property !== 'res' ? witness.time : undefined;
      if (verdict !== 'unknown') run.answers[property] = { verdict, time };
      else outcome = cause ? 'gave up' : reason === 'memory' ? 'memory' : 'timeout';
    }
    const checkSeconds = report.stats.seconds;
    if (checkSeconds > settings.timeout) outcome = 'timeout';
    const answeredBy = report.stats.methods.flatMap((each) => (each.outcome === 'answered' ? [each.method] : []));
    return { ...run, outcome, checkSeconds, answeredBy, seconds: isVerilog ? checkSeconds : run.seconds };
  });
}

/** A sentence for each run that failed, and for each verdict or shortest time on which there are two opinions. */
export function faultsOf({ name, expect }: Pick<Case, 'name' | 'expect'>, runs: Run[]): string[] {
  const faults = runs.filter(({ outcome }) => outcome === 'failed').map((run) => `${run.rival} failed: ${run.note}`);
  const opinions = [{ rival: 'expected', answers: expect }, ...runs];
  for (const property of PROPERTIES) {
    for (const field of ['verdict', 'time'] as const) {
      const given = opinions
        .map(({ rival, answers }) => ({ rival, value: answers[property]?.[field] }))
        .filter(({ value }) => value !== undefined);
      if (given.every(({ value }) => value === given[0].value)) continue;
      faults.push(
        `the ${property} ${field} differs: ${given.map(({ rival, value }) => `${rival} ${value}`).join(', ')}`,
      );
    }
  }
  return faults.map((fault) => `${name}: ${fault}`);
}
