import { instance } from '@viz-js/viz';
import { expect, it } from 'vitest';
import type { Report } from '../../../src/report/report.js';
import type { Model } from '../../../src/model/model.js';
import { formatDot } from '../../../src/report/render/dot.js';
import { RUN_COLOURS } from '../../../src/report/render/style.js';
import { build, timeBomb } from '../explain/circuits.js';
import { example, hostileMachine, pipeline, reportOf, reportWith } from './reports.js';

interface Layout {
  objects: { name: string; label: string; nodes?: number[] }[];
  edges: { tail: number; head: number; label: string; color: string }[];
}

const viz = await instance();

/** The graph as Graphviz understands it. */
function read(model: Model, report: Report = reportOf(model)) {
  const { objects, edges } = viz.renderJSON(formatDot(model, report) ?? '') as Layout;
  const label = (id: number) => objects[id].label.replaceAll('\\n', ', ');
  const describe = ({ tail, head, label: text }: Layout['edges'][number]) => `${label(tail)} [${text}] ${label(head)}`;
  return {
    states: objects.filter(({ name }) => /^s\d/.test(name)),
    edges: edges.map(describe),
    runs: RUN_COLOURS.map((colour) => edges.filter(({ color }) => color.includes(colour)).map(describe)),
    classes: objects.flatMap(({ nodes }) => (nodes ? [nodes.map(label).sort()] : [])),
  };
}

it("marks a split's outcomes in a table", () => {
  expect(read(example('early-choice')).runs).toEqual([
    ['s0, L sees 0 [H: 0] s1, L sees 0'],
    ['s0, L sees 0 [H: 1] s2, L sees 0', 's0, L sees 0 [H: 1] s3, L sees 0'],
  ]);
});

it("marks a leak's runs among a circuit's states", () => {
  const { states, runs } = read(pipeline());
  expect(states).toHaveLength(4);
  expect(runs.sort((a, b) => a.length - b.length)).toEqual([
    ['stage = 0, L sees out = 0 [H: key = 0 or 1] stage = 0, L sees out = 0'],
    [
      'stage = 0, L sees out = 0 [H: key = 2 or 3] stage = 1, L sees out = 0',
      'stage = 1, L sees out = 0 [H: key = 0 or 1; L: ask = 1] stage = 0, L sees out = 1',
    ],
  ]);
});

it("groups a circuit's states into the unwinding's classes", () => {
  const model = build({ high: { h: 1 }, low: { l: 1 }, registers: { a: 1, b: 1 } }, (aig, { h, l, a, b }) => ({
    next: { a: h, b: [aig.xor(h[0], l[0])] },
    lowSees: { out: [aig.xor(a[0], b[0])] },
  }));
  expect(read(model, reportWith({ property: 'res', verdict: 'holds' })).classes).toEqual([
    ['a = 0, b = 0, L sees out = 0', 'a = 1, b = 1, L sees out = 0'],
    ['a = 0, b = 1, L sees out = 1', 'a = 1, b = 0, L sees out = 1'],
  ]);
});

it("takes no node or edge from a model's names", () => {
  for (const offset of [0, 3, 5]) {
    const { states, edges } = read(hostileMachine(offset));
    expect([states.length, edges.length]).toEqual([5, 9]);
  }
});

it('is absent for a large machine', () => {
  expect(formatDot(timeBomb(1, 20), reportWith())).toBeUndefined();
  expect(formatDot(timeBomb(64, 2), reportWith())).toBeUndefined();
});
