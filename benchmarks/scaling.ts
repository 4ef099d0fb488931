// Each rival on each family, from the smallest size until it gives out.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareWithAbc, NO_ABC } from './abc-summary.js';
import { ABC, runAbc } from './abc.js';
import type { Family, Series } from './family.js';
import { plot } from './plot.js';
import { figure, type Section, showProgress, table, timeOf, verdictsOf } from './report.js';
import { faultsOf, type Run, runEngine, type Settings } from './rivals.js';

export const RIVALS = ['symbolic', 'explicit', 'auto', 'abc'];

const runOf = (runs: Run[], rival: string): Run | undefined => runs.find((run) => run.rival === rival);

async function climb(
  family: Family,
  sizes: number[],
  rivals: string[],
  settings: Settings,
  faults: string[],
): Promise<Series> {
  const triesLeft = new Map(rivals.map((rival) => [rival, family.random ? 2 : 1]));
  const rows: Series['rows'] = [];
  for (const size of sizes) {
    const name = `${family.name}-${size}`;
    const model = { name, ...family.write(size, join(settings.out, 'models', name)) };
    const runs: Run[] = [];
    for (const rival of rivals.filter((each) => triesLeft.get(each))) {
      const run = rival === 'abc' ? await runAbc(model, settings) : runEngine(rival, model, settings);
      if (run) runs.push(run);
      else triesLeft.set(rival, 0);
    }
    if (runs.length === 0) break;
    for (const { rival, outcome } of runs) {
      if (outcome !== 'decided') triesLeft.set(rival, Number(triesLeft.get(rival)) - 1);
    }
    showProgress(name, runs);
    faults.push(...faultsOf(model, runs));
    rows.push({ size, name, runs });
  }
  return { family, rows };
}

/** The two engines at the largest size that the explicit one finished. */
function speedUp({ family, rows }: Series): string[][] {
  const row = rows.findLast(({ runs }) => runOf(runs, 'explicit')?.outcome === 'decided');
  const [explicit, symbolic] = ['explicit', 'symbolic'].map((rival) => row && runOf(row.runs, rival));
  if (!row || !explicit || !symbolic) return [];
  const ratio = (field: 'seconds' | 'checkSeconds'): string =>
    symbolic.outcome === 'decided' ? figure(Number(explicit[field]) / Number(symbolic[field])) : '';
  const next = runOf(rows[rows.indexOf(row) + 1]?.runs ?? [], 'explicit');
  return [
    [
      ...[family.name, `${row.size}`, timeOf(explicit), timeOf(symbolic), ratio('seconds')],
      ...[
        figure(explicit.checkSeconds),
        figure(symbolic.checkSeconds),
        ratio('checkSeconds'),
        next?.outcome ?? 'not run',
      ],
    ],
  ];
}

export async function scaling(
  families: Family[],
  sizesOf: (family: Family) => number[],
  wanted: string[],
  settings: Settings,
): Promise<Section> {
  const rivals = wanted.filter((rival) => rival !== 'abc' || ABC);
  const faults: string[] = [];
  mkdirSync(join(settings.out, 'models'), { recursive: true });
  const series: Series[] = [];
  for (const family of families) series.push(await climb(family, sizesOf(family), rivals, settings, faults));
  writeFileSync(join(settings.out, 'families.svg'), plot(series, rivals, settings.timeout));

  const rows = series.flatMap((one) => one.rows);
  const cells = (run?: Run): string[] => [timeOf(run), figure(run?.mebibytes)];
  const blocks = [
    `Whole processes, or for Verilog the check alone, each limited to ${settings.timeout} s and ${settings.memory} MiB. The plot is families.svg.`,
    table(
      ['model', 'verdict', ...rivals.flatMap((rival) => [`${rival} s`, 'MiB'])],
      rows.map(({ name, runs }) => [name, verdictsOf(runs), ...rivals.flatMap((rival) => cells(runOf(runs, rival)))]),
    ),
  ];
  const speedUps = series.flatMap(speedUp);
  if (speedUps.length > 0) {
    const head = ['explicit s', 'symbolic s', 'ratio', 'explicit check s', 'symbolic check s', 'ratio'];
    blocks.push(
      'At the largest size that the explicit engine finished:',
      table(['family', 'size', ...head, 'next size'], speedUps),
    );
  }
  if (wanted.includes('abc')) blocks.push(...(ABC ? compareWithAbc(rows) : [NO_ABC]));
  return { title: 'Time against size', blocks, faults };
}
