// Which method runs when. Each gets a short turn in this thread, as most checks need no more. Those that are left race.
import { setImmediate } from 'node:timers/promises';
import { now } from '../base/budget.js';
import { sizeOf } from '../model/machine.js';
import { attempt, type Start } from './attempt.js';
import { isUnprepared, type Schedule, type Search } from './search.js';

const TURN_MS = 25;

/** Long enough for a few passes over the machine. */
export const firstTurn = ({ method, start }: Search): number => method.weight * TURN_MS + sizeOf(start.machine) / 1000;

/** Gives each search that is wanted a turn in this thread, and returns those that more time could help. */
export async function runInTurn(
  searches: readonly Search[],
  schedule: Schedule,
  turn: (search: Search) => number,
): Promise<Search[]> {
  const [left, tried] = [new Set(searches), new Set<Start>()];
  for (const search of searches) {
    if (!schedule.wants(search) || (isUnprepared(search) && tried.has(search.start))) continue;
    tried.add(search.start);
    schedule.onNews(search);
    const bounds = { bytes: schedule.bytes, deadline: Math.min(schedule.deadline(), now() + turn(search)) };
    const { limit } = attempt(search.method, search.start, bounds, (news) => schedule.onNews(search, news));
    schedule.onEnding(search, limit);
    // This thread's stack may be smaller than a racer's, so a bound reached here is not final.
    if (limit?.reason === 'timeout' || limit?.bound?.includes('call stack')) await setImmediate();
    else left.delete(search);
  }
  return [...left];
}
