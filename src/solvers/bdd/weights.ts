import { IntList, lookUp, Numbering } from '../../base/lists.js';
import { Rows } from '../../base/rows.js';
import type { Bdd, Variable } from './bdd.js';
import { toDiagram } from './diagram.js';
import type { Manager } from './manager.js';

/** A function from assignments to whole numbers, as a node of its {@link Weights}. Equal functions are equal nodes. */
export type Weight = number;

/** The value where a function has none, and where values that should have been equal were not. */
const [NONE, CLASH] = [-1n, -2n];
/** A node is a row of three: a level, and the nodes for false and for true. A leaf's has the number of its value. */
const [LEVEL, LOW, HIGH] = [0, 1, 2];
const LEAF = 2 ** 30;

type Operator = (a: bigint, b: bigint) => bigint;

const MEAN: Operator = (a, b) => (a + b) / 2n;
const COMMON: Operator = (a, b) => (a === NONE || a === b ? b : b === NONE ? a : CLASH);

/**
 * Multi-terminal decision diagrams (MTBDDs) in a manager's present variable order. CUDD's own hold floating-point
 * numbers, which would round a bias of 2^-128 away. Averages are exact, as true counts 2^n for a manager of n
 * variables.
 */
export class Weights {
  private readonly levels: number[];
  private readonly variables: Variable[] = [];
  private readonly nodes: Rows;
  /** Numbered by their spelling: V8 hashes a big integer by its lowest 64 bits, which here are mostly zeros. */
  private readonly spellings = new Numbering<string>();
  private readonly values: bigint[] = [];
  private readonly row = new Int32Array(3);

  constructor(private readonly manager: Manager) {
    manager.reorderFrom(2 ** 30);
    this.levels = Array.from({ length: manager.variableCount }, (_, variable) => manager.level(variable));
    this.levels.forEach((level, variable) => (this.variables[level] = variable));
    this.nodes = new Rows(3, manager.budget);
  }

  of(f: Bdd): Weight {
    const { nodes, roots } = toDiagram([f]);
    const known = new Int32Array(2 + (2 * nodes.length) / 3).fill(-1);
    known.set([this.leaf(0n), this.leaf(1n << BigInt(this.levels.length))]);
    const visit = (reference: number): Weight => {
      if (known[reference] >= 0) return known[reference];
      const [at, sign] = [3 * ((reference >> 1) - 1), reference & 1];
      return (known[reference] = this.node(
        this.levels[nodes[at]],
        visit(nodes[at + 1] ^ sign),
        visit(nodes[at + 2] ^ sign),
      ));
    };
    return visit(roots[0]);
  }

  /** The average over some variables. */
  mean(f: Weight, variables: readonly Variable[]): Weight {
    return this.abstract(f, variables, MEAN);
  }

  /** Whether, where `care` holds, f is the same for all values of some variables. */
  ignores(f: Weight, variables: readonly Variable[], care: Bdd): boolean {
    const masked = this.applier((value, wanted) => (wanted ? value : NONE))(f, this.of(care));
    return !this.below(this.abstract(masked, variables, COMMON)).some(
      (node) => this.isLeaf(node) && this.valueAt(node) === CLASH,
    );
  }

  /** Where f is greater than g. */
  exceeds(f: Weight, g: Weight): Bdd {
    const { manager, nodes } = this;
    const known = new Map<Weight, Bdd>();
    const visit = (node: Weight): Bdd =>
      lookUp(known, node, () =>
        this.isLeaf(node)
          ? manager.constant(this.valueAt(node) > 0n)
          : manager.variable(this.variableOf(node)).ite(visit(nodes.at(node, HIGH)), visit(nodes.at(node, LOW))),
      );
    return manager.scope(() => visit(this.applier((a, b) => BigInt(a > b))(f, g)));
  }

  support(f: Weight): Set<Variable> {
    return new Set(this.below(f).flatMap((node) => (this.isLeaf(node) ? [] : [this.variableOf(node)])));
  }

  /** The variables that are true in an assignment for which f changes when `variable`, of its support, is set too. */
  sensitiveTo(f: Weight, variable: Variable): Set<Variable> {
    const [low, high] = [(a: bigint): bigint => a, (_: bigint, b: bigint): bigint => b].map((pick) =>
      this.abstract(f, [variable], pick),
    );
    const [zero, ones] = [this.leaf(0n), new Set<Variable>()];
    for (let node = this.applier((a, b) => BigInt(a !== b))(low, high); !this.isLeaf(node);) {
      const isForced = this.nodes.at(node, LOW) === zero;
      if (isForced) ones.add(this.variableOf(node));
      node = this.nodes.at(node, isForced ? HIGH : LOW);
    }
    return ones;
  }

  /** Combines the two values of each variable. Of two equal values, the operator must give that value. */
  private abstract(f: Weight, variables: readonly Variable[], operator: Operator): Weight {
    const { nodes } = this;
    const [gone, combine] = [new Set(variables.map((variable) => this.levels[variable])), this.applier(operator, true)];
    const known = new Int32Array(f + 1).fill(-1);
    const visit = (node: Weight): Weight => {
      if (this.isLeaf(node)) return node;
      if (known[node] >= 0) return known[node];
      const level = nodes.at(node, LEVEL);
      const low = visit(nodes.at(node, LOW));
      const high = visit(nodes.at(node, HIGH));
      return (known[node] = gone.has(level) ? combine(low, high) : this.node(level, low, high));
    };
    return visit(f);
  }

  private applier(operator: Operator, isIdempotent = false): (f: Weight, g: Weight) => Weight {
    const { nodes, row, manager } = this;
    const [asked, results] = [new Rows(2, manager.budget), new IntList(manager.budget)];
    const cofactor = (node: Weight, level: number, side: number): Weight =>
      nodes.at(node, LEVEL) === level ? nodes.at(node, side) : node;
    const apply = (f: Weight, g: Weight): Weight => {
      if (isIdempotent && f === g) return f;
      row[0] = f;
      row[1] = g;
      const question = asked.numberOf(row);
      if (question < results.length) return results.data[question];
      results.push(-1);
      const top = Math.min(nodes.at(f, LEVEL), nodes.at(g, LEVEL));
      const result =
        top === LEAF
          ? this.leaf(operator(this.valueAt(f), this.valueAt(g)))
          : this.node(
              top,
              apply(cofactor(f, top, LOW), cofactor(g, top, LOW)),
              apply(cofactor(f, top, HIGH), cofactor(g, top, HIGH)),
            );
      return (results.data[question] = result);
    };
    return apply;
  }

  private below(f: Weight): Weight[] {
    const seen = new Set([f]);
    for (const node of seen) if (!this.isLeaf(node)) seen.add(this.nodes.at(node, LOW)).add(this.nodes.at(node, HIGH));
    return [...seen];
  }

  private isLeaf(node: Weight): boolean {
    return this.nodes.at(node, LEVEL) === LEAF;
  }

  private variableOf(node: Weight): Variable {
    return this.variables[this.nodes.at(node, LEVEL)];
  }

  private valueAt(leaf: Weight): bigint {
    return this.values[this.nodes.at(leaf, LOW)];
  }

  private leaf(value: bigint): Weight {
    const number = this.spellings.numberOf(value.toString(32));
    this.values[number] = value;
    return this.node(LEAF, number, -1);
  }

  private node(level: number, low: Weight, high: Weight): Weight {
    this.manager.budget.spend(50);
    if (low === high) return low;
    this.row[LEVEL] = level;
    this.row[LOW] = low;
    this.row[HIGH] = high;
    return this.nodes.numberOf(this.row);
  }
}
