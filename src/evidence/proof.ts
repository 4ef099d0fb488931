// What a search hands over with its verdict. docs/certificates.md says what each kind has to satisfy.
import type { Bitset } from '../base/bitset.js';
import type { Diagram } from '../model/diagram.js';
import type { Leak, Split } from '../model/leak.js';
import type { View } from '../model/machine.js';
import type { Property } from '../model/model.js';
import type { Agreement } from '../model/twin.js';
import type { Following } from '../tables/knowledge.js';

export const CERTIFICATE_FORMAT = 'nondeduce-certificate';

/** Evidence for verdicts, as plain JSON. */
export interface Certificate {
  format: typeof CERTIFICATE_FORMAT;
  version: 1;
  /** `proof` is a position in `proofs`. Verdicts that follow from one another share a proof. */
  claims: { property: Property; verdict: Verdict; proof: number }[];
  proofs: Proof[];
}

export type Verdict = 'holds' | 'violated';

export interface Proof {
  view: View;
  evidence: Evidence;
}

export type Evidence = LeakEvidence | TableEvidence | SystemEvidence;

/** The names that the positions in a circuit's `Bits` stand for. */
export type BitNames = Record<'high' | 'low' | 'random' | 'lowSeen' | 'highSeen', string[]>;

export interface LeakEvidence {
  kind: 'leak';
  leak: Leak;
  names?: BitNames;
}

export type TableEvidence =
  /** RES holds: the classes of an unwinding. */
  | { kind: 'partition'; classes: number[] }
  /** RES is violated: the rounds of refinement, each as pairs of a state and its new class. */
  | { kind: 'refinement'; rounds: number[][] }
  /** NDS holds: from a node's states, no view is possible that H can rule out from all its knowledge sets. */
  | { kind: 'antichain'; following: Following; nodes: { states: Bitset; sets: Bitset[] }[] }
  /** NDS holds: per position of the arena, how many bounds on H's winning sets follow in the diagram's roots. */
  | { kind: 'wins'; counts: number[]; diagram: Diagram }
  /** Evidence about the table of a bisimulation's classes. */
  | { kind: 'merged'; classes: number[]; evidence: TableEvidence };

/** Functions over a system's bits, with an order of those bits in which they are small. */
export interface Formulas {
  order: number[];
  diagram: Diagram;
}

export type SystemEvidence =
  /** RES holds: the system reads no input of H. */
  | { kind: 'cone' }
  /**
   * RES holds: two copies keep these agreements, and so never differ to L. They may also have to stay in `invariant`,
   * or out of the `excluded` cubes, whose literals are twice a latch of the twin, plus one if negated.
   */
  | { kind: 'lockstep'; agreements: Agreement[]; invariant?: Formulas; excluded?: number[][] }
  /** RES holds: an unwinding. */
  | { kind: 'relation'; relation: Formulas }
  /** RES is violated: ever smaller relations that contain every unwinding. */
  | { kind: 'rounds'; rounds: Formulas }
  /** NDI holds: families of a possible state with a knowledge set, as two roots each. */
  | { kind: 'layers'; layers: Formulas }
  /** Evidence about the table of the system's reachable states. */
  | { kind: 'unfolded'; evidence: TableEvidence }
  /** Evidence about the table of a bisimulation's classes. */
  | { kind: 'quotient'; blocks: Formulas; evidence: TableEvidence };

/** A search's answer, with evidence of kind E unless it is a leak. */
export type Answer<E extends Evidence = Exclude<Evidence, LeakEvidence>> =
  | { verdict: 'holds'; evidence: E }
  | { verdict: 'violated'; evidence: E; split: Split }
  | { verdict: 'violated'; leak: Leak };

export type TableAnswer = Answer<TableEvidence>;
export type SystemAnswer = Answer<SystemEvidence>;
