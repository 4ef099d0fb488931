import type { Budget } from '../../base/budget.js';
import { type Gates, isGate, type Lit, nodeOf, not } from '../../model/circuit/aig.js';
import { resized, roomFor } from './arrays.js';
import { COUNT, CUT_SIZE, Cuts, LEAVES, TRUTH } from './cuts.js';
import { Solver } from './solver.js';
import { coversOf, MOST_LEAVES, type Term } from './truth.js';

/**
 * A SAT solver that speaks in a graph's literals. A question gives values only to its own cone, and to the cones of the
 * clauses that were added: the other gates can follow their operands.
 */
export class CircuitSolver {
  private readonly solver: Solver;
  private readonly cuts: Cuts;
  /** Per node, its variable in the solver plus one. */
  private variables = new Int32Array(0);
  /** Per variable: its node, whether it is in the domain, and its cut, whose leaves are variables. */
  private readonly nodes: number[] = [];
  private inDomain = new Uint8Array(0);
  private cells = new Int32Array(0);
  /** The variables that get values, of which the first `pinned` are there for the clauses. */
  private readonly domain: number[] = [];
  private pinned = 0;
  private readonly clause = new Int32Array(MOST_LEAVES + 1);

  /** @param gates may grow between calls. */
  constructor(
    private readonly gates: Gates,
    private readonly budget: Budget,
  ) {
    this.solver = new Solver(budget);
    this.cuts = new Cuts(gates, budget);
  }

  addClause(lits: readonly Lit[]): void {
    const distinct = new Set(lits);
    if (lits.some((lit) => distinct.has(not(lit)))) return;
    this.unpinned();
    const literals = [...distinct].map(this.include);
    this.pinned = this.domain.length;
    this.solver.addClause(literals, literals.length, true);
  }

  /** Replaces all the clauses that were added by others, which must imply them. */
  replaceClauses(clauses: Iterable<readonly Lit[]>): void {
    this.pinned = 0;
    this.solver.retract();
    for (const clause of clauses) this.addClause(clause);
  }

  /**
   * Whether the assumptions can all be true, along with one of `anyOf` if that is given; or undefined after that many
   * conflicts.
   */
  solve(assumptions: readonly Lit[], conflicts = Infinity, anyOf?: readonly Lit[]): boolean | undefined {
    this.unpinned();
    const [all, any] = [assumptions.map(this.include), anyOf?.map(this.include)];
    this.budget.spend(10 * this.domain.length);
    return this.solver.solve(all, conflicts, any);
  }

  /** After a solution: the value in it of a variable of the graph, or of a literal that the question named. */
  isTrue(lit: Lit): boolean {
    const variable = (this.variables.at(nodeOf(lit)) ?? 0) - 1;
    return (variable >= 0 && this.solver.value(variable)) !== ((lit & 1) === 1);
  }

  /** After a solution: the graph's variables that are true in it. */
  trueVariables(): Set<Lit> {
    const isSet = (variable: number): boolean => this.isLeaf(variable) && this.solver.value(variable);
    return new Set(this.domain.filter(isSet).map((variable) => 2 * this.nodes[variable]));
  }

  /** After a refutation: whether it used this assumption. */
  wasNeeded(lit: Lit): boolean {
    return this.solver.core.includes(2 * (this.variables[nodeOf(lit)] - 1) + (lit & 1));
  }

  /**
   * After a solution: true literals of the graph's variables that are enough to give `goals` their values. Where a gate
   * has a choice of reasons, it takes the one that adds least, and nodes that are `free` add nothing.
   */
  justify(goals: readonly Lit[], free: Uint8Array): Lit[] {
    const { cells, solver, nodes } = this;
    const needed = new Set(goals.map((lit) => this.variables[nodeOf(lit)] - 1));
    const costOf = (cell: number, term: Term): number => {
      let cost = 0;
      for (let rest = term, at = cell + LEAVES; rest !== 0; rest >>= 2, at++) {
        if ((rest & 3) === 0) continue;
        if (solver.value(cells[at]) !== ((rest & 1) === 1)) return Infinity;
        if (!free[nodes[cells[at]]] && !needed.has(cells[at])) cost += this.isLeaf(cells[at]) ? 2 : 3;
      }
      return cost;
    };
    const reasons: Lit[] = [];
    for (const variable of needed) {
      const [cell, value] = [variable * CUT_SIZE, Number(solver.value(variable))];
      if (this.isLeaf(variable)) {
        if (nodes[variable] > 0) reasons.push(2 * nodes[variable] + 1 - value);
        continue;
      }
      let [best, least] = [0, Infinity];
      for (const term of coversOf(cells[cell + TRUTH])[value]) {
        const cost = costOf(cell, term);
        if (cost < least) [best, least] = [term, cost];
      }
      for (let at = cell + LEAVES; best !== 0; best >>= 2, at++) if (best & 3) needed.add(cells[at]);
    }
    return reasons;
  }

  private isLeaf(variable: number): boolean {
    return this.cells[variable * CUT_SIZE + COUNT] === 0;
  }

  /** Takes the last question's cone out of the domain. */
  private unpinned(): void {
    const { domain, inDomain } = this;
    for (let i = this.pinned; i < domain.length; i++) inDomain[domain[i]] = 0;
    domain.length = this.pinned;
    this.solver.shrinkDomain(this.pinned);
  }

  /** Puts a literal's cone in the domain, and returns the solver's literal for it. */
  private readonly include = (lit: Lit): number => {
    const loaded = this.nodes.length;
    const root = this.variableOf(nodeOf(lit));
    for (let variable = loaded; variable < this.nodes.length; variable++) this.define(variable);
    const { domain, inDomain, cells, solver } = this;
    let next = domain.length;
    if (inDomain[root] === 0) domain.push(root);
    for (inDomain[root] = 1; next < domain.length; next++) {
      solver.include(domain[next]);
      const cell = domain[next] * CUT_SIZE;
      for (let at = cell + LEAVES, end = at + cells[cell + COUNT]; at < end; at++) {
        if (inDomain[cells[at]] === 0) domain.push(cells[at]);
        inDomain[cells[at]] = 1;
      }
    }
    return 2 * root + (lit & 1);
  };

  private variableOf(node: number): number {
    const { budget } = this;
    if (node >= this.variables.length) this.variables = resized(this.variables, this.gates.left.length, budget);
    if (this.variables[node] === 0) {
      const count = (this.variables[node] = this.solver.addVariable() + 1);
      this.nodes.push(node);
      if (count > this.inDomain.length) {
        this.inDomain = resized(this.inDomain, roomFor(count + 31), budget);
        this.cells = resized(this.cells, this.inDomain.length * CUT_SIZE, budget);
      }
    }
    return this.variables[node] - 1;
  }

  /** Adds the clauses that tie a variable to its cut: each term of its function, or of the negation, implies a value. */
  private define(variable: number): void {
    const { cuts, solver, clause } = this;
    const [node, cell] = [this.nodes[variable], variable * CUT_SIZE];
    if (node === 0) solver.addClause([2 * variable + 1]);
    if (!isGate(this.gates, node)) return;
    this.budget.spend(500);
    const cut = cuts.bestOf(node);
    for (let i = 0; i < cuts.data[cut + COUNT]; i++) {
      const leaf = this.variableOf(cuts.data[cut + LEAVES + i]);
      this.cells[cell + LEAVES + i] = leaf;
    }
    const { cells } = this;
    cells[cell + COUNT] = cuts.data[cut + COUNT];
    cells[cell + TRUTH] = cuts.data[cut + TRUTH];
    const covers = coversOf(cells[cell + TRUTH]);
    for (let value = 0; value < 2; value++) {
      for (const term of covers[value]) {
        let size = 0;
        clause[size++] = 2 * variable + 1 - value;
        for (let rest = term, at = cell + LEAVES; rest !== 0; rest >>= 2, at++) {
          if (rest & 3) clause[size++] = 2 * cells[at] + (rest & 1);
        }
        solver.addClause(clause, size);
      }
    }
  }
}
