// Runs jobs one after another, in the thread of the check itself.
import { setImmediate } from 'node:timers/promises';
import { deadlineAfterWork, now } from '../../base/budget.js';
import { attempt, type Start } from '../portfolio/attempt.js';
import { isUnprepared, type Job, type Schedule } from './job.js';
import { CONFIRMING_MS, FIRST_ROUND_MS, firstTurn } from './rules.js';

/** Gives the length of each job's first turn, which is 0 once the first round is over. */
export function firstTurns(): (job: Job) => number {
  const end = deadlineAfterWork(FIRST_ROUND_MS);
  return ({ method, start }) => (now() > end() ? 0 : firstTurn(start.machine, method.weight, method.quick));
}

/** Gives each job that is wanted one turn, and returns those that more time could help. */
export async function runInTurn(jobs: readonly Job[], schedule: Schedule, turn: (job: Job) => number): Promise<Job[]> {
  const [left, tried] = [new Set(jobs), new Set<Start>()];
  for (const job of jobs) {
    const length = turn(job);
    if (length <= 0 || !schedule.wants(job) || (isUnprepared(job) && tried.has(job.start))) continue;
    tried.add(job.start);
    schedule.onNews(job);
    const [end, finalEnd] = [length, length + CONFIRMING_MS].map(deadlineAfterWork);
    const bounds = {
      bytes: schedule.bytes,
      get deadline(): number {
        return Math.min(schedule.deadline(), end());
      },
      get finalDeadline(): number {
        return Math.min(schedule.deadline(), finalEnd());
      },
    };
    const { limit } = attempt(job.method, job.start, bounds, (news) => schedule.onNews(job, news));
    schedule.onEnding(job, limit);
    // This thread's stack may be smaller than a racer's, so running out of it here is not final.
    if (limit?.reason === 'timeout' || limit?.bound?.includes('call stack')) await setImmediate();
    else left.delete(job);
  }
  return [...left];
}
