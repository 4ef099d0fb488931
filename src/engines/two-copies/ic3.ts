// Property-directed reachability (IC3) on two copies: it learns which pairs of states never occur.
import type { Budget } from '../../base/budget.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Lit } from '../../model/circuit/aig.js';
import { emptyRun, litsOf, OWNERS, type Run } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { mergeCopies, miter } from '../../model/circuit/miter.js';
import { satProver } from '../../solvers/sat/prover.js';
import { provedCorrespondences } from './correspondence.js';
import { type Cause, type Cube, Frames } from './frames.js';
import { leakOfMiter } from './runs.js';

/** States that lead to a mismatch, by way of `next`, and so must be shown unreachable. */
interface Obligation extends Cause {
  next?: Obligation;
}

export function ic3(system: System, budget: Budget): SystemAnswer | undefined {
  const agreements = provedCorrespondences(system, budget, satProver);
  if (!agreements) return undefined;
  const both = mergeCopies(miter(system), agreements).system;
  const frames = new Frames(both, budget);
  const learner = new Learner(frames);
  for (; ; frames.addLevel()) {
    for (const mismatch of litsOf(both.lowSeen)) {
      for (let cause; (cause = frames.causeOf(mismatch, frames.top));) {
        const reached = learner.refute(cause);
        if (reached) return { verdict: 'violated', leak: leakOfMiter(system, runOf(reached)) };
      }
    }
    budget.hold(frames.levels.reduce((sum, { size }) => sum + size, 0));
    budget.clear(frames.top + 1);
    const stable = learner.pushForward();
    if (stable === undefined) continue;
    const numbers = new Map(both.latches.map(({ lit }, i) => [lit, 2 * i]));
    const cubes = frames.levels.slice(stable).flatMap((level) => [...level]);
    const excluded = cubes.map((cube) => cube.map((lit) => (numbers.get(lit & ~1) ?? 0) + (lit & 1)));
    return { verdict: 'holds', evidence: { kind: 'lockstep', agreements, excluded } };
  }
}

class Learner {
  /** How often each literal has been part of what was learnt. The others are dropped first. */
  private readonly uses = new Map<Lit, number>();

  constructor(private readonly frames: Frames) {}

  /** Takes the states out of the top frame, or returns a chain to them from the initial state. */
  refute(cause: Cause): Obligation | undefined {
    const { frames } = this;
    const waiting = frames.levels.map((): Obligation[] => []);
    waiting[frames.top].push(cause);
    for (let level; (level = waiting.findIndex(({ length }) => length > 0)) >= 0;) {
      const obligation = waiting[level].pop() as Obligation;
      const { cube } = obligation;
      if (cube.every(frames.holdsInitially)) return obligation;
      if (frames.isExcluded(cube, level)) {
        waiting.at(level + 1)?.push(obligation);
        continue;
      }
      const blocked = frames.block(cube, level);
      if (blocked) waiting.at(this.learn(blocked, level) + 1)?.push(obligation);
      else {
        waiting[level].push(obligation);
        waiting[level - 1].push({ ...frames.predecessorOf(cube), next: obligation });
      }
    }
    return undefined;
  }

  /** Moves each cube up as far as it goes. A level that is left empty has a frame that is closed under steps. */
  pushForward(): number | undefined {
    const { frames } = this;
    for (let level = 1; level < frames.top; level++) {
      for (const cube of frames.levels[level]) {
        const blocked = frames.block(cube, level + 1);
        if (blocked) frames.exclude(blocked, level + 1);
      }
      if (frames.levels[level].size === 0) return level;
    }
    return undefined;
  }

  /** Excludes as large a cube as it can, at as high a level as it can, and returns that level. */
  private learn(blocked: Cube, from: number): number {
    const { frames, uses } = this;
    let [cube, level] = [blocked, from];
    for (const lit of blocked.toSorted((a, b) => (uses.get(a) ?? 0) - (uses.get(b) ?? 0))) {
      const larger = cube.filter((other) => other !== lit);
      if (larger.length < cube.length && !larger.every(frames.holdsInitially))
        cube = frames.block(larger, level) ?? cube;
    }
    for (let higher; level < frames.top && (higher = frames.block(cube, level + 1)); level++) cube = higher;
    for (const lit of cube) uses.set(lit, (uses.get(lit) ?? 0) + 1);
    frames.exclude(cube, level);
    return level;
  }
}

function runOf(first: Obligation): Run {
  const run = emptyRun();
  for (let step: Obligation | undefined = first; step; step = step.next) {
    for (const owner of OWNERS) run[owner].push(step.inputs[owner]);
  }
  return run;
}
