import * as v from 'valibot';
import { leakEvidence } from './leaks.js';
import { miterEvidence } from './miter.js';
import { reduction } from './reductions.js';
import { counts, formulas, kind, texts } from './shapes.js';
import { subspaceEvidence, tableEvidence } from './tables.js';

const direct = v.variant('kind', [
  // RES holds: the system reads no input of H.
  kind('cone', {}),
  miterEvidence,
  // RES holds: an unwinding.
  kind('relation', { relation: formulas }),
  // RES holds: equality on these latches is an unwinding; if `counted`, a coupling.
  kind('equality', { latches: counts, counted: v.boolean() }),
  // NDS holds, or if `counted` PNI: the latches that are not listed stay uniformly unknown among `states`.
  kind('uniform', { shared: counts, known: counts, states: formulas, counted: v.boolean() }),
  // RES is violated: NDI is, from the state that `path` leads to.
  kind('restart', { path: v.object({ high: texts, low: texts, random: texts }), leak: leakEvidence.entries.leak }),
  // RES is violated: ever smaller relations that contain every unwinding.
  kind('rounds', { rounds: formulas }),
  // NDI holds: families of a possible state with a knowledge set, as two roots each.
  kind('layers', { layers: formulas }),
  subspaceEvidence,
  // Evidence about the table of the system's reachable states.
  kind('unfolded', { evidence: tableEvidence }),
  // Evidence about the table of a bisimulation's classes.
  kind('quotient', { blocks: formulas, evidence: tableEvidence }),
]);

const ofPart = v.variant('kind', [direct, kind('reduced', { steps: v.array(reduction), evidence: direct })]);

// Groups of observations that share no random input, each with evidence that a property holds for it.
const parts = kind('parts', {
  parts: v.array(v.object({ observations: counts, highObservations: v.optional(counts), evidence: ofPart })),
});

export const systemEvidence = v.variant('kind', [
  direct,
  parts,
  // Evidence about the system that some reductions lead to.
  kind('reduced', { steps: v.array(reduction), evidence: v.variant('kind', [direct, parts]) }),
]);

export type DirectEvidence = v.InferOutput<typeof direct>;
export type PartEvidence = v.InferOutput<typeof ofPart>;
export type SystemEvidence = v.InferOutput<typeof systemEvidence>;
