// What a search hands over with its verdict. docs/certificates.md says what each kind of evidence has to satisfy.
import type { Projection } from '../model/machine.js';
import type { Bias } from './bias.js';
import type { BiasEvidence } from './evidence/bias.js';
import type { LeakEvidence } from './evidence/leaks.js';
import type { ProbedBias, ProbeEvidence } from './evidence/probes.js';
import type { SystemEvidence } from './evidence/systems.js';
import type { TableEvidence } from './evidence/tables.js';
import type { Leak, Split } from './leak.js';

export const CERTIFICATE_FORMAT = 'nondeduce-certificate';

export type Verdict = 'holds' | 'violated';

export type Evidence = LeakEvidence | BiasEvidence | TableEvidence | SystemEvidence | ProbedBias | ProbeEvidence;

export interface Proof {
  view: Projection;
  evidence: Evidence;
}

/** An answer about NDI, NDS or RES, with evidence of kind E unless it is a leak. */
export type Possibility<E extends Evidence = TableEvidence | SystemEvidence> =
  | { verdict: 'holds'; evidence: E }
  | { verdict: 'violated'; evidence: E; split: Split }
  | { verdict: 'violated'; leak: Leak };

export type TableAnswer = Possibility<TableEvidence>;
export type SystemAnswer = Possibility<SystemEvidence>;

export type Answer = Possibility | { verdict: 'violated'; bias: Bias };
