// The parts that evidence is made of. Whether its numbers fit a model, and prove anything, is for the checker to say.
import * as v from 'valibot';
import type { Bitset } from '../../base/bitset.js';

const isWord = (value: unknown): value is number => typeof value === 'number' && (value | 0) === value;
const isCount = (value: unknown): value is number => isWord(value) && value >= 0;

export const count = v.custom<number>(isCount, 'should be a whole number');

/** Checked as a whole, as there may be millions. */
export const counts = v.custom<number[]>(
  (value) => Array.isArray(value) && value.every(isCount),
  'should be a list of whole numbers',
);

export const texts = v.array(v.string());

export const bitset = v.custom<Bitset>(
  (value) =>
    Array.isArray(value) &&
    value.length % 2 === 0 &&
    value.every((item, i) => (i % 2 ? isWord(item) && item !== 0 : isCount(item) && (i === 0 || item > value[i - 2]))),
  'should be a set: pairs of a rising position and a non-zero word',
);

export const diagram = v.pipe(
  v.object({ nodes: counts, roots: counts }),
  v.check(
    ({ nodes, roots }) =>
      nodes.length % 3 === 0 &&
      nodes.every((item, i) => i % 3 === 0 || item >> 1 <= i / 3) &&
      roots.every((root) => root >> 1 <= nodes.length / 3),
    'should list triples that refer only to earlier nodes',
  ),
);

/** Functions over a system's bits, with an order of those bits in which they are small. */
export const formulas = v.object({ order: counts, diagram });
export type Formulas = v.InferOutput<typeof formulas>;

/** One kind of evidence, with its fields. */
export const kind = <const K extends string, F extends v.ObjectEntries>(
  name: K,
  fields: F,
): v.ObjectSchema<{ kind: v.LiteralSchema<K, undefined> } & F, undefined> =>
  v.object({ kind: v.literal(name), ...fields });

/** Which machine, of those that can be derived from a model, some evidence is about. */
export const view = v.object({ sight: v.picklist(['own', 'private', 'blind', 'shared']), cut: v.boolean() });
