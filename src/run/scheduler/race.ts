import { availableParallelism } from 'node:os';
import { busyTime, emptyStatus, type Limit, limitOf, now, type Status } from '../../base/budget.js';
import type { News } from '../portfolio/attempt.js';
import { ALL_METHODS } from '../portfolio/methods.js';
import { isUnprepared, type Schedule, type Job, TURN_OVER } from './job.js';
import { rank, THREAD_BYTES, TICK_MS } from './rules.js';
import { Thread } from '../threads/thread.js';

/** A job in the race. */
class Racer {
  thread?: Thread;
  status: Status = emptyStatus();
  running = false;
  /** Its time on a processor so far. */
  milliseconds = 0;
  /** How often it has had to give up its memory, and when it may start again. */
  evictions = 0;
  notBefore = 0;

  constructor(readonly job: Job) {}

  get bytes(): number {
    return this.thread ? THREAD_BYTES + this.status.bytes : 0;
  }

  get rank(): number {
    const { job, status, milliseconds, running } = this;
    const { weight, proves, clears } = job.method;
    const [onlyGuesses, confirming] = [!proves && !clears, Boolean(status.concluding)];
    return rank({
      machine: job.start.machine,
      weight,
      onlyGuesses,
      milliseconds,
      bytes: status.bytes,
      confirming,
      running,
    });
  }
}

/**
 * Runs searches in threads of their own for as long as any is wanted, so that a hopeless one never starves one that
 * would answer. Only as many run as there are cores. The others are paused, and keep all that they have learnt.
 */
export class Race {
  private readonly racers: Set<Racer>;
  /** Threads whose search has run its course. Their code is compiled already. */
  private readonly spare: Thread[] = [];
  private readonly startedAt = now();
  private ticked = { at: now(), busy: busyTime() };
  private wake = (): void => undefined;
  private failure?: unknown;

  constructor(
    jobs: readonly Job[],
    private readonly schedule: Schedule,
    private readonly cores = availableParallelism(),
  ) {
    this.racers = new Set(jobs.map((job) => new Racer(job)));
  }

  async run(): Promise<void> {
    const timer = setInterval(() => this.wake(), TICK_MS);
    try {
      for (this.tick(); this.racers.size > 0; this.tick()) {
        await new Promise<void>((resolve) => (this.wake = resolve));
        if (this.failure) throw this.failure;
      }
    } finally {
      clearInterval(timer);
      for (const { thread } of this.racers) thread?.stop();
      for (const thread of this.spare) thread.stop();
    }
  }

  private tick(): void {
    const [before, running] = [this.ticked, [...this.racers].filter((racer) => racer.running)];
    this.ticked = { at: now(), busy: busyTime() };
    // On a crowded machine, only the time on a processor counts.
    const elapsed = Math.min(this.ticked.at - before.at, (this.ticked.busy - before.busy) / running.length);
    for (const racer of this.racers) {
      if (racer.running) racer.milliseconds += elapsed;
      if (!this.schedule.wants(racer.job)) this.end(racer, TURN_OVER);
    }
    this.fitMemory();
    const chosen = this.ready()
      .sort((a, b) => a.rank - b.rank || Number(isUnprepared(b.job)) - Number(isUnprepared(a.job)))
      .slice(0, this.cores);
    for (const racer of this.racers) if (racer.running && !chosen.includes(racer)) this.pause(racer);
    for (const racer of chosen) if (!racer.running) this.resume(racer);
  }

  /** Those that wait neither for memory nor for correspondences that another is finding. */
  private ready(): Racer[] {
    const all = [...this.racers];
    const isAlone = all.every(({ thread }) => !thread);
    const rested = all.filter(({ notBefore }) => isAlone || notBefore <= now());
    return rested.filter((racer) => {
      const peers = rested.filter(({ job }) => job.start === racer.job.start);
      // The heaviest finds the correspondences, as its thread has then compiled the code that it needs next.
      const heaviest = peers.reduce((a, b) => (b.job.method.weight > a.job.method.weight ? b : a));
      return !isUnprepared(racer.job) || racer === (peers.find(({ thread }) => thread) ?? heaviest);
    });
  }

  /**
   * Keeps the jobs together within the memory limit, by ending the largest. It starts afresh once the race is twice as
   * old, and its memory then counts for half, so that a job that really needs most of it gets it in the end.
   */
  private fitMemory(): void {
    const live = [...this.racers].filter(({ thread }) => thread);
    if (live.length < 2 || live.reduce((sum, { bytes }) => sum + bytes, 0) <= this.schedule.bytes) return;
    const excess = ({ bytes, evictions }: Racer): number => bytes / 2 ** evictions;
    const largest = live.reduce((a, b) => (excess(b) > excess(a) ? b : a));
    this.end(largest, TURN_OVER);
    const [evictions, notBefore] = [largest.evictions + 1, 2 * now() - this.startedAt];
    this.racers.add(
      Object.assign(new Racer(largest.job), { evictions, notBefore, milliseconds: largest.milliseconds }),
    );
  }

  private pause(racer: Racer): void {
    racer.running = false;
    racer.thread?.hold(true);
    this.schedule.onEnding(racer.job, TURN_OVER);
  }

  private resume(racer: Racer): void {
    racer.running = true;
    this.schedule.onNews(racer.job);
    if (racer.thread) return racer.thread.hold(false);
    this.launch(racer)
      .then((limit) => this.end(racer, limit))
      .catch((failure: unknown) => (this.failure = failure))
      .finally(() => this.wake());
  }

  private async launch(racer: Racer): Promise<Limit | undefined> {
    const { schedule } = this;
    const { method, start } = racer.job;
    const limits = {
      deadline: schedule.deadline(),
      bytes: Math.max(schedule.bytes - THREAD_BYTES, schedule.bytes / 2),
    };
    try {
      const thread = (racer.thread = this.spare.pop() ?? new Thread(schedule.bytes, '#racer'));
      thread.hold(false);
      const task = { kind: 'attempt', method: ALL_METHODS.indexOf(method), start, limits } as const;
      const outcome = await thread.run(task, (news) => this.hear(racer, news));
      if (!thread.stopped && racer.status.bytes < THREAD_BYTES) {
        this.spare.push(thread);
        racer.thread = undefined;
      }
      return 'result' in outcome ? outcome.result.limit : outcome.limit;
    } catch (error) {
      return limitOf(error) ?? Promise.reject(error);
    }
  }

  private hear(racer: Racer, news: News): void {
    if (!this.racers.has(racer)) return;
    if ('status' in news) racer.status = news.status;
    else this.wake();
    this.schedule.onNews(racer.job, news);
    if (!racer.running) this.schedule.onEnding(racer.job, TURN_OVER);
  }

  private end(racer: Racer, limit?: Limit): void {
    if (!this.racers.delete(racer)) return;
    racer.thread?.stop();
    this.schedule.onEnding(racer.job, limit);
  }
}
