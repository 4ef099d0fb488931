// Removes from what L sees the parts that a coin masks. This is the change of random variables in its simplest form.
import { nodeOf } from '../../model/circuit/aig.js';
import { addRows, COIN, type Row, type Terms } from './terms.js';

/** The coins that some product among the rows reads. */
function coinsUnderProducts(terms: Terms, rows: readonly Row[]): Set<number> {
  const hasCoin = (node: number): boolean => (terms.rolesOf(node) & COIN) !== 0;
  const nodes = new Set<number>();
  for (const row of rows) for (const node of row) if (hasCoin(node) && !terms.isVariable(node)) nodes.add(node);
  for (const node of nodes) for (const lit of terms.operands[node]) if (hasCoin(nodeOf(lit))) nodes.add(nodeOf(lit));
  return nodes;
}

/**
 * If a coin is a term of a row, and no product reads it, that row can be added to the others that have the coin. It is
 * then the only one with it, and so is uniform and independent of the rest, and goes. This loses nothing: the rows that
 * are left depend on the secrets exactly if the given ones do, and are uniform exactly if those are.
 */
export function eliminate(terms: Terms, given: readonly Row[]): readonly Row[] {
  let rows = given;
  for (let before = Infinity; rows.length < before && terms.rolesIn(rows) & COIN;) {
    before = rows.length;
    const blocked = coinsUnderProducts(terms, rows);
    const isFree = (node: number): boolean =>
      terms.rolesOf(node) === COIN && terms.isVariable(node) && !blocked.has(node);
    const pivots = new Map<number, Row>();
    const left: Row[] = [];
    for (let row of rows) {
      let coin = row.findLast(isFree);
      for (; coin !== undefined && pivots.has(coin); coin = row.findLast(isFree))
        row = addRows(row, pivots.get(coin) as Row);
      if (coin === undefined) left.push(row);
      else pivots.set(coin, row);
    }
    rows = left;
  }
  return rows;
}

/** Shows L the operands of some products in their place, from which it can compute all that it saw before. */
function opened(terms: Terms, rows: readonly Row[], isOpened: (node: number) => boolean): Row[] {
  const products = new Set<number>();
  const rest = rows.map((row) => row.filter((node) => !(isOpened(node) && products.add(node))));
  const operands = new Set([...products].flatMap((node) => terms.below(node)));
  return [...rest, ...[...operands].map((node) => terms.rowOf(2 * node))].filter((row) => row.length > 0);
}

/**
 * Rows of latches and secrets alone, which show L at least as much as the given ones. The outermost products that read
 * a coin are opened first, since that may free the coin, and a row that it then masks takes its other products with it.
 */
export function linearise(terms: Terms, given: readonly Row[]): readonly Row[] {
  for (let rows = eliminate(terms, given); ;) {
    const role = terms.rolesIn(rows) & COIN;
    const depthOf = (node: number): number => ((terms.rolesOf(node) & COIN) === role ? terms.depthOf(node) : 0);
    let deepest = 0;
    for (const row of rows) for (const node of row) deepest = Math.max(deepest, depthOf(node));
    if (deepest === 0) return rows;
    rows = eliminate(
      terms,
      opened(terms, rows, (node) => depthOf(node) >= (role ? deepest : 1)),
    );
  }
}
