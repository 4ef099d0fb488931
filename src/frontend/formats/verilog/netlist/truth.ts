import { isGate, nodeOf, type Gates, type Lit } from '../../../../model/circuit/aig.js';

const MOST_VARIABLES = 12;
const MOST_NODES = 1500;

/** Whether a literal is false for all values of its variables. It tries them all, so it says no if they are many. */
export function isNeverTrue(gates: Gates, root: Lit): boolean {
  const cone = new Set([nodeOf(root)]);
  const variables: number[] = [];
  for (const node of cone) {
    if (isGate(gates, node)) cone.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
    else if (node > 0) variables.push(node);
    if (variables.length > MOST_VARIABLES || cone.size > MOST_NODES) return false;
  }
  const all = (1n << BigInt(2 ** variables.length)) - 1n;
  // The quotient is runs of 2^k ones and 2^k zeros in turn: the column of variable k in a truth table.
  const tables = new Map(variables.map((node, k) => [node, all / ((1n << BigInt(2 ** k)) + 1n)]));
  const tableOf = (lit: Lit): bigint => (tables.get(nodeOf(lit)) ?? 0n) ^ (lit & 1 ? all : 0n);
  for (const node of Int32Array.from(cone).sort()) {
    if (isGate(gates, node)) tables.set(node, tableOf(gates.left[node]) & tableOf(gates.right[node]));
  }
  return tableOf(root) === 0n;
}
