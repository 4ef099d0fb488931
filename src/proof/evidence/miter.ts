import * as v from 'valibot';
import { count, counts, formulas, kind } from './shapes.js';

const correspondence = v.variant('kind', [
  kind('constant', { latch: count }),
  kind('equal', { latch: count }),
  kind('guarded', { latch: count, guard: count, value: v.boolean() }),
]);

/**
 * RES holds: two copies keep these correspondences, and so never differ to L. They may also have to stay in `invariant`,
 * or out of the `excluded` cubes, whose literals are twice a latch of the miter, plus one if negated. Past the
 * latches, the numbering goes on with `registers`: each is a list of latches, and stands for a difference in one of them.
 */
export const miterEvidence = kind('lockstep', {
  agreements: v.array(correspondence),
  invariant: v.optional(formulas),
  excluded: v.optional(v.array(counts)),
  registers: v.optional(v.array(counts)),
});

export type MiterEvidence = v.InferOutput<typeof miterEvidence>;
