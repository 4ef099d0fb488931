// Which method runs when. Each gets a short turn in this thread, as most checks need no more. Those that are left race.
import { setImmediate } from 'node:timers/promises';
import { busyTime, now } from '../base/budget.js';
import { isTable, sizeOf } from '../model/machine.js';
import { attempt, type Start } from './attempt.js';
import { isUnprepared, type Schedule, type Search } from './search.js';

const TURN_MS = 25;
/** Only one core works during the first turns, so no more are begun after this long. */
const ROUND_MS = 600;

/** On a circuit of this size, few methods end within a first turn. */
const LARGE_CIRCUIT = 40_000;

/** A leak that is found in a first turn gets this much longer to be replayed. */
const CONFIRMING_MS = 1500;

/** Makes the lengths of the first turns. One is long enough for a few passes over the machine. */
export function firstTurns(): (search: Search) => number {
  const until = now() + ROUND_MS;
  return ({ method, start: { machine } }) => {
    const isLarge = !method.quick && !isTable(machine) && sizeOf(machine) > LARGE_CIRCUIT;
    return now() > until || isLarge ? 0 : method.weight * (TURN_MS + sizeOf(machine) / 10_000);
  };
}

/** Gives each search that is wanted a turn in this thread, and returns those that more time could help. */
export async function runInTurn(
  searches: readonly Search[],
  schedule: Schedule,
  turn: (search: Search) => number,
): Promise<Search[]> {
  const [left, tried] = [new Set(searches), new Set<Start>()];
  for (const search of searches) {
    const length = turn(search);
    if (length <= 0 || !schedule.wants(search) || (isUnprepared(search) && tried.has(search.start))) continue;
    tried.add(search.start);
    schedule.onNews(search);
    const [end, busyUntil] = [now() + length, busyTime() + length];
    const bounds = {
      bytes: schedule.bytes,
      finalDeadline: Math.min(schedule.deadline(), end + CONFIRMING_MS),
      // On a crowded machine, a turn goes on until it has had its share of a processor.
      get deadline(): number {
        return Math.min(schedule.deadline(), now() > end && busyTime() > busyUntil ? end : Infinity);
      },
    };
    const { limit } = attempt(search.method, search.start, bounds, (news) => schedule.onNews(search, news));
    schedule.onEnding(search, limit);
    // This thread's stack may be smaller than a racer's, so a bound reached here is not final.
    if (limit?.reason === 'timeout' || limit?.bound?.includes('call stack')) await setImmediate();
    else left.delete(search);
  }
  return [...left];
}
