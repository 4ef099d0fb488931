// Results as Markdown.
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Run } from './rivals.js';

/** What a benchmark hands back. Any fault makes the whole run fail. */
export interface Section {
  title: string;
  /** Paragraphs and tables. */
  blocks: string[];
  faults: string[];
}

export function table(head: string[], rows: string[][]): string {
  const widths = head.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** Three significant digits, which is more than a clock on a shared machine deserves. */
export function figure(value: number | undefined): string {
  return value === undefined ? '' : String(Number(value.toPrecision(3)));
}

export function timeOf(run: Run | undefined): string {
  return run?.outcome === 'decided' ? figure(run.seconds) : (run?.outcome ?? '');
}

export function verdictsOf(runs: Run[]): string {
  const answers = Object.entries(Object.assign({}, ...runs.map((run) => run.answers)) as Run['answers']);
  const violated = answers.filter(([, { verdict }]) => verdict === 'violated').map(([property]) => property);
  if (violated.length === answers.length) return answers.length > 0 ? 'violated' : 'unknown';
  return violated.length > 0 ? `${violated.join(', ')} violated` : 'holds';
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function showProgress(name: string, runs: Run[]): void {
  console.error(`${name}: ${runs.map((run) => `${run.rival} ${timeOf(run)}`).join(', ')}`);
}

/** Prints a section and saves it in `folder`. */
export function publish(folder: string, name: string, { title, blocks, faults }: Section): void {
  const machine =
    `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ` +
    `Node ${process.version}, load ${loadavg()[0].toFixed(1)}.`;
  const text = [`## ${title}`, machine, ...blocks, ...faults.map((fault) => `FAULT ${fault}`)].join('\n\n') + '\n';
  writeFileSync(join(folder, `${name}.md`), text);
  console.log(text);
  if (faults.length > 0) process.exitCode = 1;
}
