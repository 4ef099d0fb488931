// One case at a time. environment.test.ts checks their meaning on random designs.
import { expect, test } from 'vitest';
import { range } from '../../../src/base/lists.js';
import { check, parse } from '../../../src/index.js';

const MODEL = `MODULE main
IVAR h : boolean; go : boolean; mode : {idle, fast, 7}; step : -2..2; word : unsigned word[3];
VAR free : boolean; seen : boolean;
ASSIGN init(seen) := FALSE; next(seen) := h & go;
`;

const machineOf = (policy) =>
  parse(MODEL, {
    format: 'smv',
    policy: { high: { inputs: ['h'] }, low: { observes: ['seen'] }, otherInputs: 'low', ...policy },
  });
const leakOf = async (policy) => (await check(await machineOf(policy), { properties: ['ndi'] })).results[0].witness;

test.each([
  ['$cycle == 3', [3]],
  ['$cycle != 3', [0, 1, 2, 4, 5, 6]],
  ['$cycle < 2 || 5 <= $cycle', [0, 1, 5, 6]],
  ['$cycle <= 0 || $cycle > 4 && 6 > $cycle', [0, 5]],
  ['$cycle >= 0 && $past($cycle inside {0, [3:4]})', [1, 4, 5]],
  ["$cycle < 64'hffff_ffff_ffff", range(7)],
])('%s is true in the cycles %j', async (text, cycles) => {
  const policy = { drive: { go: '$cycle == 5', free: text }, low: { observes: ['seen', 'free'] } };
  const { lowView } = await leakOf(policy);
  expect(range(7).filter((cycle) => lowView.observations[cycle].free)).toEqual(cycles);
});

test('a driven input gets a value of its own type, and is in the trace', async () => {
  const drive = { mode: 'seen ? 7 : fast', step: 'seen ? -2 : 1', word: "seen + 3'd7" };
  const { lowView, trace } = await leakOf({ drive, low: { observes: ['mode', 'step', 'word'] } });
  expect(lowView.observations[0]).toEqual({ mode: 'fast', step: 1, word: 7 });
  const { values, otherValues } = trace.signals.find(({ name, kind }) => name === 'step' && kind === 'driven');
  expect([values[1], otherValues[1]].sort()).toEqual([-2, 1]);
});

test('a trace shows a held input as the design reads it', async () => {
  const { trace } = await leakOf({ hold: ['h'], drive: { go: '$cycle == 2' } });
  const { values, otherValues } = trace.signals.find(({ name }) => name === 'h');
  expect([values, otherValues].map((run) => new Set(run).size)).toEqual([1, 1]);
  expect(values[0]).not.toBe(otherValues[0]);
});

test.each([
  [{ drive: { go: '!go' } }, /"go" depends on itself within a cycle/],
  [{ drive: { go: 'word[0]', word: 'go' } }, /depends on itself within a cycle/],
  [{ drive: { h: '1' } }, /"h" is given two owners: H and an expression/],
  [{ drive: { word: '1', 'word[0]': '0' } }, /"word" is given two expressions/],
  [{ drive: { seen: '1' } }, /"seen" is not an input/],
  [{ drive: { word: '8' } }, /"8" is not a value of "word"/],
  [{ drive: { mode: '3' } }, /"3" is not a value of "mode"/],
  [{ drive: { step: 'word' } }, /"word" is not a value of "step"/],
  [{ drive: { word: '$cycle' } }, /\$cycle can only be compared with constants/],
  [{ assume: ['$cycle == word'] }, /\$cycle can only be compared with constants/],
  [{ assume: ['$cycle + 1 < 3'] }, /\$cycle can only be compared with constants/],
  [{ hold: [{ signal: 'go', when: 'go' }] }, /condition for "go" depends on that input/],
  [{ hold: ['seen'] }, /"seen" cannot be held, as it is not an input/],
  [{ hold: ['free'] }, /does not name it as an input/],
  [{ hold: ['go'], reset: { go: 1 } }, /the policy gives its value in each cycle/],
])('%j is refused', async (policy, message) => {
  await expect(leakOf(policy)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});
