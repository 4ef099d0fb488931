import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import type { Region } from '../model/circuit/memory.js';
import { PROPERTIES } from '../model/model.js';
import { CERTIFICATE_FORMAT } from './answer.js';
import { biasEvidence } from './evidence/bias.js';
import { leakEvidence } from './evidence/leaks.js';
import { probedBias, probeEvidence } from './evidence/probes.js';
import { count, counts, kind, view } from './evidence/shapes.js';
import { systemEvidence } from './evidence/systems.js';
import { tableEvidence } from './evidence/tables.js';

const certificate = v.object({
  format: v.literal(CERTIFICATE_FORMAT),
  version: v.literal(1),
  // `proof` is a position in `proofs`. Verdicts that follow from one another share a proof.
  claims: v.array(
    v.object({ property: v.picklist(PROPERTIES), verdict: v.picklist(['holds', 'violated']), proof: count }),
  ),
  proofs: v.array(
    v.object({
      view,
      evidence: v.variant('kind', [
        leakEvidence,
        biasEvidence,
        tableEvidence,
        systemEvidence,
        probedBias,
        probeEvidence,
      ]),
    }),
  ),
});

/** Evidence for verdicts, as plain JSON. */
export type CertificateFile = v.InferOutput<typeof certificate>;

const region: v.GenericSchema<Region> = v.union([
  v.boolean(),
  v.object({ digit: count, zero: v.lazy(() => region), one: v.lazy(() => region) }),
]);

const treated = v.object({
  ...certificate.entries,
  memories: v.object({
    layout: v.record(
      v.string(),
      v.object({ registers: v.array(v.object({ first: count, last: count })), borders: counts }),
    ),
    treatment: v.variant('kind', [kind('abstract', { secret: v.array(region) }), kind('window', {})]),
    certificate,
  }),
});

/** An ordinary certificate under `memories`, about the model that a treatment of the large memories gives. */
export type TreatedCertificate = v.InferOutput<typeof treated>;

export const readCertificate = (value: unknown): CertificateFile => read(certificate, value);

export const readTreated = (value: unknown): TreatedCertificate => read(treated, value);

function read<Schema extends v.GenericSchema>(schema: Schema, value: unknown): v.InferOutput<Schema> {
  const message = ({ type, expected }: v.BaseIssue<unknown>): string =>
    type === 'object' && expected !== 'Object' ? 'is missing' : `should be ${expected}`;
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true, message });
  if (success) return output;
  const path = v.getDotPath(issues[0]) ?? 'format';
  const sentences: Record<string, string> = {
    format: `This is not a certificate: its "format" should be "${CERTIFICATE_FORMAT}".`,
    version: 'This release reads certificates of version 1 only. A newer one may read this file.',
  };
  throw new InputError('certificate', sentences[path] ?? `The certificate is damaged: ${path} ${issues[0].message}.`);
}
