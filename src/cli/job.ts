import { Allowance, Stopped } from '../api/allowance.js';
import { checkMachine } from '../api/check.js';
import { designOf } from '../api/machine.js';
import type { CheckOptions } from '../api/options.js';
import { askedFor, type Model } from '../model/model.js';
import type { LimitReason, Progress, Report } from '../report/report.js';
import { exitCodeOf, worst, type ExitCode, type Expected } from './exit.js';
import { exitCodeOfFailure, toFailure, type Failure } from './failure.js';
import { OutputFile } from './output-file.js';
import { OUTPUT_KINDS, type OutputKind, OUTPUTS } from './outputs.js';
import { readModel, type ModelRequest } from './reader.js';
import { noPolicyError } from './signals.js';

/** All that is to be done for one model. */
export interface Job {
  name: string;
  request: ModelRequest;
  options: Omit<CheckOptions, 'signal' | 'certificate' | 'onProgress'>;
  mayBlock?: boolean;
  expected?: Expected;
  /** Set if one verdict is expected of whichever properties are checked, which a policy with probes decides. */
  expectedOfAll?: Expected['pni'];
  outputs: Map<OutputKind, OutputFile>;
}

/** It has both a report and a failure if the verdicts were reached and a file could not be written. */
export interface Outcome {
  job: Job;
  model?: Model;
  report?: Report;
  failure?: Failure;
  readingSeconds?: number;
  seconds: number;
}

export interface Listener {
  progress(doing: string | Progress): void;
  warn(message: string): void;
}

export function outputsOf(paths: Partial<Record<OutputKind, string>>): Job['outputs'] {
  return new Map(
    OUTPUT_KINDS.flatMap((kind) =>
      paths[kind] ? [[kind, new OutputFile(paths[kind], OUTPUTS[kind].signature)] as const] : [],
    ),
  );
}

export function exitCodeOfOutcome({ job, report, failure }: Outcome): ExitCode {
  return failure
    ? exitCodeOfFailure(failure)
    : worst(report?.results.map((one) => exitCodeOf(one, job.expected)) ?? []);
}

export const expecting = (
  verdict: NonNullable<Job['expectedOfAll']>,
  properties: CheckOptions['properties'],
  model?: Model,
): Pick<Job, 'expected' | 'expectedOfAll'> => ({
  expected: Object.fromEntries(askedFor(properties, model).map((property) => [property, verdict])),
  expectedOfAll: verdict,
});

const ADVICE: Record<LimitReason, string> = {
  timeout: 'The time ran out while the model was being read. Raise --timeout.',
  memory: 'The memory ran out while the model was being read. Raise --memory.',
  aborted: 'The run was interrupted before the search began.',
};

function stoppedReport({ options }: Job, { reason, cause }: Stopped): Report {
  const advice = cause ? `The model was not read: ${cause}.` : ADVICE[reason];
  const asked = askedFor(options.properties);
  return {
    results: asked.map((property) => ({ property, verdict: 'unknown', reason, cause, advice })),
    warnings: [],
    stats: { seconds: 0, methods: [] },
  };
}

/** Reads a model, checks it and writes its evidence. Whatever goes wrong is in the outcome: this does not throw. */
export async function runJob(job: Job, signal: AbortSignal, listener: Listener): Promise<Outcome> {
  const allowance = new Allowance({ ...job.options, signal });
  const outcome: Outcome = { job, seconds: 0 };
  try {
    listener.progress('reading');
    const { machine, sources } = await readModel(job.request, allowance);
    const design = designOf(machine);
    const { model } = design;
    if (design.lacksPolicy) throw noPolicyError(job.request, model);
    outcome.model = model;
    outcome.readingSeconds = allowance.seconds;
    for (const warning of model.warnings) listener.warn(warning);

    listener.progress('checking');
    if (job.expectedOfAll) outcome.job = { ...job, ...expecting(job.expectedOfAll, job.options.properties, model) };
    const options = {
      ...job.options,
      ...allowance.remaining(),
      certificate: job.outputs.has('certificate'),
      onProgress: listener.progress,
    };
    const checked = await checkMachine(machine, options, job.mayBlock ?? false);
    const { certificate, ...report } = checked.report;
    outcome.model = checked.design.model;
    outcome.report = report;
    const told = new Set(model.warnings);
    for (const warning of report.warnings) if (!told.has(warning)) listener.warn(warning);

    for (const [kind, file] of job.outputs) {
      listener.progress(`writing ${file.path}`);
      const text = await OUTPUTS[kind].render({
        design: checked.design,
        sources,
        report,
        certificate,
        warn: listener.warn,
      });
      if (typeof text === 'string') file.write(text);
      else listener.warn(`${file.path} was not written: ${(text ?? OUTPUTS[kind]).lacking}.`);
    }
  } catch (error) {
    if (error instanceof Stopped) {
      outcome.report = stoppedReport(job, error);
      for (const file of job.outputs.values()) listener.warn(`${file.path} was not written: no verdict was reached.`);
    } else outcome.failure = toFailure(error);
  }
  return { ...outcome, seconds: allowance.seconds };
}
