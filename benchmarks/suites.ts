// Models from outside the project: against ABC, or against a peer's recorded times.
import { check, type CheckOptions, load, type Property, type Report } from 'nondeduce';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { compareWithAbc, NO_ABC } from './abc-summary.js';
import { ABC, runAbc } from './abc.js';
import { figure, geometricMean, type Section, showProgress, table, timeOf, verdictsOf } from './report.js';
import { type Case, faultsOf, runEngine, type Settings } from './rivals.js';

/** An entry of a suite file, which docs/performance.md describes. */
export interface SuiteCase extends Case {
  /** The folder that `args` are relative to. */
  folder?: string;
  /** The time limit of the whole process. */
  seconds?: number;
  stretch?: boolean;
  peer?: { name: string; seconds: number };
}

export type Engine = NonNullable<CheckOptions['engine']>;

const AIGER = /\.a[ai]g$/i;

function readSuite(file: string): SuiteCase[] {
  const folder = dirname(resolve(file));
  const entries = JSON.parse(readFileSync(file, 'utf8')) as SuiteCase[];
  return entries
    .filter(({ expect }) => expect)
    .map((entry) => {
      const args = [...(entry.args ?? [])];
      const model = resolve(folder, entry.model);
      const given = args.includes('--policy') ? args.splice(args.indexOf('--policy'), 2)[1] : entry.policy;
      return { ...entry, folder, args, model, policy: given ? resolve(folder, given) : policyBeside(model) };
    });
}

function policyBeside(model: string): string | undefined {
  const policy = model.replace(/\.\w+$/, '.policy.json');
  return existsSync(policy) ? policy : undefined;
}

/** The cases of a suite file, of an AIGER file with its policy beside it, or of a folder of such. */
export function casesIn(path: string): SuiteCase[] {
  if (statSync(path).isDirectory()) {
    return readdirSync(path)
      .filter((name) => AIGER.test(name))
      .flatMap((name) => casesIn(join(path, name)));
  }
  if (!AIGER.test(path)) return readSuite(path);
  const model = resolve(path);
  return [{ name: basename(path), model, policy: policyBeside(model), expect: { ndi: {}, nds: {}, res: {} } }];
}

export async function againstAbc(cases: SuiteCase[], settings: Settings): Promise<Section> {
  const title = 'Against ABC on two copies';
  if (!ABC) return { title, blocks: [NO_ABC], faults: [] };
  const skipped: string[] = [];
  const faults: string[] = [];
  const rows = [];
  for (const model of cases) {
    // Further flags could change the policy, and ABC would then be asked another question.
    const abc = model.args?.length ? undefined : await runAbc(model, settings);
    if (!abc) {
      skipped.push(model.name);
      continue;
    }
    const runs = [runEngine('auto', model, settings), abc];
    showProgress(model.name, runs);
    faults.push(...faultsOf(model, runs));
    rows.push({ name: model.name, runs });
  }
  const lines = rows.map(({ name, runs }) => [
    ...[name, verdictsOf(runs), ...runs.flatMap((run) => [timeOf(run), figure(run.mebibytes)])],
    runs[1].outcome === 'decided' ? `${runs[1].note}` : '',
  ]);
  const blocks = [
    table(['model', 'verdict', 'nondeduce s', 'MiB', 'ABC s', 'MiB', "ABC's best"], lines),
    ...compareWithAbc(rows),
  ];
  if (skipped.length > 0)
    blocks.push(`Not deterministic circuits with a policy file, so skipped: ${skipped.join(', ')}.`);
  return { title, blocks, faults };
}

/** The check time of a second call in this process, by when the worker has started and its code is compiled. */
async function warmSeconds({ model, policy, expect }: SuiteCase, options: CheckOptions): Promise<number> {
  const machine = await load(model, { policy });
  const once = (): Promise<Report> => check(machine, { ...options, properties: Object.keys(expect) as Property[] });
  await once();
  return (await once()).stats.seconds;
}

export async function againstRecords(cases: SuiteCase[], engine: Engine, settings: Settings): Promise<Section> {
  const faults: string[] = [];
  const rows = [];
  for (const model of cases) {
    const timeout = model.seconds ?? settings.timeout;
    const run = runEngine(engine, model, { ...settings, timeout }, model.folder);
    showProgress(model.name, [run]);
    faults.push(...faultsOf(model, [run]));
    const decided = run.outcome === 'decided';
    const cold = decided ? Number(run.checkSeconds) : timeout;
    const options = { engine, timeout, memory: settings.memory, shortcuts: settings.shortcuts };
    const warm = decided && model.peer && !model.args?.length ? await warmSeconds(model, options) : undefined;
    rows.push({ model, run, cold, warm, passed: decided && run.seconds <= timeout });
  }
  const lines = rows.map(({ model: { name, peer }, run, warm }) => [
    ...[name, verdictsOf([run]), timeOf(run), ...[run.mebibytes, run.checkSeconds, warm].map(figure)],
    peer ? `${peer.name} ${peer.seconds}` : '',
  ]);
  const peak = Math.max(...rows.map(({ run }) => run.mebibytes ?? 0));
  const blocks = [
    table(['model', 'verdict', 'process s', 'MiB', 'check s', 'warm check s', 'peer s'], lines),
    `Decided within their time limits: ${rows.filter(({ passed }) => passed).length} of ${rows.length}.` +
      (peak > 0 ? ` The most memory used is ${figure(peak)} MiB.` : ''),
  ];
  // A time recorded as 0 gives no ratio.
  const ratios = rows.flatMap(({ model: { peer }, cold, warm = cold }) =>
    peer?.seconds ? [[cold / peer.seconds, warm / peer.seconds]] : [],
  );
  if (ratios.length > 0) {
    const [cold, warm] = [0, 1].map((column) => figure(geometricMean(ratios.map((ratio) => ratio[column]))));
    blocks.push(
      `Over ${ratios.length} cases, in geometric mean, the check takes ${cold} times the peer's recorded time, and a ` +
        `warm one ${warm} times. An undecided run counts as its time limit.`,
    );
  }
  return { title: `A suite on the ${engine} engine`, blocks, faults };
}
