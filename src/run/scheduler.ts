// Which method runs when. Each gets two short turns in this thread, as most checks need no more. Those that are left
// then race in threads of their own, so that a hopeless one never starves one that would answer.
import { setImmediate } from 'node:timers/promises';
import { now } from '../base/budget.js';
import { sizeOf } from '../model/machine.js';
import { attempt } from './attempt.js';
import { Race } from './race.js';
import { deadlineOf, isWanted, type Search, type Schedule } from './schedule.js';

const TURNS_MS = [25, 120];

/** Gives each job that is wanted a turn in this thread, and returns those that more time or memory could help. */
export async function runInTurn(
  jobs: readonly Search[],
  schedule: Schedule,
  turn: (job: Search) => number,
): Promise<Search[]> {
  const left = new Set(jobs);
  for (const job of jobs) {
    if (turn(job) === 0 || !isWanted(schedule, job)) continue;
    schedule.onStatus(job);
    const limits = { ...schedule.limits, deadline: Math.min(deadlineOf(schedule), now() + turn(job)) };
    const ending = attempt(job.method, job.machine, limits, (status) => schedule.onStatus(job, status));
    schedule.onEnding(job, ending);
    if (ending.limit === 'timeout' || ending.limit === 'memory') await setImmediate();
    else left.delete(job);
  }
  return [...left];
}

export async function runAll(jobs: readonly Search[], schedule: Schedule): Promise<void> {
  let left = jobs;
  for (const round of [0, 1]) {
    left = await runInTurn(left, schedule, ({ method: { weight }, machine }) => {
      // A turn is long enough for a few passes over the machine.
      const passes = sizeOf(machine) / 1000;
      return weight * TURNS_MS[round] + (round + 1) * passes;
    });
  }
  const entrants = left.filter((job) => isWanted(schedule, job));
  // The search for a shorter witness ends too soon to be worth new threads.
  if (schedule.findings.settled) await runInTurn(entrants, schedule, () => Infinity);
  else await new Race(entrants, schedule).run();
}
