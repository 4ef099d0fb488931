import type { Budget } from '../../base/budget.js';
import { type Gates, isGate, type Lit, nodeOf, not } from '../../model/circuit/aig.js';
import { Solver } from './solver.js';

/** A SAT solver that speaks in a graph's literals, and is given only the gates that its questions depend on. */
export class CircuitSolver {
  private readonly solver: Solver;
  private readonly variables = new Map<number, number>();
  /** Per variable of the solver: its node, its operands' variables if it is a gate, and when a cone last held it. */
  private readonly nodes: number[] = [];
  private readonly operands: number[] = [];
  private readonly stamps: number[] = [];
  private stamp = 0;
  private cone: number[] = [];
  private largestCone = 0;

  /** @param gates may grow between calls. A node past its end is a free variable. */
  constructor(
    private readonly gates: Gates,
    private readonly budget: Budget,
  ) {
    this.solver = new Solver(budget);
  }

  /** Earlier questions' gates slow every step, and past some point that outweighs what was learnt from them. */
  get isCluttered(): boolean {
    return this.nodes.length > 3 * this.largestCone + 300;
  }

  /** The clauses must stay satisfiable. */
  addClause(lits: readonly Lit[]): void {
    this.solver.addClause(lits.map((lit) => this.load(lit)));
  }

  /**
   * Whether the assumptions can all be true, or undefined after that many conflicts. Only their cones and those of
   * `relevant` get values: other gates can follow their operands, and the caller answers for its own clauses.
   */
  solve(assumptions: readonly Lit[], conflicts = Infinity, relevant: Iterable<Lit> = []): boolean | undefined {
    const literals = assumptions.map((lit) => this.load(lit));
    const { stamps, operands } = this;
    const cone: number[] = (this.cone = []);
    const stamp = ++this.stamp;
    const add = (variable: number): void => {
      if (variable < 0 || stamps[variable] === stamp) return;
      stamps[variable] = stamp;
      cone.push(variable);
    };
    for (const literal of literals) add(literal >> 1);
    for (const lit of relevant) add(this.load(lit) >> 1);
    for (let i = 0; i < cone.length; i++) {
      add(operands[2 * cone[i]]);
      add(operands[2 * cone[i] + 1]);
    }
    this.budget.spend(10 * cone.length);
    this.largestCone = Math.max(this.largestCone, cone.length);
    return this.solver.solve(literals, cone, conflicts);
  }

  /** After a solution: a literal's value in it. */
  isTrue(lit: Lit): boolean {
    const variable = this.variables.get(nodeOf(lit));
    return (variable !== undefined && this.solver.value(variable)) !== ((lit & 1) === 1);
  }

  /** After a solution: the graph's variables that are true in it. */
  trueVariables(): Set<Lit> {
    const { nodes, operands, solver } = this;
    return new Set(
      this.cone.filter((each) => operands[2 * each] < 0 && solver.value(each)).map((each) => 2 * nodes[each]),
    );
  }

  /** After a refutation: whether it used this assumption. */
  wasNeeded(lit: Lit): boolean {
    return this.solver.core.has(this.literalOf(lit));
  }

  private literalOf(lit: Lit): number {
    let variable = this.variables.get(nodeOf(lit));
    if (variable === undefined) {
      this.variables.set(nodeOf(lit), (variable = this.solver.addVariable()));
      this.nodes.push(nodeOf(lit));
      this.operands.push(-1, -1);
      this.stamps.push(0);
    }
    return 2 * variable + (lit & 1);
  }

  private load(lit: Lit): number {
    const { gates, nodes, solver } = this;
    const loaded = nodes.length;
    const literal = this.literalOf(lit);
    for (let variable = loaded; variable < nodes.length; variable++) {
      this.budget.spend(100);
      const [node, gate] = [nodes[variable], 2 * variable];
      if (node === 0) solver.addClause([not(gate)]);
      if (node >= gates.left.length || !isGate(gates, node)) continue;
      const [a, b] = [this.literalOf(gates.left[node]), this.literalOf(gates.right[node])];
      this.operands[gate] = a >> 1;
      this.operands[gate + 1] = b >> 1;
      solver.addClause([not(gate), a]);
      solver.addClause([not(gate), b]);
      solver.addClause([gate, not(a), not(b)]);
    }
    return literal;
  }
}
