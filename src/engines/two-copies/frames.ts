import type { Budget } from '../../base/budget.js';
import { isGate, type Lit, nodeOf, not } from '../../model/circuit/aig.js';
import { bitsOf, type Owner, OWNERS } from '../../model/circuit/step.js';
import type { Bits, StateBit, System } from '../../model/circuit/system.js';
import { CircuitSolver } from '../../solvers/sat/circuit.js';

/** A set of states, as literals of latches. */
export type Cube = Lit[];

/** States that all lead to some goal under the same inputs. */
export interface Cause {
  cube: Cube;
  inputs: Record<Owner, Bits>;
}

/** Each question leaves a dead clause in the solver. After this many, it starts afresh. */
const QUESTIONS_PER_SOLVER = 1000;

/**
 * Ever larger sets of states. Frame 0 is the initial state, and frame k holds all that are reachable in k steps: it is
 * what the cubes of level k and above leave.
 */
export class Frames {
  readonly levels: Set<Cube>[] = [new Set(), new Set()];
  private readonly latches: Map<number, StateBit>;
  /** The latches that some cube reads. */
  private readonly mentioned = new Set<Lit>();
  private solver: CircuitSolver;
  private questions = 0;

  constructor(
    private readonly system: System,
    private readonly budget: Budget,
  ) {
    this.latches = new Map(system.latches.map((latch) => [nodeOf(latch.lit), latch]));
    this.solver = this.newSolver();
  }

  get top(): number {
    return this.levels.length - 1;
  }

  addLevel(): void {
    this.levels.push(new Set());
    this.solver.addClause([not(this.switchOf(this.top - 1)), this.switchOf(this.top)]);
  }

  /** Takes the cube out of the frames up to `level`. */
  exclude(cube: Cube, level: number): void {
    for (const cubes of this.levels.slice(1, level + 1)) {
      this.budget.spend(5 * cubes.size);
      for (const other of cubes) if (isWithin(other, cube)) cubes.delete(other);
    }
    this.levels[level].add(cube);
    for (const lit of cube) this.mentioned.add(lit & ~1);
    this.solver.addClause([not(this.switchOf(level)), ...cube.map(not)]);
  }

  isExcluded(cube: Cube, level: number): boolean {
    return this.levels.slice(level).some((cubes) => [...cubes].some((other) => isWithin(cube, other)));
  }

  holdsInitially = (lit: Lit): boolean => this.latches.get(nodeOf(lit))?.initial !== ((lit & 1) === 1);

  /** States of the frame in which the goal can be true. */
  causeOf(goal: Lit, level: number): Cause | undefined {
    return this.solver.solve([this.switchOf(level), goal], Infinity, this.mentioned)
      ? this.lastCause([goal])
      : undefined;
  }

  /**
   * If no state of the frame below, outside the cube, leads into it: a cube that contains it, of which the same is
   * true, and that leaves out the initial state as it does.
   */
  block(cube: Cube, level: number): Cube | undefined {
    if (++this.questions === QUESTIONS_PER_SOLVER) this.solver = this.newSolver();
    const { solver } = this;
    const outside = 2 * (this.system.gates.left.length + this.questions);
    solver.addClause([not(outside), ...cube.map(not)]);
    const isReached = solver.solve([this.switchOf(level - 1), outside, ...cube.map(this.nextOf)], Infinity, [
      ...this.mentioned,
      ...cube,
    ]);
    if (isReached) return undefined;
    const needed = cube.filter((lit) => solver.wasNeeded(this.nextOf(lit)));
    const witness = needed.every(this.holdsInitially) ? cube.find((lit) => !this.holdsInitially(lit)) : undefined;
    solver.addClause([not(outside)]);
    return cube.filter((lit) => lit === witness || needed.includes(lit));
  }

  /** After `block` has failed: states that lead into the cube. */
  predecessorOf(cube: Cube): Cause {
    return this.lastCause(cube.map(this.nextOf));
  }

  private nextOf = (lit: Lit): Lit => (this.latches.get(nodeOf(lit))?.next ?? 0) ^ (lit & 1);

  /** A variable past the graph's own that turns on a frame's clauses, and those of the frames above. */
  private switchOf(level: number): Lit {
    return 2 * (this.system.gates.left.length + QUESTIONS_PER_SOLVER + level);
  }

  private newSolver(): CircuitSolver {
    const solver = new CircuitSolver(this.system.gates, this.budget);
    this.questions = 0;
    for (const { lit, initial } of this.system.latches)
      solver.addClause([not(this.switchOf(0)), initial ? lit : not(lit)]);
    this.levels.forEach((cubes, level) => {
      if (level > 0) solver.addClause([not(this.switchOf(level - 1)), this.switchOf(level)]);
      for (const cube of cubes) solver.addClause([not(this.switchOf(level)), ...cube.map(not)]);
    });
    return solver;
  }

  /** Of the last solution, keeps the latches that explain why the goals are true. A false gate needs only one reason. */
  private lastCause(goals: readonly Lit[]): Cause {
    const { solver, system, latches } = this;
    const { left, right } = system.gates;
    const explained = new Set(goals.map(nodeOf));
    const isFree = (lit: Lit): boolean =>
      explained.has(nodeOf(lit)) || !(isGate(system.gates, nodeOf(lit)) || latches.has(nodeOf(lit)));
    const cube: Cube = [];
    for (const node of explained) {
      const [a, b] = [left[node], right[node]];
      if (latches.has(node)) cube.push(2 * node + Number(!solver.isTrue(2 * node)));
      else if (a < 0) continue;
      else if (solver.isTrue(2 * node)) explained.add(nodeOf(a)).add(nodeOf(b));
      else explained.add(nodeOf(solver.isTrue(a) || (!solver.isTrue(b) && isFree(b)) ? b : a));
    }
    const [high, low, random] = OWNERS.map((owner) => bitsOf(system[owner], ({ lit }) => solver.isTrue(lit)));
    return { cube, inputs: { high, low, random } };
  }
}

const isWithin = (smaller: Cube, larger: Cube): boolean =>
  smaller.length >= larger.length && larger.every((lit) => smaller.includes(lit));
