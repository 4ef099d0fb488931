import * as v from 'valibot';
import { miterEvidence } from './miter.js';
import { formulas, kind } from './shapes.js';
import { tableEvidence } from './tables.js';

export const systemEvidence = v.variant('kind', [
  // RES holds: the system reads no input of H.
  kind('cone', {}),
  miterEvidence,
  // RES holds: an unwinding.
  kind('relation', { relation: formulas }),
  // RES is violated: ever smaller relations that contain every unwinding.
  kind('rounds', { rounds: formulas }),
  // NDI holds: families of a possible state with a knowledge set, as two roots each.
  kind('layers', { layers: formulas }),
  // Evidence about the table of the system's reachable states.
  kind('unfolded', { evidence: tableEvidence }),
  // Evidence about the table of a bisimulation's classes.
  kind('quotient', { blocks: formulas, evidence: tableEvidence }),
]);

export type SystemEvidence = v.InferOutput<typeof systemEvidence>;
