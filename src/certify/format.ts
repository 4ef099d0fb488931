// The shape of a certificate. Whether its numbers fit a model, and prove anything, is for the checker to say.
import { InputError } from '../base/errors.js';
import { type Certificate, CERTIFICATE_FORMAT } from '../evidence/proof.js';
import { PROPERTIES } from '../model/model.js';

/** Gives the path to the first part of a value that has the wrong shape, and what should be there. */
type Shape = (value: unknown) => string | undefined;

const when =
  (expected: string, test: (value: unknown) => boolean): Shape =>
  (value) =>
    test(value) ? undefined : ` should be ${expected}`;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isWord = (value: unknown): value is number => typeof value === 'number' && (value | 0) === value;
const isCount = (value: unknown): value is number => isWord(value) && value >= 0;

const text = when('a string', (value) => typeof value === 'string');
const flag = when('true or false', (value) => typeof value === 'boolean');
const count = when('a whole number', isCount);
const oneOf = (...choices: unknown[]): Shape => when(choices.join(' or '), (value) => choices.includes(value));
const optional =
  (shape: Shape): Shape =>
  (value) =>
    value === undefined ? undefined : shape(value);

function firstFault(
  entries: Iterable<[key: string | number, unknown]>,
  shapeOf: (key: string | number) => Shape,
): string | undefined {
  for (const [key, item] of entries) {
    const fault = shapeOf(key)(item);
    if (fault !== undefined) return `.${key}${fault}`;
  }
  return undefined;
}

const list =
  (item: Shape): Shape =>
  (value) =>
    Array.isArray(value) ? firstFault(value.entries(), () => item) : ' should be a list';

const fields =
  (shapes: Record<string, Shape>): Shape =>
  (value) =>
    isObject(value)
      ? firstFault(
          Object.keys(shapes).map((key) => [key, value[key]]),
          (key) => shapes[key],
        )
      : ' should be an object';

const byKind = (kinds: Record<string, Record<string, Shape>>): Shape => {
  const kind = fields({ kind: oneOf(...Object.keys(kinds)) });
  return (value) => kind(value) ?? fields(kinds[(value as { kind: string }).kind])(value);
};

const bitset = when('a set: pairs of a rising position and a non-zero word', (value) => {
  if (!Array.isArray(value) || value.length % 2 !== 0) return false;
  return value.every((item, i) =>
    i % 2 ? isWord(item) && item !== 0 : isCount(item) && (i === 0 || item > value[i - 2]),
  );
});

const diagram: Shape = (value) => {
  const fault = fields({ nodes: list(count), roots: list(count) })(value);
  if (fault !== undefined) return fault;
  const { nodes, roots } = value as Record<string, number[]>;
  const isOrdered =
    nodes.every((item, i) => i % 3 === 0 || item >> 1 <= i / 3) && roots.every((root) => root >> 1 <= nodes.length / 3);
  return nodes.length % 3 === 0 && isOrdered ? undefined : ' should list triples that refer only to earlier nodes';
};

const formulas = fields({ order: list(count), diagram });
const texts = list(text);
const branch = when(
  'an observation and a node',
  (value) => Array.isArray(value) && typeof value[0] === 'string' && isCount(value[1]),
);

const leak = fields({
  lowActions: texts,
  lowSeen: texts,
  plan: byKind({
    sequence: { actions: texts },
    automaton: { nodes: list(fields({ action: text, next: list(branch) })) },
    functions: { diagram },
  }),
  run: fields({ high: optional(texts), random: optional(texts) }),
});

const PLAIN_TABLE_KINDS = {
  partition: { classes: list(count) },
  refinement: { rounds: list(list(count)) },
  antichain: { following: list(bitset), nodes: list(fields({ states: bitset, sets: list(bitset) })) },
  wins: { counts: list(count), diagram },
};
const TABLE_KINDS = { ...PLAIN_TABLE_KINDS, merged: { classes: list(count), evidence: byKind(PLAIN_TABLE_KINDS) } };
const agreement = byKind({
  constant: { latch: count },
  equal: { latch: count },
  guarded: { latch: count, guard: count, value: flag },
});

const evidence = byKind({
  leak: { leak, names: optional(fields({ high: texts, low: texts, random: texts, lowSeen: texts, highSeen: texts })) },
  ...TABLE_KINDS,
  cone: {},
  lockstep: { agreements: list(agreement), invariant: optional(formulas), excluded: optional(list(list(count))) },
  relation: { relation: formulas },
  rounds: { rounds: formulas },
  layers: { layers: formulas },
  unfolded: { evidence: byKind(TABLE_KINDS) },
  quotient: { blocks: formulas, evidence: byKind(TABLE_KINDS) },
});

const certificate = fields({
  claims: list(fields({ property: oneOf(...PROPERTIES), verdict: oneOf('holds', 'violated'), proof: count })),
  proofs: list(fields({ view: fields({ sight: oneOf('own', 'blind', 'shared'), cut: flag }), evidence })),
});

export function readCertificate(value: unknown): Certificate {
  if (!isObject(value) || value.format !== CERTIFICATE_FORMAT) {
    throw new InputError('certificate', `This is not a certificate: its "format" should be "${CERTIFICATE_FORMAT}".`);
  }
  if (value.version !== 1) {
    throw new InputError(
      'certificate',
      'This release reads certificates of version 1 only. A newer one may read this file.',
    );
  }
  const fault = certificate(value);
  if (fault !== undefined) throw new InputError('certificate', `The certificate is damaged: ${fault.slice(1)}.`);
  return value as unknown as Certificate;
}
