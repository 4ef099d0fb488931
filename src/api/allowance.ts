import type { LimitReason } from '../report/report.js';
import type { Limits } from './options.js';

/** A timer set further ahead than this many seconds, about 24 days, would fire at once. */
const LONGEST_TIMER = 2_000_000;

const STOPPED_BY: Record<LimitReason, string> = {
  timeout: 'the time limit was reached',
  memory: 'the memory limit was reached',
  aborted: 'the run was interrupted',
};

/** A limit ended the work before an engine had started. The message is a clause. */
export class Stopped extends Error {
  constructor(
    readonly reason: LimitReason,
    override readonly cause?: string,
  ) {
    super(cause ?? STOPPED_BY[reason]);
  }
}

/** The time and memory for one model, from reading it to its verdicts. */
export class Allowance {
  private readonly started = performance.now();

  constructor(private readonly limits: Limits) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** The limits for the next stage. Throws {@link Stopped} if nothing is left. */
  remaining(): Limits {
    const { timeout, memory, signal } = this.limits;
    const left = timeout === undefined ? undefined : timeout - this.seconds;
    if (signal?.aborted) throw new Stopped('aborted');
    if (left !== undefined && left <= 0) throw new Stopped('timeout');
    return { timeout: left, memory, signal };
  }

  /** Waits for work that has no clock of its own. At a limit, aborts its signal and throws {@link Stopped} at once. */
  async bound<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { timeout, signal } = this.remaining();
    const stop = new AbortController();
    const stopped = new Promise<never>((_, reject) => {
      stop.signal.addEventListener('abort', () => reject(stop.signal.reason));
    });
    const interrupt = (): void => stop.abort(new Stopped('aborted'));
    const timer =
      timeout && timeout < LONGEST_TIMER
        ? setTimeout(() => stop.abort(new Stopped('timeout')), timeout * 1000)
        : undefined;
    signal?.addEventListener('abort', interrupt);
    try {
      return await Promise.race([stopped, work(stop.signal)]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
    }
  }
}
