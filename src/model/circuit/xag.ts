import { type Aig, FALSE, type Gates, isGate, type Lit, nodeOf, not, TRUE } from './aig.js';

/** A sum of more terms stays one term of the sums that read it, or a long chain would take quadratic space. */
const MOST_TERMS = 512;

/**
 * An XOR-AND graph, with literals as in an AIG. Sums are flat, sorted and hashed, so a mask that is added twice cancels,
 * however the additions were grouped.
 */
export class Xag {
  /** Per node: none for a variable, two for a conjunction, and the terms, all positive, for a sum. */
  readonly operands: (readonly Lit[])[] = [[]];
  private readonly sums = [false];
  /** Nodes by a hash of their operands. One that collides takes the next number that is free. */
  private readonly known = new Map<number, number>();

  isSum(node: number): boolean {
    return this.sums[node];
  }

  isVariable(node: number): boolean {
    return node > 0 && this.operands[node].length === 0;
  }

  /** The nodes that a node reads. */
  below = (node: number): number[] => this.operands[node].map(nodeOf);

  variable(): Lit {
    return 2 * this.append([], false);
  }

  and(x: Lit, y: Lit): Lit {
    const [a, b] = x < y ? [x, y] : [y, x];
    if (a === FALSE || a === not(b)) return FALSE;
    return a === TRUE || a === b ? b : this.hashed([a, b], false);
  }

  sum(lits: readonly Lit[]): Lit {
    const terms = new Set<Lit>();
    for (const lit of lits) {
      const inner = this.operands[nodeOf(lit)];
      for (const term of this.isSum(nodeOf(lit)) && inner.length <= MOST_TERMS ? inner : [lit & ~1]) {
        if (term !== FALSE && !terms.delete(term)) terms.add(term);
      }
    }
    const sign = lits.reduce((parity, lit) => parity ^ (lit & 1), 0);
    const sorted = [...terms].sort((a, b) => a - b);
    if (sorted.length < 2) return (sorted[0] ?? FALSE) ^ sign;
    return this.hashed(sorted, true) ^ sign;
  }

  ite(condition: Lit, then: Lit, otherwise: Lit): Lit {
    if (then === otherwise) return then;
    return not(this.and(not(this.and(condition, then)), not(this.and(not(condition), otherwise))));
  }

  /** Copies literals of an AIG on demand, and finds the sums in them. */
  importer(gates: Gates, leaf: (variable: Lit) => Lit): (lit: Lit) => Lit {
    const found: (Lit[] | undefined)[] = new Array(gates.left.length);
    return literalFold(
      (node) =>
        isGate(gates, node)
          ? ((found[node] = summands(gates, node)) ?? [gates.left[node], gates.right[node]]).map(nodeOf)
          : [],
      (node, copy) => {
        if (!isGate(gates, node)) return leaf(2 * node);
        const terms = found[node];
        return terms ? this.sum(terms.map(copy)) : this.and(copy(gates.left[node]), copy(gates.right[node]));
      },
    );
  }

  /** Rebuilds literals on demand, with some nodes replaced. The map may grow, by nodes that have not been met yet. */
  substituter(replacements: ReadonlyMap<number, Lit>): (lit: Lit) => Lit {
    return literalFold(
      (node) => (replacements.has(node) ? [] : this.below(node)),
      (node, copy) => {
        if (replacements.has(node) || this.isVariable(node)) return replacements.get(node) ?? 2 * node;
        const operands = this.operands[node].map(copy);
        return this.isSum(node) ? this.sum(operands) : this.and(operands[0], operands[1]);
      },
    );
  }

  /** Copies literals into an AIG on demand. `leaf` answers for every variable, and may for other nodes. */
  exporter(
    aig: Aig,
    leaf: (node: number) => Lit | undefined,
    termsOf = (sum: number): readonly Lit[] => this.operands[sum],
  ): (lit: Lit) => Lit {
    const operandsOf = (node: number): readonly Lit[] => (this.isSum(node) ? termsOf(node) : this.operands[node]);
    return literalFold(
      (node) => (leaf(node) === undefined ? operandsOf(node).map(nodeOf) : []),
      (node, copy) =>
        leaf(node) ??
        operandsOf(node)
          .map(copy)
          .reduce((a, b) => (this.isSum(node) ? aig.xor(a, b) : aig.and(a, b))),
    );
  }

  private hashed(operands: readonly Lit[], isSum: boolean): Lit {
    let key = operands.reduce((hash, lit) => Math.imul((hash ^ (hash >>> 15)) + lit, 0x9e3779b1), Number(isSum)) >> 2;
    for (let node; (node = this.known.get(key)) !== undefined; key++) {
      const own = this.operands[node];
      if (this.sums[node] === isSum && own.length === operands.length && own.every((lit, i) => lit === operands[i]))
        return 2 * node;
    }
    const node = this.append(operands, isSum);
    this.known.set(key, node);
    return 2 * node;
  }

  private append(operands: readonly Lit[], isSum: boolean): number {
    this.sums.push(isSum);
    return this.operands.push(operands) - 1;
  }
}

/** Computes a value for nodes on demand, each once and after those that it `needs`, without recursion. */
export function fold<T>(
  needs: (node: number) => readonly number[],
  make: (node: number, valueOf: (node: number) => T) => T,
): (node: number) => T {
  const values: (T | undefined)[] = [];
  const known = (node: number): T => values[node] as T;
  // An array with a large gap would become a hash table.
  const extendTo = (node: number): void => {
    while (values.length <= node) values.push(undefined);
  };
  return (root) => {
    extendTo(root);
    if (values[root] !== undefined) return known(root);
    // A negative entry is a node whose needs have been met.
    for (const pending = [root]; pending.length > 0;) {
      const entry = pending.pop() as number;
      if (entry < 0) values[~entry] ??= make(~entry, known);
      else if (values[entry] === undefined) {
        pending.push(~entry);
        for (const need of needs(entry)) if (values[need] === undefined) pending.push(need);
      }
    }
    return known(root);
  };
}

function literalFold(
  needs: (node: number) => readonly number[],
  make: (node: number, copy: (lit: Lit) => Lit) => Lit,
): (lit: Lit) => Lit {
  const copy = (lit: Lit): Lit => copyNode(nodeOf(lit)) ^ (lit & 1);
  const copyNode: (node: number) => Lit = fold(needs, (node) => (node === 0 ? FALSE : make(node, copy)));
  return copy;
}

/** Two literals whose exclusive or a gate is, if the gates up to three levels below it compute that. */
export function summands({ left, right }: Record<keyof Gates, ArrayLike<number>>, node: number): Lit[] | undefined {
  const [a, b] = [left[node], right[node]];
  if (!(a & b & 1) || left[a >> 1] < 0 || left[b >> 1] < 0) return undefined;
  const first = [left[a >> 1], right[a >> 1]];
  const second = [left[b >> 1], right[b >> 1]];
  // ¬(x ∧ y) ∧ ¬(¬x ∧ ¬y)
  if (second.includes(not(first[0])) && second.includes(not(first[1]))) return first;
  // ¬(x ∧ n) ∧ ¬(y ∧ n), where n = ¬(x ∧ y): four NAND gates.
  const n = first.find((lit) => lit & 1 && second.includes(lit)) ?? FALSE;
  const [x, y] = [first, second].map(([p, q]) => (p === n ? q : p));
  return left[n >> 1] === Math.min(x, y) && right[n >> 1] === Math.max(x, y) ? [x, not(y)] : undefined;
}
