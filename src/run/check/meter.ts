import { emptyStatus, type Limit, MIB, now, type Status } from '../../base/budget.js';
import { listed } from '../../base/words.js';
import type { MethodStats, Progress, Stats } from '../../report/report.js';
import type { Method } from '../portfolio/method.js';
import type { Stop } from '../threads/tasks.js';

const PROGRESS_EVERY_MS = 100;

interface Tally {
  /** In its turns that have ended. */
  milliseconds: number;
  runningSince?: number;
  status: Status;
  answered?: boolean;
  /** What ended its last turn. */
  limit?: Limit;
}

function outcomeOf({ answered, limit, runningSince }: Tally): MethodStats['outcome'] {
  if (answered) return 'answered';
  if (runningSince !== undefined || limit?.reason === 'timeout') return 'stopped';
  return limit?.reason === 'memory' ? 'memory' : 'inconclusive';
}

const inSeconds = (milliseconds: number): number => Math.round(milliseconds) / 1000;

/** Keeps account of the methods' time, depth and memory. */
export class Meter<M extends { name: string } = Method> {
  private readonly startedAt = now();
  private reportedAt = -Infinity;
  private readonly tallies = new Map<M, Tally>();

  /** Notes that a method is running. Returns the progress, if it is time to report it again. */
  update(method: M, status?: Status): Progress | undefined {
    const tally = this.tallies.get(method) ?? { milliseconds: 0, status: emptyStatus() };
    this.tallies.set(method, tally);
    tally.runningSince ??= now();
    if (status) tally.status = status;
    if (now() - this.reportedAt < PROGRESS_EVERY_MS) return undefined;
    this.reportedAt = now();
    const running = [...this.tallies.values()].filter((each) => outcomeOf(each) === 'stopped');
    const memory = Math.round(running.reduce((sum, each) => sum + each.status.bytes, 0) / MIB);
    return {
      method: method.name,
      depth: tally.status.depth,
      nodes: tally.status.nodes,
      memory,
      seconds: inSeconds(now() - this.startedAt),
    };
  }

  answered(method: M): void {
    Object.assign(this.tallies.get(method) ?? {}, { answered: true });
  }

  end(method: M, limit?: Limit): void {
    const tally = this.tallies.get(method);
    if (tally) Object.assign(tally, { limit, milliseconds: this.timeOf(tally), runningSince: undefined });
  }

  /** Why a property was left open although there was still time: what ended the methods that could have decided it. */
  stop(couldHelp: (method: M) => boolean): Stop {
    const limits = [...this.tallies].flatMap(([method, { limit }]) => (limit && couldHelp(method) ? [limit] : []));
    if (limits.length === 0) return { reason: 'aborted', cause: 'every method ran its course without an answer' };
    if (limits.some(({ reason, bound }) => reason === 'memory' && !bound)) return { reason: 'memory' };
    const bounds = limits.map(({ bound }) => bound ?? 'a method reached a size bound of its own');
    return { reason: 'memory', cause: listed([...new Set(bounds)]) };
  }

  stats(): Stats {
    const methods = [...this.tallies].map(([{ name }, tally]) => {
      const { depth, nodes } = tally.status;
      return { method: name, seconds: inSeconds(this.timeOf(tally)), outcome: outcomeOf(tally), depth, nodes };
    });
    return { seconds: inSeconds(now() - this.startedAt), methods };
  }

  private timeOf({ milliseconds, runningSince = now() }: Tally): number {
    return milliseconds + now() - runningSince;
  }
}
