import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { range } from '../../../src/base/lists.js';
import type { LeakWitness, Report, TraceSignal } from '../../../src/report/report.js';
import type { Model } from '../../../src/model/model.js';
import { formatVcd } from '../../../src/report/render/vcd.js';
import { timeBomb } from '../explain/circuits.js';
import { example, hostileModels, pipeline, reportOf, reportWith } from './reports.js';
import { has } from '../../support/tools.js';

// The package's entry point also loads a native build, so its WebAssembly reader is loaded by itself.
const require = createRequire(import.meta.url);
const [createModule, createParser] = [require('vcd-stream/out/vcd.js'), require('vcd-stream/lib/web-vcd-parser.js')];
const SCALARS: Record<number, bigint> = { 14: 0n, 15: 1n };

/** Reads a dump with vcd-stream: each variable's width and its value at each time, by its full name. */
async function readBack(model: Model, report: Report) {
  const parser = await createParser(await createModule());
  const changes = new Map<string, bigint | null>();
  parser.change.any((code: string, time: bigint, command: number, value?: bigint, mask?: bigint) =>
    changes.set(`${code} ${time}`, value === undefined ? (SCALARS[command] ?? null) : mask ? null : value),
  );
  const text = formatVcd(model, report) ?? '';
  for (const line of text.split(/(?<=\n)/)) parser.write(Buffer.from(line));
  const variables = new Map<string, { size: number; values: (bigint | null | undefined)[] }>();
  type Item = { kind: string; name: string; body: Item[]; size: number; link: string };
  const visit = ({ kind, name, body, size, link }: Item, path: string[]): void => {
    if (kind === 'scope') return body.forEach((item) => visit(item, [...path, name]));
    let value: bigint | null | undefined;
    const values = range(Number(parser.getTime())).map((time) =>
      changes.has(`${link} ${time}`) ? (value = changes.get(`${link} ${time}`)) : value,
    );
    variables.set([...path.slice(2), name.replace(/ ?\[\d+:\d+\]$/, '')].join('.'), { size, values });
  };
  visit(parser.info.wires, []);
  return { text, variables };
}

const leakOf = (signals: TraceSignal[]): Report => {
  const [time, lowView] = [signals[0].values.length - 1, { actions: [], observations: [] }];
  const witness: LeakWitness = { kind: 'leak', time, shortest: true, lowView, trace: { signals } };
  return reportWith({ property: 'ndi', verdict: 'violated', witness });
};

it('holds both runs of a leak, cycle by cycle', async () => {
  const model = timeBomb(2, 6);
  const report = reportOf(model);
  const { text, variables } = await readBack(model, report);
  const signals = report.results[0].witness?.trace.signals ?? [];
  expect(signals.map(({ name }) => name)).toEqual(['secret', 'count', 'alarm']);
  for (const { name, width, values, otherValues = values } of signals) {
    expect(variables.get(`run_a.${name}`)).toEqual({ size: width, values: values.map((value) => BigInt(value ?? -1)) });
    expect(variables.get(`run_b.${name}`)?.values).toEqual(otherValues.map((value) => BigInt(value ?? -1)));
  }
  expect(variables.get('runs_differ')?.values).toEqual(range(65).map((time) => BigInt(time === 64)));
  expect(text).toContain(' count [5:0] $end');
});

it('keeps declared indices, wide words, signs and gaps', async () => {
  const model = pipeline();
  model.ports.highInputs[0] = { ...model.ports.highInputs[0], type: { kind: 'word', signed: false, indices: [5, 4] } };
  const report = leakOf([
    { name: 'key', role: 'high-input', width: 2, values: [1, 2], otherValues: [1, null] },
    { name: 'wide', role: 'state', width: 128, values: ['0x0', `0x8${'0'.repeat(30)}1`] },
    { name: 'signed', role: 'state', width: 4, values: [-1, 7] },
    { name: 'level', role: 'state', values: [-2, 3] },
    { name: 'flag', role: 'low-observes', width: 1, values: [true, false] },
  ]);
  const { text, variables } = await readBack(model, report);
  expect(text).toContain(' key [4:5] $end');
  expect(['key', 'wide', 'signed', 'level', 'flag'].map((name) => variables.get(`run_b.${name}`)?.values)).toEqual([
    [1n, null],
    [0n, 2n ** 127n + 1n],
    [15n, 7n],
    [2n ** 32n - 2n, 3n],
    [1n, 0n],
  ]);
});

it('packs labels as ASCII', async () => {
  const model = example('key-and-xor');
  const { variables } = await readBack(model, reportOf(model));
  const states = variables
    .get('run_a.state')
    ?.values.map((value) => Buffer.from(value?.toString(16) ?? '', 'hex').toString());
  expect(states?.join(' ')).toMatch(/^s0 s[12] s[34]$/);
});

it("keeps a model's names out of its syntax, and apart from each other", async () => {
  const twins = leakOf(['a b', 'a_b', '$end', ''].map((name) => ({ name, role: 'state', width: 1, values: [0] })));
  for (const [model, report] of [
    ...hostileModels().map((m) => [m, reportOf(m)] as const),
    [pipeline(), twins] as const,
  ]) {
    const { text, variables } = await readBack(model, report);
    const witness = report.results.find((result) => result.witness)?.witness;
    expect(text).toMatch(/^[\n -~]+$/);
    expect(variables.size).toBe(1 + 2 * (witness?.trace.signals.length ?? 0));
    for (const { values } of variables.values()) expect(values).toHaveLength((witness?.time ?? 0) + 1);
  }
});

it.skipIf(!has('vcd2lxt2'))("is read whole by GTKWave's tools, whatever the names", () => {
  const printable = range(94).map((code) => String.fromCharCode(33 + code));
  const names = [
    ...printable
      .flatMap((character) => [character, `a${character}`, `${character}a`])
      .filter((name) => !name.includes('.')),
    ...['x@core.v:3', 'x@core.v:3[1]', '[1]', 'm[-1]', 'm[-2]', 'm[i]', 'm[j]', 'm[1][2]', 'm[3:2].field'],
  ];
  const folder = mkdtempSync(join(tmpdir(), 'vcd-'));
  for (const width of [1, 2]) {
    const report = leakOf(names.map((name) => ({ name, role: 'state', width, values: [0, 1] })));
    writeFileSync(join(folder, 'leak.vcd'), formatVcd(pipeline(), report) ?? '');
    spawnSync('vcd2lxt2', ['leak.vcd', 'leak.lxt'], { cwd: folder });
    const back = spawnSync('lxt2vcd', ['leak.lxt'], { cwd: folder, encoding: 'utf8' }).stdout;
    expect(back.match(/^\$var/gm)).toHaveLength(1 + 2 * new Set(names).size);
  }
  rmSync(folder, { recursive: true });
});

it('is absent where nothing is violated', () => {
  expect(formatVcd(pipeline(), reportWith({ property: 'ndi', verdict: 'holds' }))).toBeUndefined();
});
