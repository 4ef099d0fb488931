// The shipped WebAssembly against the same CUDD source compiled natively.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compileFlags, cuddLibrary, cuddSource } from '../../scripts/build/cudd.mjs';
import { onPath, root, run } from '../../scripts/build/steps.mjs';
import { range } from '../../src/base/lists.js';
import { figure, geometricMean, type Section, table } from '../report.js';
import type { Settings } from '../rivals.js';
import { images, multiplier, type Outcome, queens, replay } from './programs.js';

const NATIVE = { compiler: 'cc', archiver: 'ar' };

async function buildNative(folder: string): Promise<string> {
  const source = await cuddSource();
  const library = await cuddLibrary(source, NATIVE);
  const program = join(folder, 'replay');
  const units = ['benchmarks/cudd/replay.c', 'native/manager.c'].map((path) => join(root, path));
  await run(NATIVE.compiler, [
    ...compileFlags(source),
    '-I',
    join(root, 'native'),
    ...units,
    library,
    '-lm',
    '-o',
    program,
  ]);
  return program;
}

export async function againstNative(full: boolean, { repeat, out }: Settings): Promise<Section> {
  const title = 'CUDD in WebAssembly against native CUDD';
  if (!Object.values(NATIVE).every(onPath))
    return { title, blocks: ['Skipped, as cc or ar is not on the PATH.'], faults: [] };
  const executable = await buildNative(out);
  const programs = full
    ? [queens(11), multiplier(14), images(14), multiplier(12, 4000)]
    : [queens(10), multiplier(13), images(13), multiplier(12, 4000)];
  const faults: string[] = [];
  const rows = programs.map((program) => {
    const input = program.toText();
    const rounds = range(repeat).map(() => [
      JSON.parse(execFileSync(executable, { input, encoding: 'utf8' })) as Outcome,
      replay(program),
    ]);
    const [native, wasm] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side].seconds)));
    const sizes = new Set(rounds.flat().map(({ nodes }) => nodes));
    if (sizes.size > 1) faults.push(`${program.name}: the results differ in size: ${[...sizes].join(', ')}`);
    console.error(`${program.name}: native ${figure(native)}, WebAssembly ${figure(wasm)}`);
    return { name: program.name, native, wasm };
  });
  const lines = rows.map(({ name, native, wasm }) => [name, ...[native, wasm, wasm / native].map(figure)]);
  const mean = figure(geometricMean(rows.map(({ native, wasm }) => wasm / native)));
  const blocks = [
    table(['work', 'native s', 'WebAssembly s', 'ratio'], lines),
    `The geometric mean of the ratios is ${mean}.`,
  ];
  return { title, blocks, faults };
}
