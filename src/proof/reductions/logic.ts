import { Aig, copier, FALSE, type Gates, type Lit } from '../../model/circuit/aig.js';
import type { Logic } from '../evidence/reductions.js';

/** Writes functions of `variables` as plain data. */
export function saveLogic(gates: Gates, variables: readonly Lit[], roots: readonly Lit[]): Logic {
  const aig = new Aig();
  const numbers = new Map(variables.map((lit) => [lit, aig.variable()]));
  const saved = roots.map(copier(gates, aig, (lit) => numbers.get(lit) ?? FALSE));
  const operands: Lit[] = [];
  for (let node = variables.length + 1; node < aig.size; node++) operands.push(aig.left[node], aig.right[node]);
  return { gates: operands, roots: saved };
}

/** Builds saved functions over the given literals. A reference to a node that is not there yet reads as a constant. */
export function loadLogic({ gates, roots }: Logic, aig: Aig, variables: readonly Lit[]): Lit[] {
  const nodes = [FALSE, ...variables];
  const resolve = (lit: Lit): Lit => (nodes[lit >> 1] ?? FALSE) ^ (lit & 1);
  for (let i = 0; i + 1 < gates.length; i += 2) nodes.push(aig.and(resolve(gates[i]), resolve(gates[i + 1])));
  return roots.map(resolve);
}
