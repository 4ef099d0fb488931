import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { decidePni } from '../../../src/engines/explicit/pni.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { machineOf } from '../../../src/model/machine.js';
import { describeBias } from '../../../src/report/explain/bias.js';
import { spellProbability } from '../../../src/report/render/bias-story.js';
import { formatDot } from '../../../src/report/render/dot.js';
import { formatHtml } from '../../../src/report/render/html.js';
import { remarksOn } from '../../../src/report/render/remarks.js';
import { formatReport } from '../../../src/report/render/text.js';
import { formatVcd } from '../../../src/report/render/vcd.js';

/** `bias` stands in for the search's, on a circuit that is too wide for it. */
function biased(smv, policy, bias) {
  const model = bind(readSmv(`MODULE main ${smv}`), { low: { observes: ['out'] }, ...policy });
  const system = machineOf(model, { sight: 'own', cut: true });
  const witness = describeBias(model, system, bias ?? decidePni(system, new Budget()).bias, { shortest: true });
  const results = [{ property: 'pni', verdict: 'violated', method: 'linear algebra', witness }];
  const report = { results, warnings: [], stats: { seconds: 0, methods: [] } };
  return { model, report, witness, text: formatReport(model, report, { colour: false }).replace(/\s+/g, ' ') };
}

const mask = (width) => `IVAR secret : word[${width}]; a : word[${width}]; b : word[${width}]; VAR out : word[${width}];
  ASSIGN init(out) := 0ud${width}_0; next(out) := secret xor (a & b);`;
const MASKED = { high: { inputs: ['secret'] }, random: ['a', 'b'] };
const lastValues = ({ trace }) => {
  const { values, otherValues } = trace.signals.find(({ name }) => name === 'out');
  return [values.at(-1), otherValues.at(-1)];
};

it('a biased mask is told by one bit, two sequences and two fractions', async () => {
  const { model, report, witness, text } = biased(mask(2), MASKED);
  expect(witness).toMatchObject({
    time: 1,
    event: [{ time: 1, signal: 'out[0]', value: 1 }],
    plans: [{ actions: [{ secret: 1 }, { secret: 0 }] }, { actions: [{ secret: 0 }, { secret: 0 }] }],
    probabilities: ['3/4', '1/4'],
    distribution: [
      { values: [0], probabilities: ['1/4', '3/4'] },
      { values: [1], probabilities: ['3/4', '1/4'] },
    ],
  });
  expect(lastValues(witness).map((value) => value & 1)).toEqual([1, 0]);
  expect(text).toContain(
    'L sees out[0] = 1 in cycle 1 with probability 3/4 if H sets secret = 1 in cycle 0, but with probability 1/4 if H sets secret = 0.',
  );
  const html = await formatHtml(model, report, { title: 'mask' });
  expect([...html.matchAll(/width: ([\d.]+)%"/g)].map(([, width]) => Number(width))).toEqual([21.67, 65, 65, 21.67]);
  expect(formatVcd(model, report)).toContain('runs_differ');
  expect(formatDot(model, report)).toContain('penwidth=2');
});

it('a bias that needs a strategy shows it', () => {
  const { witness, text } = biased(
    `IVAR secret : boolean; coin : boolean; VAR key : boolean; out : boolean;
     ASSIGN next(key) := coin; init(out) := FALSE; next(out) := secret xor key;`,
    { high: { inputs: ['secret'], observes: ['key'] }, random: ['coin', 'key'] },
  );
  expect(witness.plans.filter(({ strategy }) => strategy)).toHaveLength(1);
  expect(witness.probabilities).toContain('1/2');
  expect(text).toMatch(/Strategy ([AB]) .*H sees key = .* if H follows strategy \1/);
});

it('a rare event on a wide circuit gets runs that show it, and its likelier plan comes first', () => {
  const [zeros, ones] = ['0', '1'].map((bit) => bit.repeat(64));
  const { witness, text } = biased(mask(64), MASKED, {
    lowActions: ['', ''],
    event: ['-'.repeat(64), ones],
    plans: [zeros, ones].map((first) => ({ kind: 'sequence', actions: [first, zeros] })),
    probabilities: [`1/${4n ** 64n}`, `${3n ** 64n}/${4n ** 64n}`],
  });
  expect(witness.event).toEqual([{ time: 1, signal: 'out', value: '0xffffffffffffffff' }]);
  expect(witness.plans[0].actions[0]).toEqual({ secret: '0xffffffffffffffff' });
  expect(lastValues(witness)).toEqual(['0xffffffffffffffff', '0x0']);
  expect(text).toContain('with probability 1/2^128 if H');
});

it.each([
  ['3/8', '3/8'],
  [`${2n ** 127n + 1n}/${2n ** 128n}`, '1/2 + 1/2^128'],
  [`${2n ** 40n - 3n}/${2n ** 40n}`, '1 - 3/2^40'],
  [`${3n ** 12n}/${2n ** 24n}`, '531441/2^24 (about 0.03168)'],
])('the probability %s is spelt %s', (fraction, spelt) => expect(spellProbability(fraction)).toBe(spelt));

it('a remark says when the odds were not checked, and when only RES fails', () => {
  const results = (verdicts) => Object.entries(verdicts).map(([property, verdict]) => ({ property, verdict }));
  expect(remarksOn([{ property: 'nds', verdict: 'holds', restsOnChance: true }]).join()).toContain('--property pni');
  expect(remarksOn(results({ ndi: 'holds', nds: 'holds', res: 'violated' })).join()).toContain('--property nds');
  expect(remarksOn(results({ ndi: 'holds', nds: 'unknown', res: 'violated' }))).toEqual([]);
  expect(remarksOn(results({ nds: 'holds', res: 'violated', pni: 'violated' }))).toEqual([]);
});
