// What a search hands over with its verdict. docs/certificates.md says what each kind of evidence has to satisfy.
import type { Projection } from '../model/machine.js';
import type { LeakEvidence } from './evidence/leaks.js';
import type { SystemEvidence } from './evidence/systems.js';
import type { TableEvidence } from './evidence/tables.js';
import type { Leak, Split } from './leak.js';

export const CERTIFICATE_FORMAT = 'nondeduce-certificate';

export type Verdict = 'holds' | 'violated';

export type Evidence = LeakEvidence | TableEvidence | SystemEvidence;

export interface Proof {
  view: Projection;
  evidence: Evidence;
}

/** A search's answer, with evidence of kind E unless it is a leak. */
export type Answer<E extends Evidence = Exclude<Evidence, LeakEvidence>> =
  | { verdict: 'holds'; evidence: E }
  | { verdict: 'violated'; evidence: E; split: Split }
  | { verdict: 'violated'; leak: Leak };

export type TableAnswer = Answer<TableEvidence>;
export type SystemAnswer = Answer<SystemEvidence>;
