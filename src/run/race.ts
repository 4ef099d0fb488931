import { availableParallelism } from 'node:os';
import { busyTime, emptyStatus, type Limit, limitOf, MIB, now, type Status } from '../base/budget.js';
import { isTable, sizeOf } from '../model/machine.js';
import type { News } from './attempt.js';
import { ALL_METHODS } from './methods.js';
import { isUnprepared, type Schedule, type Search, TURN_OVER } from './search.js';
import { Thread } from './thread.js';

const TICK_MS = 25;
/** How long a search of weight 1 keeps a core that another is owed. A new thread needs about this long to warm up. */
const SLICE_MS = 75;
/** What starting a thread counts for, and each gate besides. So the lighter searches wait for the heavier to try. */
const [START_MS, GATE_MS] = [300, 0.01];
/** A method that only guesses mostly does so soon. Past so many times its start, its time counts so many times. */
const [PATIENCE, IMPATIENCE] = [4, 6];
/** The weight of a search that is concluding counts this many times. */
const CONCLUDING = 8;
/** For this much of its own time after its depth has grown, a search's time counts for half. */
const PROGRESS_MS = 500;
/** Memory counts as time too, so that searches whose BDDs explode fall behind. */
const BYTES_PER_MS = MIB / 8;
/** What a thread takes before it does anything. */
const THREAD_BYTES = 16 * MIB;

class Racer {
  thread?: Thread;
  status: Status = emptyStatus();
  running = false;
  /** Milliseconds on a core, as they count, and how many more will count for half. */
  used: number;
  credit = 0;
  /** How often it has had to give up its memory, and when it may start again. */
  evictions = 0;
  notBefore = 0;

  private readonly patience: number;

  constructor(readonly search: Search) {
    const { machine } = search.start;
    this.used = START_MS + (isTable(machine) ? 0 : GATE_MS * sizeOf(machine));
    this.patience = search.method.proves || search.method.clears ? Infinity : PATIENCE * this.used;
  }

  charge(milliseconds: number): void {
    if (this.used > this.patience && !this.status.concluding) this.used += milliseconds * IMPATIENCE;
    else this.used += (this.credit -= milliseconds) > 0 ? milliseconds / 2 : milliseconds;
  }

  get bytes(): number {
    return this.thread ? THREAD_BYTES + this.status.bytes : 0;
  }

  /** The lowest are next to run. */
  get rank(): number {
    const weight = this.search.method.weight * (this.status.concluding ? CONCLUDING : 1);
    return (this.used + this.status.bytes / BYTES_PER_MS) / weight - (this.running ? SLICE_MS : 0);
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
    searches: readonly Search[],
    private readonly schedule: Schedule,
    private readonly cores = availableParallelism(),
  ) {
    this.racers = new Set(searches.map((search) => new Racer(search)));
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
      if (racer.running) racer.charge(elapsed);
      if (!this.schedule.wants(racer.search)) this.end(racer, TURN_OVER);
    }
    this.fitMemory();
    const chosen = this.ready()
      .sort((a, b) => a.rank - b.rank || Number(isUnprepared(b.search)) - Number(isUnprepared(a.search)))
      .slice(0, this.cores);
    for (const racer of this.racers) if (racer.running && !chosen.includes(racer)) this.pause(racer);
    for (const racer of chosen) if (!racer.running) this.resume(racer);
  }

  /** Those that wait neither for memory nor for a stage that another is running. */
  private ready(): Racer[] {
    const all = [...this.racers];
    const isAlone = all.every(({ thread }) => !thread);
    const rested = all.filter(({ notBefore }) => isAlone || notBefore <= now());
    return rested.filter((racer) => {
      const peers = rested.filter(({ search }) => search.start === racer.search.start);
      // The heaviest runs the stage, as its thread is then warm for what follows.
      const heaviest = peers.reduce((a, b) => (b.search.method.weight > a.search.method.weight ? b : a));
      return !isUnprepared(racer.search) || racer === (peers.find(({ thread }) => thread) ?? heaviest);
    });
  }

  /** Over the limit, the largest search gives way and starts again later, with a stronger claim. */
  private fitMemory(): void {
    const live = [...this.racers].filter(({ thread }) => thread);
    if (live.length < 2 || live.reduce((sum, { bytes }) => sum + bytes, 0) <= this.schedule.bytes) return;
    const excess = ({ bytes, evictions }: Racer): number => bytes / 2 ** evictions;
    const largest = live.reduce((a, b) => (excess(b) > excess(a) ? b : a));
    this.end(largest, TURN_OVER);
    const [evictions, notBefore] = [largest.evictions + 1, 2 * now() - this.startedAt];
    this.racers.add(Object.assign(new Racer(largest.search), { evictions, notBefore, used: largest.used }));
  }

  private pause(racer: Racer): void {
    racer.running = false;
    racer.thread?.hold(true);
    this.schedule.onEnding(racer.search, TURN_OVER);
  }

  private resume(racer: Racer): void {
    racer.running = true;
    this.schedule.onNews(racer.search);
    if (racer.thread) return racer.thread.hold(false);
    this.launch(racer)
      .then((limit) => this.end(racer, limit))
      .catch((failure: unknown) => (this.failure = failure))
      .finally(() => this.wake());
  }

  private async launch(racer: Racer): Promise<Limit | undefined> {
    const { schedule } = this;
    const { method, start } = racer.search;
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
    if ('status' in news) {
      if (news.status.depth > racer.status.depth) racer.credit = PROGRESS_MS;
      racer.status = news.status;
    } else this.wake();
    this.schedule.onNews(racer.search, news);
    if (!racer.running) this.schedule.onEnding(racer.search, TURN_OVER);
  }

  private end(racer: Racer, limit?: Limit): void {
    if (!this.racers.delete(racer)) return;
    racer.thread?.stop();
    this.schedule.onEnding(racer.search, limit);
  }
}
