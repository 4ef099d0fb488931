import * as v from 'valibot';
import { bitset, count, counts, diagram, kind } from './shapes.js';

const direct = v.variant('kind', [
  // RES holds: the classes of an unwinding.
  kind('partition', { classes: counts }),
  // RES is violated: the rounds of refinement, each as pairs of a state and its new class.
  kind('refinement', { rounds: v.array(counts) }),
  // RES holds: an unwinding, as pairs of states that are related in either order.
  kind('pairs', { pairs: counts }),
  // RES is violated: pairs of states, each of which fails a step once those before it are gone.
  kind('dropped', { pairs: counts }),
  // NDS holds: from a node's states, no view is possible that H can rule out from all its knowledge sets. `following`
  // is a simulation preorder.
  kind('antichain', {
    following: v.pipe(v.array(bitset), v.readonly()),
    nodes: v.array(v.object({ states: bitset, sets: v.array(bitset) })),
  }),
  // NDS holds: per position of the arena, how many bounds on H's winning sets follow in the diagram's roots.
  kind('wins', { counts, diagram, widening: v.optional(v.pipe(v.array(bitset), v.readonly())) }),
]);

export const tableEvidence = v.variant('kind', [
  direct,
  // Evidence about the table of a bisimulation's classes.
  kind('merged', { classes: counts, evidence: direct }),
]);

export type TableEvidence = v.InferOutput<typeof tableEvidence>;

/** Each as pairs of a state and its weight, which is in decimal as it may have any size. */
const vectors = v.array(v.array(v.tuple([count, v.pipe(v.string(), v.regex(/^-?\d+$/, 'should be an integer'))])));

// PNI holds of a circuit: two spans of vectors over its reachable states.
export const subspaceEvidence = kind('subspaces', { beliefs: vectors, differences: vectors });

export type SubspaceEvidence = v.InferOutput<typeof subspaceEvidence>;
