import { stripVTControlCharacters } from 'node:util';
import { describe, expect, it } from 'vitest';
import { range } from '../../../src/base/lists.js';
import type { LeakWitness, TraceSignal } from '../../../src/report/report.js';
import type { Model } from '../../../src/model/model.js';
import { formatReport } from '../../../src/report/render/text.js';
import { timeBomb } from '../explain/circuits.js';
import { example, hostileModels, pipeline, reportOf, reportWith } from './reports.js';

const plain = (model: Model, report = reportOf(model), width = 100) =>
  formatReport(model, report, { colour: false, width });
const flowed = (text: string) => text.replace(/\s+/g, ' ');

describe('the text of a report', () => {
  it('shows a leak once, as two runs, a chain and what L learns', () => {
    expect(plain(pipeline())).toMatchInlineSnapshot(`
      "NDI  violated  in cycle 2, L learns something of H's actions
      NDS  violated  in cycle 2, L learns something of H's actions

      The shortest leak (NDI and NDS)
        L acts alike in runs A and B. They differ only in H's choice of bit 1 of key in cycle 0.

        cycle             0   1   2
        H sets  key    A  2   0   .
                       B  0*  0   .
        L sets  ask       0   1   0
        state   stage  A  0   1   0
                       B  0   0*  0
        L sees  out    A  0   .   1
                       B  0   .   0*

        * marks where B differs from A, and . a value that has not changed.

        The difference travels key (cycle 0) -> stage (cycle 1) -> out (cycle 2).
        In cycle 2 L sees out = 1 in run A but out = 0 in run B, so L learns whether key was 2 or 0 in
        cycle 0.
      "
    `);
  });

  it("shows H's strategy as a table", () => {
    expect(plain(example('key-and-xor'))).toMatchInlineSnapshot(`
      "NDI  holds     L can rule out no sequence of H's actions
      NDS  violated  at step 2, H can signal to L
      RES  violated  H's action at step 1 changes what L can go on to see

      The shortest leak (NDS)
        Run A can happen. But if H follows the strategy below, L never sees what it sees in A, however the
        machine's own choices fall. Run B shows one way that they can.

        step  if        H plays
        0               0
        1     H sees 0  1
        1     H sees 1  0

        step        0   1    2
        H plays     0   1
        state    A  s0  s2   s3
                 B  s0  s1*  s4*
        H sees   A  0   1    0
                 B  0   0*   0
        L sees   A  0   .    0
                 B  0   .    1*

        * marks where B differs from A, and . a value that has not changed.

        If L sees 0, 0, 0, it learns that H is not following this strategy. So H, or a Trojan acting for
        it, can send L a signal.

      Why RES fails
        At step 1, in state s1, H can play either 0 or 1. The first leads to s3, and the second to s4.
        Only after the first can L see 0.
      "
    `);
  });

  it('names a case only where H must remember it, and sums up a long list', () => {
    const rule = (time: number, action: string, ...next: [string | undefined, number][]) => ({
      time,
      action,
      next: next.map(([sees, rule]) => ({ sees, rule })),
    });
    const rules = [
      rule(0, 'wait', ['red', 1], ['green', 2], ['blue', 2], ['grey', 2]),
      rule(1, 'wait', [undefined, 3]),
      rule(1, 'wait', [undefined, 4]),
      rule(2, 'wait', [undefined, 5]),
      rule(2, 'wait', [undefined, 6]),
      rule(3, 'stop'),
      rule(3, 'go'),
    ];
    const model = example('key-and-xor');
    const result = reportOf(model).results[1];
    const witness = { ...(result.witness as LeakWitness), strategy: { kind: 'rules' as const, rules } };
    expect(flowed(plain(model, reportWith({ ...result, witness })))).toContain(
      '0 wait 1 H sees red wait case 1 1 H sees anything else wait case 2 2 wait 3 case 1 stop 3 case 2 go',
    );
  });

  it('says why RES fails where nothing leaks', () => {
    const text = flowed(plain(example('early-choice')));
    expect(text).toContain(
      'The first leads to s1, and the second to s2 or s3. Only the first leads to a state like s1',
    );
    expect(text).toContain('As NDS holds');
  });

  it('folds a stretch in which only a counter runs', () => {
    const text = plain(timeBomb(2, 8));
    expect(text).toMatch(/cycle +0 +1 +\.\.\. +255 +256\n/);
    expect(flowed(text)).toContain('In cycles 2 to 254, only a counter runs (count).');
    expect(text).not.toMatch(/junk|noise/);
  });

  it('stays short and within its width when nothing is ever idle', () => {
    const noise = (role: TraceSignal['role'], n: number): TraceSignal => ({
      name: `signal${n}`,
      role,
      width: 128,
      values: range(4096).map((time) => `0x${String((time + n) ** 3 % 9973).repeat(8)}`),
    });
    const signals = [noise('high-input', 0), ...range(60).map((n) => noise('state', n + 1)), noise('low-observes', 99)];
    const lowView = { actions: [], observations: [] };
    const witness: LeakWitness = {
      kind: 'leak',
      time: 4095,
      shortest: false,
      lowView,
      highActions: [],
      trace: { signals },
    };
    const lines = plain(pipeline(), reportWith({ property: 'ndi', verdict: 'violated', witness }), 100).split('\n');
    expect(lines.length).toBeLessThan(60);
    expect(lines.filter((line) => line.length > 100)).toEqual([]);
    expect(flowed(lines.join(' '))).toMatch(
      /perhaps not the shortest.*Cycles \d to 409\d are left out\. Not shown: signal2, /,
    );
  });

  it('gives the reason, the depth and the advice of an unknown verdict', () => {
    const unknown = { verdict: 'unknown', reason: 'timeout', noLeakUpTo: 40, advice: 'Raise --timeout.' } as const;
    expect(plain(pipeline(), reportWith({ property: 'ndi', ...unknown }, { property: 'nds', ...unknown }))).toBe(
      'NDI  unknown  the time ran out; no leak up to cycle 40\n' +
        'NDS  unknown  the time ran out; no leak up to cycle 40\n\nRaise --timeout.\n',
    );
  });

  it('puts vacuity beside the verdict', () => {
    const report = reportWith({ property: 'res', verdict: 'holds', method: 'cone', vacuous: 'L sees nothing new.' });
    expect(plain(pipeline(), report)).toBe('RES  holds  but only vacuously  (cone)\n\nVacuous: L sees nothing new.\n');
  });

  it("lists the unwinding's classes only if they are few", () => {
    const text = (unwinding: string[][]) =>
      plain(example('early-choice'), reportWith({ property: 'res', verdict: 'holds', unwinding }));
    expect(text([['a', 'b'], ['c']])).toContain('{a, b} and {c}');
    expect(text(range(9).map((n) => [`s${n}`]))).not.toContain('{');
  });

  it('is the same in colour', () => {
    const model = pipeline();
    const coloured = formatReport(model, reportOf(model), { colour: true, width: 100 });
    expect(coloured).toContain('\x1b[31mviolated');
    expect(stripVTControlCharacters(coloured)).toBe(plain(model));
  });

  it("takes no command from a model's names", () => {
    for (const model of hostileModels()) {
      const text = plain(model);
      expect(text).toContain('violated');
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u);
    }
  });
});
