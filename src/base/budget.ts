export const MIB = 2 ** 20;

/** Milliseconds on a clock that all threads share. */
export const now = (): number => performance.timeOrigin + performance.now();

/** The processor time of the whole process, in milliseconds. */
export const busyTime = (): number => Object.values(process.cpuUsage()).reduce((sum, each) => sum + each) / 1000;

/**
 * A deadline that comes once the process has worked for so long, and is infinite until then. On a busy machine that is
 * later than the clock alone would say, so work that is rationed in this way gets as far there as on an idle one.
 */
export function deadlineAfterWork(milliseconds: number): () => number {
  const [end, busyUntil] = [now() + milliseconds, busyTime() + milliseconds];
  return () => (now() > end && busyTime() > busyUntil ? end : Infinity);
}

/** Thrown to stop work. `capacity` is a method's own bound, such as the number of BDD variables. */
export class LimitReached extends Error {
  constructor(
    readonly reason: 'timeout' | 'memory' | 'capacity',
    /** Which bound it was, as a clause, unless it is the one that the user set. */
    readonly bound?: string,
  ) {
    super(`limit reached: ${bound ?? reason}`);
  }
}

export type Limit = Pick<LimitReached, 'reason' | 'bound'>;

/** The limit that an exception stands for, if any. JavaScript reports its own as range errors. */
export function limitOf(error: unknown): Limit | undefined {
  if (error instanceof LimitReached) return { reason: error.reason, bound: error.bound };
  if (!(error instanceof RangeError)) return undefined;
  if (/allocat/i.test(error.message)) return { reason: 'memory' };
  const isBound = /maximum size|invalid (typed )?(array|string) length|call stack/i.test(error.message);
  return isBound ? { reason: 'capacity', bound: `JavaScript has a bound of its own: ${error.message}` } : undefined;
}

export interface Bounds {
  /** On the clock of {@link now}. */
  deadline: number;
  bytes: number;
}

/** How far a piece of work has come. */
export interface Status {
  depth: number;
  /** The most BDD nodes, or stored sets, held at once. */
  nodes: number;
  bytes: number;
  /** No violation of the property being searched takes this many steps or fewer. */
  clearSteps: number;
  /** Set while the work has an answer, which it is confirming or making plainer. */
  concluding?: boolean;
}

export const emptyStatus = (): Status => ({ depth: 0, nodes: 0, bytes: 0, clearSteps: 0 });

const MEASURE_EVERY_MS = 25;

function threadBytes(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The time and memory that one piece of work may use. The work calls `spend` or `poll`, which throw past a limit. */
export class Budget {
  readonly status = emptyStatus();
  /** Memory held by BDD managers, which the JavaScript heap does not count. */
  bddBytes = 0;
  private baseline = threadBytes();
  private measuredAt = now();
  private workLeft = 0;

  constructor(
    readonly limits: Bounds = { deadline: Infinity, bytes: 4096 * MIB },
    private readonly listener?: { onStatus(status: Status): void; onOffer?(answer: object): void },
  ) {}

  /** Accounts for about `work` machine operations. It is cheap enough for an inner loop. */
  spend(work: number): void {
    if ((this.workLeft -= work) > 0) return;
    this.workLeft = 100_000;
    this.poll();
  }

  poll(): void {
    const time = now();
    if (time > this.limits.deadline) throw new LimitReached('timeout');
    if (time - this.measuredAt < MEASURE_EVERY_MS) return;
    this.measuredAt = time;
    this.reserve(0);
    this.listener?.onStatus(this.status);
  }

  /** Throws unless `bytes` more would fit, and returns how much would then be left. */
  reserve(bytes: number): number {
    const used = threadBytes();
    // The baseline may have included garbage of earlier work, which has since been collected.
    this.baseline = Math.min(this.baseline, used);
    this.status.bytes = used - this.baseline + this.bddBytes;
    const left = this.limits.bytes - this.status.bytes - bytes;
    if (left < 0) throw new LimitReached('memory');
    return left;
  }

  /** Records the depth of a search. */
  reach(depth: number): void {
    this.status.depth = depth;
    this.poll();
  }

  /** Records that a search has ruled out every violation of up to `steps` steps. */
  clear(steps: number): void {
    this.status.clearSteps = steps;
    this.reach(steps);
  }

  /** Gives work some milliseconds of this budget. Undefined if those run out, or it meets a size bound of its own. */
  within<T>(milliseconds: number, work: (budget: Budget) => T): { result: T } | undefined {
    const end = deadlineAfterWork(milliseconds);
    const limits = {
      bytes: this.reserve(0),
      get deadline(): number {
        return end();
      },
    };
    try {
      return { result: work(new Budget(limits, { onStatus: () => this.poll() })) };
    } catch (error) {
      this.poll();
      if (error instanceof LimitReached && error.reason !== 'memory') return undefined;
      throw error;
    }
  }

  /** Records whether an answer is at hand, which earns the work more time. */
  conclude(concluding = true): void {
    this.status.concluding = concluding;
    this.listener?.onStatus(this.status);
  }

  /** Hands in an answer, for work that goes on to look for a better one. */
  offer(answer: object): void {
    this.listener?.onOffer?.(answer);
  }

  hold(nodes: number): void {
    this.status.nodes = Math.max(this.status.nodes, nodes);
  }
}
