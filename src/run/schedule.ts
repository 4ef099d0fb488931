import { type Bounds, now, type Status } from '../base/budget.js';
import type { TransitionSystem } from '../model/machine.js';
import type { Ending } from './attempt.js';
import type { Findings } from './findings.js';
import type { Method } from './method.js';

export interface Search {
  method: Method;
  machine: TransitionSystem;
}

/** What the scheduler works to, and whom it tells. */
export interface Schedule {
  findings: Findings;
  limits: Bounds;
  /** Called when a turn starts, from time to time during it, and when it ends. */
  onStatus(job: Search, status?: Status): void;
  onEnding(job: Search, ending: Ending): void;
}

export const deadlineOf = ({ limits, findings }: Schedule): number => Math.min(limits.deadline, findings.polishUntil);

export const isWanted = (schedule: Schedule, { method }: Search): boolean =>
  now() < deadlineOf(schedule) && schedule.findings.wants(method);
