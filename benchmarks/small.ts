// What a small job costs: as a whole process, and as a call in a process that is warm.
import Benchmark from 'benchmark';
import { check, load } from 'nondeduce';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../scripts/build/steps.mjs';
import { Budget } from '../src/base/budget.js';
import { range } from '../src/base/lists.js';
import { withManager } from '../src/solvers/bdd/manager.js';
import { queens, replay } from './cudd/programs.js';
import { PLAIN_ENV } from './process.js';
import { figure, type Section, table } from './report.js';
import { COMMAND } from './rivals.js';

const EXAMPLE = join(root, 'examples/key-and-xor.json');
const ENGINES = ['auto', 'symbolic', 'explicit'] as const;
const ROUNDS = 31;

export function startUp(): Section {
  const commands = [
    { name: 'node -e 0', argv: [process.execPath, '-e', '0'], status: 0 },
    ...ENGINES.map((engine) => ({
      name: `check key-and-xor.json --engine ${engine}`,
      argv: [...COMMAND, 'check', EXAMPLE, '--engine', engine],
      status: 1,
    })),
  ];
  const faults = new Set<string>();
  // The commands take turns, so that a change in the machine's load falls on all alike.
  const rounds = range(ROUNDS).map(() =>
    commands.map(({ name, argv: [program, ...args], status }) => {
      const started = performance.now();
      const run = spawnSync(program, args, { env: PLAIN_ENV });
      if (run.status !== status) faults.add(`${name}: exit ${run.status}, not ${status}`);
      return performance.now() - started;
    }),
  );
  const medians = commands.map((_, index) => rounds.map((times) => times[index]).sort((a, b) => a - b)[ROUNDS >> 1]);
  const rows = commands.map(({ name }, index) => [name, figure(medians[index]), figure(medians[index] / medians[0])]);
  return { title: 'Start-up', blocks: [table(['command', 'median ms', 'ratio'], rows)], faults: [...faults] };
}

/** Samples a function with the benchmark package, and gives its row of the table. */
function sample(name: string, work: () => unknown, defer: boolean): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const deferred = (done: Benchmark.Deferred): unknown => Promise.resolve(work()).then(() => done.resolve(), reject);
    const bench = new Benchmark(name, defer ? deferred : work, { defer, maxTime: 1.5 });
    bench.on('error', () => reject(bench.error));
    bench.on('complete', () => resolve([name, figure(1000 * bench.stats.mean), `±${bench.stats.rme.toFixed(0)}%`]));
    bench.run();
  });
}

export async function warm(): Promise<Section> {
  const machine = await load(EXAMPLE);
  const rows = [];
  for (const engine of ENGINES) {
    await check(machine, { engine });
    rows.push(await sample(`check key-and-xor.json, ${engine}`, () => check(machine, { engine }), true));
  }
  rows.push(await sample('open and close a BDD manager', () => withManager(new Budget(), () => {}), false));
  const program = queens(7);
  rows.push(await sample('7 queens as a BDD', () => replay(program), false));
  withManager(new Budget(), (manager) => {
    const [f, g] = manager.addVariables(2).map((variable) => manager.variable(variable));
    const calls = (): void => manager.scope(() => range(1000).forEach(() => f.and(g)));
    // A synchronous benchmark has finished by the time that `sample` returns.
    rows.push(sample('1,000 cached conjunctions in a scope', calls, false));
  });
  return { title: 'Warm calls', blocks: [table(['work', 'mean ms', 'margin'], await Promise.all(rows))], faults: [] };
}
