import type { Budget } from '../../../base/budget.js';
import { type Lit, nodeOf, not } from '../../../model/circuit/aig.js';
import { CircuitSolver } from '../../../solvers/sat/circuit.js';
import type { Cube, Pairs } from '../pairs.js';

/** A predecessor cube: its states all lead to some goal, keeping the assumptions, under the inputs in `step`. */
export interface Cause {
  cube: Cube;
  step: Lit[];
}

/** A cube that is blocked. The signature has a hashed bit for each literal, which settles most subsumption tests. */
interface Lemma {
  cube: Cube;
  signature: number;
}

/**
 * Ever larger sets of pairs of states. Frame 0 is the initial pair, and frame k holds all that are reachable in k steps:
 * it is what the lemmas of level k and above leave. Each frame is its own mirror image.
 */
export class Frames {
  readonly levels: Set<Lemma>[] = [];
  /** Per level, a variable that turns on its lemmas, and those of the levels above. */
  private readonly switches: Lit[] = [];
  private readonly solver: CircuitSolver;
  /** The clauses in the solver whose lemmas have given way to stronger ones. */
  private stale = 0;

  /** @param free marks the variables that count as inputs. */
  constructor(
    readonly pairs: Pairs,
    private readonly free: Uint8Array,
    private readonly budget: Budget,
  ) {
    this.solver = new CircuitSolver(pairs.aig, budget);
    this.addLevel();
  }

  get top(): number {
    return this.levels.length - 1;
  }

  get size(): number {
    return this.levels.reduce((sum, { size }) => sum + size, 0);
  }

  cubesFrom(level: number): Cube[] {
    return this.levels.slice(level).flatMap((lemmas) => [...lemmas].map(({ cube }) => cube));
  }

  addLevel(): void {
    this.levels.push(new Set());
    this.switches.push(this.pairs.aig.variable());
    if (this.top > 0) this.solver.addClause(this.linkTo(this.top));
  }

  /** Takes the cube, and its mirror image, out of the frames up to `level`. */
  exclude(cube: Cube, level: number): void {
    const mirror = this.pairs.mirror(cube);
    for (const each of contains(cube, mirror) ? [cube] : [cube, mirror]) {
      const lemma = { cube: each, signature: signatureOf(each) };
      for (let below = 1; below <= level; below++) {
        const lemmas = this.levels[below];
        this.budget.spend(5 * lemmas.size);
        for (const other of lemmas) {
          if ((lemma.signature & ~other.signature) !== 0 || !contains(each, other.cube)) continue;
          lemmas.delete(other);
          this.stale++;
        }
      }
      this.levels[level].add(lemma);
      this.solver.addClause(this.clauseOf(each, level));
    }
    if (this.stale > 200 + this.size / 2) this.dropStale();
  }

  /** The highest level, from `level` up, with a lemma that leaves out the whole cube. */
  levelExcluding(cube: Cube, level: number): number | undefined {
    for (let at = this.top; at >= level; at--) if (this.lemmaContaining(cube, at)) return at;
    return undefined;
  }

  lemmaContaining(cube: Cube, level: number): Cube | undefined {
    const absent = ~signatureOf(cube);
    this.budget.spend(5 * this.levels[level].size);
    for (const lemma of this.levels[level]) {
      if ((lemma.signature & absent) === 0 && contains(lemma.cube, cube)) return lemma.cube;
    }
    return undefined;
  }

  /** States of the top frame in which the goal can be true. */
  causeOf(goal: Lit): Cause | undefined {
    return this.solver.solve([...this.frame(this.top), goal]) ? this.lastCause([goal]) : undefined;
  }

  /** After `causeOf` has found none: whether that is down to the frame, rather than true of any state. */
  wasTopNeeded(): boolean {
    return this.solver.wasNeeded(this.top === 0 ? this.pairs.initial : this.switches[this.top]);
  }

  /**
   * The test of relative induction: no state of the frame below, outside the cube, leads into it. If that holds, this
   * returns the cube generalised by the unsatisfiable core, and still disjoint from the initial state. Literals early
   * in `order` are the likeliest to stay.
   */
  block(cube: Cube, level: number, order: readonly number[] = cube): Cube | undefined {
    const { solver, pairs } = this;
    const outside = cube.map((literal) => not(pairs.now(literal)));
    if (solver.solve([...this.frame(level - 1), ...order.map(pairs.next)], Infinity, outside)) return undefined;
    const needed = cube.filter((literal) => solver.wasNeeded(pairs.next(literal)));
    if (!needed.every(pairs.holdsInitially)) return needed;
    const witness = order.find((literal) => !pairs.holdsInitially(literal));
    return cube.filter((literal) => literal === witness || needed.includes(literal));
  }

  /** After `block` has failed: states that lead into the cube. */
  predecessorOf(cube: Cube): Cause {
    return this.lastCause(cube.map(this.pairs.next));
  }

  /** After `block` has failed: whether one of the cube's literals is true in the state that leads into it. */
  readonly heldBefore = (literal: number): boolean => this.solver.isTrue(this.pairs.now(literal));

  /** The assumptions for a step from a frame. */
  private frame(level: number): Lit[] {
    const { initial, merged } = this.pairs;
    return level === 0 ? [initial, merged.kept] : [not(this.switches[level - 1]), this.switches[level], merged.kept];
  }

  private lastCause(goals: readonly Lit[]): Cause {
    const step = this.solver.justify([...goals, this.pairs.merged.kept], this.free);
    return { cube: this.pairs.cubeOf(step.filter((lit) => !this.free[nodeOf(lit)])), step };
  }

  private linkTo(level: number): Lit[] {
    return [not(this.switches[level - 1]), this.switches[level]];
  }

  private clauseOf(cube: Cube, level: number): Lit[] {
    return [...cube.map((literal) => not(this.pairs.now(literal))), not(this.switches[level])];
  }

  private dropStale(): void {
    this.stale = 0;
    this.solver.replaceClauses(
      this.levels.flatMap((lemmas, level) =>
        level === 0 ? [] : [this.linkTo(level), ...[...lemmas].map(({ cube }) => this.clauseOf(cube, level))],
      ),
    );
  }
}

const signatureOf = (cube: Cube): number =>
  cube.reduce((bits, literal) => bits | (1 << (Math.imul(literal, 0x9e3779b1) >>> 27)), 0);

/** Whether every literal of `larger` is one of `smaller`. */
function contains(larger: Cube, smaller: Cube): boolean {
  let found = 0;
  for (let i = 0; i < smaller.length && found < larger.length; i++) if (smaller[i] === larger[found]) found++;
  return found === larger.length;
}
