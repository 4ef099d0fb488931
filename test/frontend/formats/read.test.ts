import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readDesign } from '../../../src/frontend/formats/read.js';
import { decodeText } from '../../../src/frontend/formats/text.js';
import { errorOf, savedForms } from './support.js';

const samples = [
  ['json', 'm.json', readFileSync('examples/key-and-xor.json', 'utf8').replaceAll('s1', 'clé')],
  ['aiger', 'm.aag', 'aag 2 1 1 1 0\n2\n4 2\n4\ni0 clé\nc\nÉcrit à la main.\n'],
  ['smv', 'm.smv', '-- Écrit à la main.\nMODULE main\nIVAR key : boolean;\nVAR q : boolean;\nASSIGN next(q) := key;\n'],
];

describe.each(samples)('%s', (format, file, text) => {
  const bytes = Buffer.from(text);
  const clean = () => readDesign([{ file, bytes }], {});

  test.each(savedForms(text))('with %s reads as the clean file does', async (_, saved) => {
    expect(await readDesign([{ bytes: saved }], {})).toEqual(await clean());
  });

  test('is known by an upper-case ending, and by option whatever the ending', async () => {
    expect(await readDesign([{ file: file.toUpperCase(), bytes }], {})).toEqual(await clean());
    expect(await readDesign([{ file: 'm.v', bytes }], { format })).toEqual(await clean());
  });
});

test('a Latin-1 comment leaves UTF-8 names alone', () => {
  expect(decodeText(Buffer.concat([Buffer.from('// été\n', 'latin1'), Buffer.from('clé')]))).toBe('// été\nclé');
});

test('decoding does not change the bytes that it is given', () => {
  const bytes = Buffer.from([0xfe, 0xff, 0, 65]);
  expect([decodeText(bytes), decodeText(bytes)]).toEqual(['A', 'A']);
});

test('UTF-32 and files past the limit are refused', () => {
  expect(errorOf(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0]))).message).toMatch(/UTF-32/);
  expect(errorOf(() => decodeText(new Uint8Array(2 ** 27 + 1))).code).toBe('limit');
});

test.each([
  [[{ bytes: Buffer.from('hello') }], {}, /Give --format/],
  [[{ bytes: Buffer.from(' \n') }], {}, /empty/],
  [[{ file: 'm.aig.gz', bytes: gzipSync('aig 0 0 0 0 0\n') }], {}, /compressed/],
  [[{ bytes: Buffer.from('{}') }], { format: 'vhdl' }, /Unknown format "vhdl"/],
  [['a.v', 'b.json'].map((file) => ({ file, bytes: Buffer.from('') })), {}, /Only Verilog/],
  [[], {}, /No model/],
])('says why it cannot pick a reader (%#)', async (sources, options, message) => {
  await expect(readDesign(sources, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
