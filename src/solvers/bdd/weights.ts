import { LimitReached } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { foldDiagram } from '../../model/diagram.js';
import type { Bdd, Variable } from './bdd.js';
import { toDiagram } from './diagram.js';
import type { Manager } from './manager.js';

/** A function from assignments to whole numbers, as a node of its {@link Weights}. Equal functions are equal nodes. */
export type Weight = number;

/** The value where a function has none, and where values that should have been equal were not. */
const [NONE, CLASH] = [-1n, -2n];
const MOST_NODES = 2 ** 24;

type Operator = (a: bigint, b: bigint) => bigint;

const MEAN: Operator = (a, b) => (a + b) / 2n;
const COMMON: Operator = (a, b) => (a === NONE || a === b ? b : b === NONE ? a : CLASH);

/**
 * Multi-terminal decision diagrams in a manager's present variable order. CUDD's own hold floating-point numbers, which
 * would round a bias of 2^-128 away. Averages are exact, as true counts 2^n for a manager of n variables.
 */
export class Weights {
  private readonly levels: number[];
  private readonly nodes: { variable: Variable; level: number; low: Weight; high: Weight; value: bigint }[] = [];
  private readonly leaves = new Map<bigint, Weight>();
  private readonly branches = new Map<Variable, Map<number, Weight>>();

  constructor(private readonly manager: Manager) {
    manager.reorderFrom(2 ** 30);
    this.levels = Array.from({ length: manager.variableCount }, (_, variable) => manager.level(variable));
  }

  of(f: Bdd): Weight {
    const [zero, one] = [this.leaf(0n), this.leaf(1n << BigInt(this.levels.length))];
    const branch = (variable: Variable, high: Weight[], low: Weight[]): Weight[] =>
      [0, 1].map((sign) => this.branch(variable, low[sign], high[sign]));
    return foldDiagram(toDiagram([f]), [zero, one], (pair) => pair.toReversed(), branch)[0][0];
  }

  /** The average over some variables. */
  mean(f: Weight, variables: readonly Variable[]): Weight {
    return this.abstract(f, variables, MEAN);
  }

  /** Whether, where `care` holds, f is the same for all values of some variables. */
  ignores(f: Weight, variables: readonly Variable[], care: Bdd): boolean {
    const masked = this.applier((value, wanted) => (wanted ? value : NONE))(f, this.of(care));
    return !this.below(this.abstract(masked, variables, COMMON)).some((node) => this.nodes[node].value === CLASH);
  }

  support(f: Weight): Set<Variable> {
    return new Set(this.below(f).flatMap((node) => (this.isLeaf(node) ? [] : [this.nodes[node].variable])));
  }

  /** The variables that are true in an assignment for which f changes when `variable`, of its support, is set too. */
  sensitiveTo(f: Weight, variable: Variable): Set<Variable> {
    const [low, high] = [(a: bigint): bigint => a, (_: bigint, b: bigint): bigint => b].map((pick) =>
      this.abstract(f, [variable], pick),
    );
    const [zero, ones] = [this.leaf(0n), new Set<Variable>()];
    for (let node = this.applier((a, b) => BigInt(a !== b))(low, high); !this.isLeaf(node);) {
      const isForced = this.nodes[node].low === zero;
      if (isForced) ones.add(this.nodes[node].variable);
      node = isForced ? this.nodes[node].high : this.nodes[node].low;
    }
    return ones;
  }

  /** Combines the two values of each variable. Of two equal values, the operator must give that value. */
  private abstract(f: Weight, variables: readonly Variable[], operator: Operator): Weight {
    const [gone, combine, known] = [new Set(variables), this.applier(operator, true), new Map<Weight, Weight>()];
    const visit = (node: Weight): Weight =>
      lookUp(known, node, () => {
        if (this.isLeaf(node)) return node;
        const { variable, low, high } = this.nodes[node];
        return gone.has(variable) ? combine(visit(low), visit(high)) : this.branch(variable, visit(low), visit(high));
      });
    return visit(f);
  }

  private applier(operator: Operator, isIdempotent = false): (f: Weight, g: Weight) => Weight {
    const known = new Map<number, Weight>();
    const apply = (f: Weight, g: Weight): Weight => {
      if (isIdempotent && f === g) return f;
      return lookUp(known, f * MOST_NODES + g, () => {
        const [a, b] = [this.nodes[f], this.nodes[g]];
        const top = a.level <= b.level ? a : b;
        if (top.level === Infinity) return this.leaf(operator(a.value, b.value));
        const [hasA, hasB] = [a.level === top.level, b.level === top.level];
        return this.branch(
          top.variable,
          apply(hasA ? a.low : f, hasB ? b.low : g),
          apply(hasA ? a.high : f, hasB ? b.high : g),
        );
      });
    };
    return apply;
  }

  private below(f: Weight): Weight[] {
    const seen = new Set([f]);
    for (const node of seen) if (!this.isLeaf(node)) seen.add(this.nodes[node].low).add(this.nodes[node].high);
    return [...seen];
  }

  private isLeaf(node: Weight): boolean {
    return this.nodes[node].level === Infinity;
  }

  private leaf(value: bigint): Weight {
    return lookUp(this.leaves, value, () => this.add({ variable: -1, level: Infinity, low: 0, high: 0, value }));
  }

  private branch(variable: Variable, low: Weight, high: Weight): Weight {
    this.manager.budget.spend(100);
    if (low === high) return low;
    const known = lookUp(this.branches, variable, () => new Map<number, Weight>());
    return lookUp(known, low * MOST_NODES + high, () =>
      this.add({ variable, level: this.levels[variable], low, high, value: 0n }),
    );
  }

  private add(node: Weights['nodes'][number]): Weight {
    if (this.nodes.length === MOST_NODES) throw new LimitReached('capacity', 'a count needs too large a diagram');
    return this.nodes.push(node) - 1;
  }
}
