import { availableParallelism } from 'node:os';
import { emptyStatus, MIB, now, type Status } from '../base/budget.js';
import type { Ending } from './attempt.js';
import { ALL_METHODS } from './methods.js';
import { isWanted, type Search, type Schedule } from './schedule.js';
import { Thread } from './thread.js';

/** With all cores busy, one more method joins the race at this interval. */
const JOIN_EVERY_MS = 300;
const FIRST_SHARE = 256 * MIB;
/** A method that runs out of its share of memory starts again with this many times as much. */
const SHARE_GROWTH = 4;
/** What a thread takes before it does anything. */
const THREAD_BYTES = 16 * MIB;

interface Entrant {
  job: Search;
  /** The memory that it asks for, and the least that it will start with. */
  bytes: number;
  least: number;
}

/** Runs jobs side by side, each in a thread with a share of the memory, for as long as any is wanted. */
export class Race {
  private waiting: Entrant[];
  private readonly running = new Map<Entrant, { thread: Thread; status?: Status }>();
  private readonly startedAt = now();
  private wake = (): void => undefined;
  private failure?: unknown;

  constructor(
    jobs: readonly Search[],
    private readonly schedule: Schedule,
  ) {
    const share = Math.max(schedule.limits.bytes / jobs.length, 2 * THREAD_BYTES);
    const bytes = jobs.length > 1 ? Math.min(share, FIRST_SHARE) : share;
    this.waiting = jobs.map((job) => ({ job, bytes, least: bytes }));
  }

  async run(): Promise<void> {
    const timer = setInterval(() => this.wake(), 50);
    try {
      for (this.adjust(); this.running.size > 0; this.adjust()) {
        await new Promise<void>((resolve) => (this.wake = resolve));
        if (this.failure) throw this.failure;
      }
    } finally {
      clearInterval(timer);
      for (const { thread } of this.running.values()) thread.stop();
    }
  }

  /** Stops the methods that are no longer wanted, and starts those that time and memory allow. */
  private adjust(): void {
    const { schedule, running } = this;
    for (const [entrant, { status }] of running) {
      if (!isWanted(schedule, entrant.job)) this.end(entrant, { limit: 'timeout', status: status ?? emptyStatus() });
    }
    const places = availableParallelism() + Math.floor((now() - this.startedAt) / JOIN_EVERY_MS);
    this.waiting = this.waiting.filter((entrant) => {
      if (!isWanted(schedule, entrant.job)) return false;
      const free = [...running.keys()].reduce((rest, { bytes }) => rest - bytes, schedule.limits.bytes);
      if (running.size >= places || (running.size > 0 && free < entrant.least)) return true;
      entrant.bytes = Math.min(entrant.bytes, free);
      this.start(entrant);
      return false;
    });
  }

  private start(entrant: Entrant): void {
    const { schedule } = this;
    const { job, bytes } = entrant;
    const racer: { thread: Thread; status?: Status } = { thread: new Thread(bytes) };
    this.running.set(entrant, racer);
    schedule.onStatus(job);
    const limits = { deadline: schedule.limits.deadline, bytes: Math.max(bytes - THREAD_BYTES, bytes / 2) };
    racer.thread
      .run({ kind: 'attempt', method: ALL_METHODS.indexOf(job.method), machine: job.machine, limits }, (status) => {
        if (this.running.has(entrant)) schedule.onStatus(job, (racer.status = status));
      })
      .then((ending) => this.end(entrant, ending ?? { limit: 'memory', status: racer.status ?? emptyStatus() }))
      .catch((failure: unknown) => (this.failure = failure))
      .finally(() => this.wake());
  }

  private end(entrant: Entrant, ending: Ending): void {
    const { job, bytes } = entrant;
    const { limits } = this.schedule;
    this.running.get(entrant)?.thread.stop();
    if (!this.running.delete(entrant)) return;
    this.schedule.onEnding(job, ending);
    if (ending.limit === 'memory' && bytes < limits.bytes) {
      this.waiting.push({ job, bytes: SHARE_GROWTH * bytes, least: 2 * bytes });
    }
  }
}
