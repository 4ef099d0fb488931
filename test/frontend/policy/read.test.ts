import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergePolicies, policyFromObject, readPolicy } from '../../../src/frontend/policy/read.js';
import { decodeText } from '../../../src/frontend/formats/text.js';
import { errorOf, mutationsOf, unlessRefused } from '../formats/support.js';

const full = {
  high: { inputs: ['key'], initial: ['pin[3:0]'], observes: [] },
  low: { inputs: ['start'], observes: ['ready*'] },
  random: ['pad'],
  tie: { test_mode: 0, mode: 'idle', enabled: true },
  otherInputs: 'low',
  otherInitial: 'zero',
  undefined: 'random',
};

test('reads every key, and needs none', () => {
  expect(readPolicy(JSON.stringify({ $schema: 'policy.schema.json', ...full }))).toStrictEqual(full);
  expect(readPolicy('{}')).toStrictEqual({});
  expect(policyFromObject({ high: undefined })).toStrictEqual({});
});

test('keeps every digit of a long tie, and refuses one that may have been rounded', () => {
  expect(readPolicy('{"tie": {"a": 9007199254740993, "b": 9007199254740992}}').tie).toEqual({
    a: '9007199254740993',
    b: '9007199254740992',
  });
  expect(errorOf(() => policyFromObject({ tie: { a: 2 ** 60 } })).code).toBe('policy');
});

test('ties an input named __proto__', () => {
  const policy = mergePolicies(readPolicy('{"tie": {"__proto__": 1}}'), { tie: { a: 0 } });
  expect(Object.entries(policy.tie)).toEqual([
    ['__proto__', 1],
    ['a', 0],
  ]);
});

test.each([
  ['{"low": {"observe": []}}', 'policy', 10, /Did you mean "observes"/],
  ['{"low": {}, "low": {}}', 'syntax', 13, /given twice/],
  ['{"high": {"inputs": "key"}}', 'policy', 21, /"high.inputs" must be a list/],
  ['{"random": [1]}', 'policy', 13, /must be a string/],
  ['{"otherInputs": "zero"}', 'policy', 17, /one of "low", "high", "random", not "zero"/],
  ['{"tie": {"a": 0.5}}', 'policy', 15, /whole number/],
  ['[]', 'policy', 1, /A policy must be an object/],
])('refuses %s', (text, code, column, message) => {
  expect(errorOf(() => readPolicy(text))).toMatchObject({
    code,
    line: 1,
    column,
    message: expect.stringMatching(message),
  });
});

test('merging joins lists, and lets the later policy settle the rest', () => {
  const extra = { high: { inputs: ['key', 'iv'] }, tie: { test_mode: 1 }, undefined: 'zero' };
  expect(mergePolicies(full, extra)).toStrictEqual({
    ...full,
    high: { ...full.high, inputs: ['key', 'iv'] },
    tie: { ...full.tie, test_mode: 1 },
    undefined: 'zero',
  });
  expect(mergePolicies({}, {})).toStrictEqual({});
});

test('a damaged file gives a policy or a typed error', () => {
  fc.assert(
    fc.property(mutationsOf(Buffer.from(JSON.stringify(full)), ['null', '[]', '{}', '1.0', '"', '\\']), (bytes) => {
      const policy = unlessRefused(() => readPolicy(decodeText(bytes)));
      if (policy) expect(policyFromObject(policy)).toStrictEqual(policy);
    }),
    { numRuns: 2000 },
  );
});
