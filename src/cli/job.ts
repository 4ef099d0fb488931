import type { LimitReason, Progress, Report } from '../report/report.js';
import type { Design } from '../api/design.js';
import type { CheckOptions } from '../api/options.js';
import { PROPERTIES, type Model } from '../model/model.js';
import { checkModel } from '../run/index.js';
import { Allowance, Stopped } from './allowance.js';
import { exitCodeOf, worst, type ExitCode, type Expected } from './exit.js';
import { exitCodeOfFailure, toFailure, type Failure } from './failure.js';
import { OutputFile } from './output-file.js';
import { readModel, type ModelRequest } from './reader.js';
import { noPolicyError } from './signals.js';

export const OUTPUT_KINDS = ['certificate', 'vcd', 'report', 'dot'] as const;

export type OutputKind = (typeof OUTPUT_KINDS)[number];

/** All that is to be done for one model. */
export interface Job {
  name: string;
  request: ModelRequest;
  options: Pick<CheckOptions, 'properties' | 'engine' | 'shortcuts' | 'timeout' | 'memory'> & { mayBlock?: boolean };
  expected?: Expected;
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
  return new Map(OUTPUT_KINDS.flatMap((kind) => (paths[kind] ? [[kind, new OutputFile(paths[kind])] as const] : [])));
}

export function exitCodeOfOutcome({ job, report, failure }: Outcome): ExitCode {
  return failure
    ? exitCodeOfFailure(failure)
    : worst(report?.results.map((one) => exitCodeOf(one, job.expected)) ?? []);
}

const ADVICE: Record<LimitReason, string> = {
  timeout: 'The time ran out while the model was being read. Raise --timeout.',
  memory: 'The memory ran out while the model was being read. Raise --memory.',
  aborted: 'The run was interrupted before the search began.',
};

function stoppedReport({ options }: Job, reason: LimitReason): Report {
  const asked = PROPERTIES.filter((property) => options.properties?.includes(property) ?? true);
  return {
    results: asked.map((property) => ({ property, verdict: 'unknown', reason, advice: ADVICE[reason] })),
    warnings: [],
    stats: { seconds: 0, methods: [] },
  };
}

const NOTHING_TO_WRITE: Record<OutputKind, string> = {
  certificate: 'no verdict was reached',
  vcd: 'there is no leak to show',
  report: 'there is nothing to show',
  dot: 'only a small machine has a state graph',
};

async function render(
  kind: OutputKind,
  design: Design,
  report: Report,
  certificate?: object,
): Promise<string | undefined> {
  switch (kind) {
    case 'certificate':
      return certificate && `${JSON.stringify(certificate)}\n`;
    case 'vcd':
      return (await import('../report/render/vcd.js')).formatVcd(design.model, report);
    case 'report':
      return (await import('../report/render/html.js')).formatHtml(design.model, report, { title: design.name });
    case 'dot':
      return (await import('../report/render/dot.js')).formatDot(design.model, report);
  }
}

/** Reads a model, checks it and writes its evidence. Whatever goes wrong is in the outcome: this does not throw. */
export async function runJob(job: Job, signal: AbortSignal, listener: Listener): Promise<Outcome> {
  const allowance = new Allowance({ ...job.options, signal });
  const outcome: Outcome = { job, seconds: 0 };
  try {
    listener.progress('reading');
    const design = await readModel(job.request, allowance);
    const { model } = design;
    if (design.lacksPolicy) throw noPolicyError(job.request, model);
    outcome.model = model;
    outcome.readingSeconds = allowance.seconds;
    for (const warning of model.warnings) listener.warn(warning);

    listener.progress('checking');
    const { report, certificate } = await checkModel(model, {
      ...job.options,
      ...allowance.remaining(),
      certificate: job.outputs.has('certificate'),
      onProgress: listener.progress,
    });
    outcome.report = report;
    const told = new Set(model.warnings);
    for (const warning of report.warnings) if (!told.has(warning)) listener.warn(warning);

    for (const [kind, file] of job.outputs) {
      listener.progress(`writing ${file.path}`);
      const text = await render(kind, design, report, certificate);
      if (text === undefined) listener.warn(`${file.path} was not written: ${NOTHING_TO_WRITE[kind]}.`);
      else file.write(text);
    }
  } catch (error) {
    if (error instanceof Stopped) {
      outcome.report = stoppedReport(job, error.reason);
      for (const file of job.outputs.values()) listener.warn(`${file.path} was not written: no verdict was reached.`);
    } else outcome.failure = toFailure(error);
  }
  return { ...outcome, seconds: allowance.seconds };
}
