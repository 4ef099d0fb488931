import type { Budget } from '../../../base/budget.js';
import type { Lit } from '../../../model/circuit/aig.js';
import { type Cause, Frames } from './frames.js';
import { Generaliser } from './generalise.js';
import type { Cube, Pairs, Trace } from '../pairs.js';

/** A proof obligation: states that lead to the goal by way of `next`, and so must be shown unreachable. */
interface Obligation extends Cause {
  next?: Obligation;
}

/** IC3 proper: adds lemmas to ever more frames, until one frame is closed under steps or the goal is reached. */
export class Search {
  private readonly frames: Frames;
  private readonly generaliser: Generaliser;
  /** The sets of bad states that still need lemmas. Each is asked about on its own, as it then has a small cone. */
  private readonly goals: Set<Lit>;

  /**
   * @param free marks the variables that count as inputs. Marks may be taken away between runs.
   * @param hints are cubes that are worth trying as lemmas, such as those of an earlier search.
   */
  constructor(
    private readonly pairs: Pairs,
    goals: readonly Lit[],
    free: Uint8Array,
    private readonly budget: Budget,
    private readonly hints: readonly Cube[],
  ) {
    this.goals = new Set(goals);
    this.frames = new Frames(pairs, free, budget);
    this.generaliser = new Generaliser(this.frames);
  }

  get lemmas(): Cube[] {
    return this.frames.cubesFrom(1);
  }

  /** Cubes whose outside is an invariant that rules the goal out, or a trace that reaches it. It can be run again. */
  run(): { invariant: Cube[] } | { trace: Trace } {
    const { frames, budget } = this;
    for (;;) {
      for (const goal of this.goals) {
        for (let cause; (cause = frames.causeOf(goal));) {
          const trace: Lit[][] = [];
          for (let link = this.refute(cause); link; link = link.next) trace.push(link.step);
          if (trace.length > 0) return { trace };
        }
        if (!frames.wasTopNeeded()) this.goals.delete(goal);
      }
      budget.hold(frames.size);
      if (frames.top >= budget.status.clearSteps) budget.clear(frames.top + 1);
      frames.addLevel();
      for (const cube of frames.top === 1 ? this.hints : []) {
        if (frames.levelExcluding(cube, 1) === undefined && frames.block(cube, 1)) frames.exclude(cube, 1);
      }
      const closed = this.pushForward();
      if (closed !== undefined) return { invariant: frames.cubesFrom(closed) };
    }
  }

  /** Takes the states out of the top frame, or returns a chain to them from the initial state. */
  private refute(cause: Cause): Obligation | undefined {
    const { frames, generaliser } = this;
    const waiting = frames.levels.map((): Obligation[] => []);
    waiting[frames.top].push(cause);
    for (let level; (level = waiting.findIndex(({ length }) => length > 0)) >= 0;) {
      const obligation = waiting[level].pop() as Obligation;
      const { cube } = obligation;
      if (cube.every(this.pairs.holdsInitially)) return obligation;
      const excluded = frames.levelExcluding(cube, level) ?? generaliser.exclude(cube, level);
      if (excluded !== undefined) waiting.at(excluded + 1)?.push(obligation);
      else {
        waiting[level].push(obligation);
        waiting[level - 1].push({ ...frames.predecessorOf(cube), next: obligation });
      }
    }
    return undefined;
  }

  /** Moves each lemma up as far as it goes. A level that is left empty has a frame that is closed under steps. */
  private pushForward(): number | undefined {
    const { frames } = this;
    for (let level = 1; level < frames.top; level++) {
      for (const { cube } of frames.levels[level]) {
        const blocked = frames.block(cube, level + 1);
        if (blocked) frames.exclude(blocked, level + 1);
      }
      if (frames.levels[level].size === 0) return level;
    }
    return undefined;
  }
}
