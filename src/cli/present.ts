import { counted } from '../base/words.js';
import type { Report, Result } from '../report/report.js';
import type { Model } from '../model/model.js';
import { escapeTerminal } from '../report/render/escape.js';
import { EXIT, exitCodeOf, type ExitCode, type Expected } from './exit.js';
import { failureJson, printFailure } from './failure.js';
import { exitCodeOfOutcome, type Outcome } from './job.js';
import { formatColumns, hasColour, paint, print, printJson, warn, type Colour } from './terminal.js';

export interface Style {
  json: boolean;
  stats: boolean;
  /** Whether the run is over several models or a manifest, so that each outcome must name its model. */
  many: boolean;
}

const STATUS: Record<ExitCode, { word: string; colour: Colour }> = {
  [EXIT.ok]: { word: 'passed', colour: 'green' },
  [EXIT.violated]: { word: 'failed', colour: 'red' },
  [EXIT.badInput]: { word: 'error', colour: 'red' },
  [EXIT.unknown]: { word: 'unknown', colour: 'yellow' },
  [EXIT.fault]: { word: 'error', colour: 'red' },
};

/** Such as `NDS violated at time 2, expected holds`. */
export function summarise(result: Result, expected?: Expected): string {
  const { property, verdict, reason, witness } = result;
  const when = witness && witness.kind !== 'split' ? ` at time ${witness.time}` : '';
  const surprise = exitCodeOf(result, expected) === EXIT.violated && expected?.[property];
  return `${property.toUpperCase()} ${verdict}${when}${reason ? ` (${reason})` : ''}${surprise ? ` (expected: ${surprise})` : ''}`;
}

/** The verdicts with their evidence. There is no model if a limit was reached while reading it. */
export async function explain(model: Model | undefined, report: Report, colour: boolean): Promise<string> {
  if (!model) {
    const verdicts = report.results.map((result) => summarise(result)).join('\n');
    return `${colour ? paint(verdicts, 'yellow') : verdicts}\n\n${report.results[0].advice}`;
  }
  const { formatReport } = await import('../report/render/text.js');
  return formatReport(model, report, { colour, width: process.stdout.columns || undefined });
}

function formatStats({ readingSeconds, seconds }: Outcome, { stats }: Report): string {
  const row = (name: string, time: number, ...rest: (string | number | undefined)[]): string[] => [
    name,
    time.toFixed(3),
    ...[0, 1, 2].map((i) => String(rest[i] ?? '')),
  ];
  return formatColumns([
    ['stage', 'seconds', 'outcome', 'depth', 'nodes'],
    row('reading', readingSeconds ?? seconds),
    row('checking', stats.seconds),
    ...stats.methods.map((one) => row(`  ${one.method}`, one.seconds, one.outcome, one.depth, one.nodes)),
    row('total', seconds),
  ]);
}

export async function printOutcome(outcome: Outcome, { json, stats, many }: Style): Promise<void> {
  const { job, model, report, failure } = outcome;
  const code = exitCodeOfOutcome(outcome);
  const { word, colour } = STATUS[code];
  if (json) {
    for (const sentence of new Set(report?.results.flatMap(({ vacuous }) => vacuous ?? [])))
      warn(many ? `${job.name}: ${sentence}` : sentence);
    const label = many && { model: job.name, status: word, expected: job.expected };
    printJson({ ...label, ...report, error: failure && failureJson(failure) });
  } else if (many) {
    const verdicts = report?.results.map((result) => summarise(result, job.expected)).join(', ');
    print(`${paint(word.padEnd(7), colour)}  ${escapeTerminal(job.name)}${verdicts ? `: ${verdicts}` : ''}`);
    // A pass for an unintended reason needs a look as much as a failure does.
    if (report && (code === EXIT.violated || report.results.some((result) => result.vacuous))) {
      print(`\n${(await explain(model, report, hasColour(process.stdout))).trimEnd().replace(/^(?=.)/gm, '    ')}\n\n`);
    }
  } else if (report) print(await explain(model, report, hasColour(process.stdout)));

  if (stats && report) print(`\n${formatStats(outcome, report)}`, json ? process.stderr : process.stdout);
  if (failure && (!json || failure.code === 'internal')) printFailure(failure);
}

/** Such as `5 models: 4 passed, 1 failed`. */
export function formatTotals(codes: readonly ExitCode[]): string {
  const parts = ['passed', 'failed', 'unknown', 'error'].flatMap((word) => {
    const amount = codes.filter((code) => STATUS[code].word === word).length;
    if (amount === 0) return [];
    return word === 'error' ? counted(amount, word) : `${amount} ${word}`;
  });
  return `${counted(codes.length, 'model')}: ${parts.join(', ')}`;
}
