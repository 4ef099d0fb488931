// Simplifies conditions on fair coins without changing how likely they are to hold together.
import type { Budget } from '../base/budget.js';
import { Numbering } from '../base/lists.js';
import { Aig, FALSE, type Gates, type Lit, nodeOf, TRUE } from '../model/circuit/aig.js';
import { fold, Xag } from '../model/circuit/xag.js';

/** A product with more monomials than this, or of a higher degree, is not multiplied out. */
const [MOST_MONOMIALS, HIGHEST_DEGREE] = [64, 4];

/** A sum of monomials, which are products of literals of the new graph. */
type Polynomial = ReadonlySet<number>;

class Ring {
  readonly aig = new Aig();
  private readonly monomials = new Numbering<string>();
  private readonly factors: Lit[][] = [];
  readonly one = new Set([this.monomial([])]);

  atom(lit: Lit): Polynomial {
    return this.add(lit > TRUE ? new Set([this.monomial([lit & ~1])]) : new Set(), lit & 1 ? this.one : new Set());
  }

  add(...parts: Polynomial[]): Polynomial {
    return odd(parts.flatMap((part) => [...part]));
  }

  multiply(p: Polynomial, q: Polynomial): Polynomial {
    const degreeOf = (part: Polynomial): number => Math.max(0, ...[...part].map((each) => this.factors[each].length));
    const isScalar = (part: Polynomial): boolean => part.size <= 1 && degreeOf(part) === 0;
    if (
      !isScalar(p) &&
      !isScalar(q) &&
      (p.size * q.size > MOST_MONOMIALS || degreeOf(p) + degreeOf(q) > HIGHEST_DEGREE)
    ) {
      return this.atom(this.aig.and(this.literal(p), this.literal(q)));
    }
    return odd([...p].flatMap((a) => [...q].map((b) => this.monomial([...this.factors[a], ...this.factors[b]]))));
  }

  literal(p: Polynomial): Lit {
    return [...p]
      .sort((a, b) => a - b)
      .reduce((sum, each) => this.aig.xor(sum, this.aig.all(this.factors[each])), FALSE);
  }

  private monomial(factors: Lit[]): number {
    const sorted = [...new Set(factors)].sort((a, b) => a - b);
    const number = this.monomials.numberOf(sorted.join());
    this.factors[number] = sorted;
    return number;
  }
}

/** The items that occur an odd number of times. */
function odd(items: readonly number[]): Set<number> {
  const set = new Set<number>();
  for (const item of items) if (!set.delete(item)) set.add(item);
  return set;
}

/**
 * Works forwards through the gates, as polynomials. A sum with a coin that nothing has read yet is itself a fresh coin,
 * and the old one is that plus the rest. So the shares of a masked value stay short sums of coins, and masks cancel.
 * Undefined if no coin is added to anything.
 */
export function cancelMasks(
  gates: Gates,
  roots: readonly Lit[],
  budget: Budget,
): { gates: Gates; roots: Lit[] } | undefined {
  const [xag, ring] = [new Xag(), new Ring()];
  const lits = roots.map(xag.importer(gates, () => xag.variable()));
  const nodes = new Set(lits.map(nodeOf));
  for (const node of nodes) for (const below of xag.below(node)) nodes.add(below);
  if (![...nodes].some((node) => xag.isSum(node) && xag.below(node).some((term) => xag.isVariable(term))))
    return undefined;
  const depthOf = fold<number>(xag.below, (node, of) =>
    xag.below(node).reduce((most, each) => Math.max(most, of(each) + 1), 0),
  );

  const values = new Map<number, Polynomial>([[0, new Set()]]);
  const valueOf = (lit: Lit): Polynomial => {
    if (!values.has(nodeOf(lit))) values.set(nodeOf(lit), ring.atom(ring.aig.variable()));
    const value = values.get(nodeOf(lit)) as Polynomial;
    return lit & 1 ? ring.add(value, ring.one) : value;
  };
  for (const node of [...nodes].filter((each) => depthOf(each) > 0).sort((a, b) => depthOf(a) - depthOf(b))) {
    budget.spend(2000);
    const operands = xag.operands[node];
    const unread = xag.isSum(node) ? operands.findLast((lit) => !values.has(nodeOf(lit))) : undefined;
    if (unread !== undefined)
      values.set(nodeOf(unread), ring.add(...operands.map((lit) => valueOf(lit === unread ? 2 * node : lit))));
    else if (xag.isSum(node)) values.set(node, ring.add(...operands.map(valueOf)));
    else values.set(node, ring.multiply(valueOf(operands[0]), valueOf(operands[1])));
  }
  return { roots: lits.map((lit) => ring.literal(valueOf(lit))), gates: ring.aig };
}
