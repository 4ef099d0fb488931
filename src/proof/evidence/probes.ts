import * as v from 'valibot';
import { biasEvidence } from './bias.js';
import { count, counts, kind, view } from './shapes.js';
import { systemEvidence } from './systems.js';

// PNI is violated: a bias whose event is made of what these probes show.
export const probedBias = kind('probed', {
  ...v.omit(biasEvidence, ['kind']).entries,
  probes: v.array(v.object({ wire: v.string(), cycle: count })),
});

// PNI holds for all probes. The checker applies the rules to them itself, with these invariants. For each wire that the
// rules leave open, or with no wire for all probes, there is a proof for the model in which L places them.
export const probeEvidence = kind('probes', {
  sharings: v.array(
    v.object({
      phase: count,
      free: counts,
      sums: v.array(v.object({ latch: count, terms: counts, secret: v.boolean() })),
      split: v.array(v.object({ latch: count, parts: counts })),
    }),
  ),
  observers: v.array(v.object({ wire: v.optional(v.string()), proof: v.object({ view, evidence: systemEvidence }) })),
});

export type ProbedBias = v.InferOutput<typeof probedBias>;
export type ProbeEvidence = v.InferOutput<typeof probeEvidence>;
