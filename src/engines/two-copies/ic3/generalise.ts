import type { Frames } from './frames.js';
import { type Cube, rising } from '../pairs.js';

/** While one literal is being dropped, this many counterexamples to generalisation (CTGs) may be blocked. */
const MOST_OBSTACLES = 3;
const DECAY = 1.01;

/** Inductive generalisation: turns a cube that can be blocked into a lemma that rules out as much as possible. */
export class Generaliser {
  /** Per atom, how much it has lately been part of lemmas. The others are dropped first. */
  private readonly activity = new Map<number, number>();
  private increment = 1;

  constructor(private readonly frames: Frames) {}

  /** As `Frames.block`, with a preference for the active literals. */
  private block(cube: Cube, level: number): Cube | undefined {
    return this.frames.block(cube, level, this.ranked(cube).reverse());
  }

  /**
   * Generalises the cube, and blocks it in as high a frame as it can. Returns that frame's level, or undefined if the
   * cube cannot be blocked even at level `from`.
   */
  exclude(cube: Cube, from: number, obstacles = MOST_OBSTACLES): number | undefined {
    const { frames, activity } = this;
    const blocked = this.block(cube, from);
    if (!blocked) return undefined;
    let lemma = this.shrink(this.widen(cube, from, obstacles) ?? blocked, from, obstacles);
    let level = from;
    for (let higher; level < frames.top && (higher = this.block(lemma, level + 1)); level++) lemma = higher;
    for (const literal of lemma) activity.set(literal >> 1, (activity.get(literal >> 1) ?? 0) + this.increment);
    if ((this.increment *= DECAY) > 1e100) {
      for (const [atom, value] of activity) activity.set(atom, value / this.increment);
      this.increment = 1;
    }
    frames.exclude(lemma, level);
    return level;
  }

  /** The least active first. A register's difference counts as more active than any single bit. */
  private ranked(cube: Cube): number[] {
    const { isDifference } = this.frames.pairs;
    const activityOf = (literal: number): number => this.activity.get(literal >> 1) ?? 0;
    return cube.toSorted((a, b) => Number(isDifference(a)) - Number(isDifference(b)) || activityOf(a) - activityOf(b));
  }

  /** Where the copies differ in a bit, tries to block any difference in its register: one lemma in place of many. */
  private widen(cube: Cube, level: number, obstacles: number): Cube | undefined {
    let widest: Cube | undefined;
    for (const { difference, rest } of this.frames.pairs.widenings(cube)) {
      const current = widest ?? cube;
      if (current.every(rest)) continue;
      const wider = rising([...current.filter(rest), difference]);
      widest = this.blockPast(wider, level, new Set(wider), obstacles) ?? widest;
    }
    return widest;
  }

  /** Drops each literal that it can, but keeps those of a lemma of the level below, which is likely to move up. */
  private shrink(blocked: Cube, level: number, obstacles: number): Cube {
    let cube = blocked;
    const needed = new Set(this.frames.lemmaContaining(cube, level - 1));
    for (const literal of this.ranked(blocked)) {
      if (needed.has(literal) || !cube.includes(literal)) continue;
      const rest = cube.filter((other) => other !== literal);
      const larger = this.blockPast(rest, level, needed, obstacles);
      if (larger) cube = larger;
      else needed.add(literal);
    }
    return cube;
  }

  /**
   * Blocks a cube that contains this one and keeps its `needed` literals. A state that leads into it is blocked first if
   * that is easy (a counterexample to generalisation), or else taken into the cube.
   */
  private blockPast(start: Cube, level: number, needed: ReadonlySet<number>, obstacles: number): Cube | undefined {
    const { frames } = this;
    const { holdsInitially } = frames.pairs;
    for (let cube = start, left = obstacles; !cube.every(holdsInitially);) {
      const blocked = this.block(cube, level);
      if (blocked) return blocked;
      const joined = cube.filter(frames.heldBefore);
      const canJoin = cube.every((literal) => !needed.has(literal) || joined.includes(literal));
      const obstacle = left-- > 0 && level > 1 ? frames.predecessorOf(cube).cube : [];
      if (!obstacle.every(holdsInitially) && this.exclude(obstacle, level - 1, 0) !== undefined) continue;
      if (!canJoin) return undefined;
      cube = joined;
    }
    return undefined;
  }
}
