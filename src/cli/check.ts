import { MAX_BUSY } from '../api/check.js';
import { worst, type ExitCode } from './exit.js';
import { exitCodeOfOutcome, runJob, type Job, type Outcome } from './job.js';
import type { TestSuite } from './junit.js';
import { claimOutputs, OutputFile } from './output-file.js';
import { planJobs, type CheckFlags } from './plan.js';
import { formatTotals, printOutcome } from './present.js';
import { ProgressLine } from './progress.js';
import { inputsOf } from './reader.js';
import { print, warn } from './terminal.js';

/** Runs up to `width` jobs at once, and hands over their outcomes in the jobs' order. */
async function runInOrder(
  jobs: readonly Job[],
  width: number,
  run: (job: Job) => Promise<Outcome>,
  take: (outcome: Outcome) => Promise<void>,
): Promise<void> {
  let next = 0;
  let taken = Promise.resolve();
  const lane = async (): Promise<void> => {
    while (next < jobs.length) {
      const outcome = run(jobs[next++]);
      taken = taken.then(() => outcome).then(take);
      await outcome;
    }
  };
  await Promise.all(Array.from({ length: width }, lane));
  await taken;
}

/** Jobs that run at once get equal parts of `memory`, and must not hold each other up. */
function withShare(job: Job, memory: number | undefined, width: number): Job {
  const share = memory === undefined ? job.options.memory : Math.min(job.options.memory ?? Infinity, memory / width);
  return { ...job, options: { ...job.options, memory: share }, mayBlock: width === 1 };
}

export async function runCheck(files: string[], flags: CheckFlags, signal: AbortSignal): Promise<ExitCode> {
  const { jobs, many } = await planJobs(files, flags);
  const junit = flags.junit && { file: new OutputFile(flags.junit), ...(await import('./junit.js')) };
  claimOutputs(
    [...jobs.flatMap((job) => [...job.outputs.values()]), ...(junit ? [junit.file] : [])],
    [...jobs.flatMap(({ request }) => inputsOf(request)), ...(flags.manifest ? [flags.manifest] : [])],
  );

  // A job that waited for a thread would spend its time limit on waiting.
  const width = Math.min(flags.jobs ?? 1, jobs.length, MAX_BUSY);
  const style = { json: Boolean(flags.json), stats: Boolean(flags.stats), many };
  const codes: ExitCode[] = [];
  const suites: TestSuite[] = [];
  const line = new ProgressLine();
  let finished = 0;

  const run = async (job: Job): Promise<Outcome> => {
    if (many) line.prefix = `${finished}/${jobs.length}  `;
    const outcome = await runJob(withShare(job, flags.memory, width), signal, {
      progress: (doing) => line.show(doing, many ? job.name : undefined),
      warn: (message) => warn(many ? `${job.name}: ${message}` : message),
    });
    if (many) line.prefix = `${++finished}/${jobs.length}  `;
    return outcome;
  };
  const take = async (outcome: Outcome): Promise<void> => {
    codes.push(exitCodeOfOutcome(outcome));
    await printOutcome(outcome, style);
    if (junit) suites.push(await junit.toSuite(outcome));
  };
  await runInOrder(jobs, width, run, take).finally(() => line.close());

  if (many && !style.json) print(`\n${formatTotals(codes)}`);
  if (junit) junit.file.write(junit.formatJunit(suites));
  return worst(codes);
}
