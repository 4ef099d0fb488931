import type { Limit } from '../../base/budget.js';
import type { News, Start } from '../portfolio/attempt.js';
import type { Method } from '../portfolio/method.js';

/** A method with its machine. Jobs that need the correspondences of one machine share their `start`. */
export interface Job {
  method: Method;
  start: Start;
}

/** What the scheduler works to, and whom it tells. */
export interface Schedule {
  /** The memory for all jobs together. */
  bytes: number;
  deadline(): number;
  /** Whether the job can still add something, and there is time for it. */
  wants(job: Job): boolean;
  /** Called with no news when a job starts or is resumed. */
  onNews(job: Job, news?: News): void;
  /** Called when a job ends or is paused. The end of its turn counts as a timeout. */
  onEnding(job: Job, limit?: Limit): void;
}

export const TURN_OVER: Limit = { reason: 'timeout' };

export function jobsOf(methods: readonly Method[], startOf: (method: Method) => Start): Job[] {
  const jobs: Job[] = [];
  for (const method of methods) {
    const start = startOf(method);
    const peer = jobs.find((other) => other.method.correspondences && other.start.machine === start.machine);
    jobs.push({ method, start: method.correspondences && peer ? peer.start : start });
  }
  return jobs;
}

/** Whether it must first find the correspondences. Only one of the jobs that share them should do that. */
export const isUnprepared = ({ method, start }: Job): boolean =>
  Boolean(method.correspondences) && start.correspondences === undefined;
