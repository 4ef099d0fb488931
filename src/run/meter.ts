import { emptyStatus, MIB, now, type Status } from '../base/budget.js';
import type { MethodStats, Progress, Stats } from '../report/report.js';

const PROGRESS_EVERY_MS = 100;

interface Tally extends Pick<MethodStats, 'outcome'> {
  /** In its turns that have ended. */
  milliseconds: number;
  runningSince?: number;
  status: Status;
}

const inSeconds = (milliseconds: number): number => Math.round(milliseconds) / 1000;

/** Keeps account of the methods' time, depth and memory. */
export class Meter {
  private readonly startedAt = now();
  private reportedAt = -Infinity;
  private readonly tallies = new Map<string, Tally>();

  /** Notes that a method is running. Returns the progress, if it is time to report it again. */
  update(method: string, status?: Status): Progress | undefined {
    const tally = this.tallies.get(method) ?? { outcome: 'stopped', milliseconds: 0, status: emptyStatus() };
    this.tallies.set(method, tally);
    tally.runningSince ??= now();
    if (status) tally.status = status;
    if (now() - this.reportedAt < PROGRESS_EVERY_MS) return undefined;
    this.reportedAt = now();
    const running = [...this.tallies.values()].filter(({ runningSince }) => runningSince !== undefined);
    const memory = Math.round(running.reduce((sum, each) => sum + each.status.bytes, 0) / MIB);
    return {
      method,
      depth: tally.status.depth,
      nodes: tally.status.nodes,
      memory,
      seconds: inSeconds(now() - this.startedAt),
    };
  }

  end(method: string, outcome: MethodStats['outcome']): void {
    const tally = this.tallies.get(method);
    if (tally) this.tallies.set(method, { outcome, milliseconds: this.timeOf(tally), status: tally.status });
  }

  stats(): Stats {
    const methods = [...this.tallies].map(([method, tally]) => {
      const { outcome, status } = tally;
      return { method, seconds: inSeconds(this.timeOf(tally)), outcome, depth: status.depth, nodes: status.nodes };
    });
    return { seconds: inSeconds(now() - this.startedAt), methods };
  }

  private timeOf({ milliseconds, runningSince = now() }: Tally): number {
    return milliseconds + now() - runningSince;
  }
}
