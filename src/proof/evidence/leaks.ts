import * as v from 'valibot';
import { logic } from './reductions.js';
import { count, diagram, kind, texts } from './shapes.js';

export const plan = v.variant('kind', [
  kind('sequence', { actions: texts }),
  kind('automaton', { nodes: v.array(v.object({ action: v.string(), next: v.array(v.tuple([v.string(), count])) })) }),
  kind('functions', { diagram }),
  kind('circuit', { inputs: count, logic }),
]);

/** The names that the positions in a circuit's `Bits` stand for. */
export const bitNames = v.object({ high: texts, low: texts, random: texts, lowSeen: texts, highSeen: texts });
export type BitNames = v.InferOutput<typeof bitNames>;

export const leakEvidence = kind('leak', {
  leak: v.object({
    lowActions: texts,
    lowSeen: texts,
    plan,
    run: v.object({ high: v.optional(texts), random: v.optional(texts) }),
  }),
  names: v.optional(bitNames),
});

export type LeakEvidence = v.InferOutput<typeof leakEvidence>;
