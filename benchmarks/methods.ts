// What each method of the portfolio earns: the cases that are lost, or much slower, without it.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_METHODS } from '../src/run/portfolio/methods.js';
import type { Family } from './family.js';
import { figure, type Section, showProgress, table } from './report.js';
import { faultsOf, type Run, runEngine, type Settings } from './rivals.js';
import type { Engine, SuiteCase } from './suites.js';

/** A case is slower without a method if it then takes so many times as long, and so many seconds more. */
const [FACTOR, MARGIN] = [2, 0.5];

const costOf = ({ processorSeconds, seconds }: Run): number => processorSeconds ?? seconds;

/** Each family at the largest size of a quick run. */
export function familyCases(families: Family[], out: string): SuiteCase[] {
  mkdirSync(join(out, 'models'), { recursive: true });
  return families.map(({ name: family, sizes, write }) => {
    const size = Math.max(...sizes.quick);
    const name = `${family}-${size}`;
    return { name, ...write(size, join(out, 'models', name)) };
  });
}

/** A case cannot need a method that did not answer it, so it is run again only without each one that did. */
export function whatMethodsEarn(cases: SuiteCase[], engine: Engine, settings: Settings): Section {
  const names = ALL_METHODS.filter(({ engines }) => engines.includes(engine)).map(({ name }) => name);
  const tallies = new Map(names.map((name) => [name, { answered: 0, lost: [] as string[], slower: [] as string[] }]));
  const faults: string[] = [];
  for (const model of cases) {
    const timeout = model.seconds ?? settings.timeout;
    const runWithout = (leaveOut?: string): Run =>
      runEngine(engine, model, { ...settings, timeout, leaveOut }, model.folder);
    const whole = runWithout();
    const runs = [whole];
    for (const [name, tally] of tallies) {
      if (whole.outcome !== 'decided' || !whole.answeredBy?.includes(name)) continue;
      const run = { ...runWithout(name), rival: `without ${name}` };
      runs.push(run);
      tally.answered++;
      if (run.outcome !== 'decided') tally.lost.push(model.name);
      else if (costOf(run) > Math.max(FACTOR * costOf(whole), costOf(whole) + MARGIN))
        tally.slower.push(`${model.name} (${figure(costOf(run) / costOf(whole))})`);
    }
    showProgress(model.name, runs);
    faults.push(...faultsOf(model, runs));
  }
  const rows = [...tallies].map(([name, { answered, lost, slower }]) => [
    name,
    `${answered}`,
    lost.join(', '),
    slower.join(', '),
  ]);
  const blocks = [
    `${cases.length} cases. Slower means at least ${FACTOR} times the processor time, and ${MARGIN} s more.`,
    table(['method', 'answers', 'undecided without it', 'slower without it (times)'], rows),
  ];
  return { title: `What each method of the ${engine} engine earns`, blocks, faults };
}
