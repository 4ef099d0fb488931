import * as v from 'valibot';
import { bitNames, plan } from './leaks.js';
import { kind, texts } from './shapes.js';

// PNI is violated. The checker counts again, and compares the fractions as they are spelt.
export const biasEvidence = kind('bias', {
  bias: v.object({
    lowActions: texts,
    event: texts,
    plans: v.tuple([plan, plan]),
    probabilities: v.tuple([v.string(), v.string()]),
    distributions: v.optional(v.tuple([texts, texts])),
  }),
  names: bitNames,
});

export type BiasEvidence = v.InferOutput<typeof biasEvidence>;
