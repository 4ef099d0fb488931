import type { Bdd } from './bdd.js';
import type { Manager } from './manager.js';
import { type Gates, isGate, type Lit, nodeOf, not } from '../../model/circuit/aig.js';

/**
 * A gate's operands: two for a conjunction, or condition, then and else if it is the top of a multiplexer or an
 * exclusive or. One BDD operation then does the work of three.
 */
export function operandsOf({ left, right }: Gates, node: number): Lit[] {
  const [a, b] = [left[node], right[node]];
  if (a & b & 1 && left[nodeOf(a)] >= 0 && left[nodeOf(b)] >= 0) {
    const [first, second] = [a, b].map((lit) => [left[nodeOf(lit)], right[nodeOf(lit)]]);
    for (const side of [0, 1]) {
      const other = second.indexOf(not(first[side]));
      if (other >= 0) return [first[side], not(first[1 - side]), not(second[1 - other])];
    }
  }
  return [a, b];
}

/** The BDDs of `roots`, or undefined if more than `nodeLimit` nodes were alive on the way. `adjust` sees each gate's. */
export function buildWithin(
  manager: Manager,
  gates: Gates,
  roots: readonly Lit[],
  leaf: (variable: Lit) => Bdd,
  nodeLimit: number,
  adjust: (f: Bdd, node: number) => Bdd = (f) => f,
): Bdd[] | undefined {
  const readers = new Map<number, number>();
  const read = (lit: Lit): unknown => readers.set(nodeOf(lit), (readers.get(nodeOf(lit)) ?? 0) + 1);
  roots.forEach(read);
  for (const node of readers.keys()) if (isGate(gates, node)) operandsOf(gates, node).forEach(read);

  return manager.scope(() => {
    const built = new Map<number, Bdd>();
    // A gate's function is freed as soon as its last reader has taken it.
    const take = (lit: Lit): Bdd => {
      const f = built.get(nodeOf(lit)) as Bdd;
      const taken = lit & 1 ? f.not() : f.copy();
      const left = (readers.get(nodeOf(lit)) ?? 0) - 1;
      readers.set(nodeOf(lit), left);
      if (left === 0) f.release();
      return taken;
    };
    const build = (node: number): Bdd => {
      if (!isGate(gates, node)) return node === 0 ? manager.constant(false) : leaf(2 * node).copy();
      const [f, g, h] = operandsOf(gates, node).map(take);
      return h ? f.ite(g, h) : f.and(g);
    };
    for (const node of Int32Array.from(readers.keys()).sort()) {
      manager.budget.spend(300);
      built.set(
        node,
        manager.scope(() => adjust(build(node), node)),
      );
      if (manager.liveNodes > nodeLimit) return undefined;
    }
    return roots.map(take);
  });
}

export const build = (manager: Manager, gates: Gates, roots: readonly Lit[], leaf: (variable: Lit) => Bdd): Bdd[] =>
  buildWithin(manager, gates, roots, leaf, Infinity) as Bdd[];
