import { type Limits, now, type Status } from '../base/budget.js';
import type { Machine } from '../model/machine.js';
import type { Ending } from './attempt.js';
import type { Findings } from './findings.js';
import type { Method } from './method.js';

export interface Job {
  method: Method;
  machine: Machine;
}

/** What the scheduler works to, and whom it tells. */
export interface Schedule {
  findings: Findings;
  limits: Limits;
  /** Called when a turn starts, from time to time during it, and when it ends. */
  onStatus(job: Job, status?: Status): void;
  onEnding(job: Job, ending: Ending): void;
}

export const deadlineOf = ({ limits, findings }: Schedule): number => Math.min(limits.deadline, findings.polishUntil);

export const isWanted = (schedule: Schedule, { method }: Job): boolean =>
  now() < deadlineOf(schedule) && schedule.findings.wants(method);
