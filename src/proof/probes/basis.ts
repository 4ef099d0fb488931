// Behind a linear layer, products read their many variables only through a few sums. Those become the variables.
import { addRows, COIN, echelon, type Row, type Terms } from './terms.js';

/**
 * In an equation, a node stands for its new value, and the node plus this for its old one: twice this for a coin. So
 * the equations are solved for the old coins first, and then for the old secrets.
 */
const OLD = 2 ** 28;

/** The variables and public values of each row and of each operand of a product, shortest first, as old values. */
function sumsIn(terms: Terms, rows: readonly Row[]): Row[] {
  const asOld = (node: number): number[] => {
    if (terms.isPublic(node)) return [node];
    return terms.isVariable(node) ? [node + OLD * (terms.rolesOf(node) === COIN ? 2 : 1)] : [];
  };
  const products = [...terms.coneOf(rows)].filter((node) => !terms.isSum(node) && !terms.isPublic(node));
  const operands = [...new Set(products.flatMap(terms.below))].map((node) =>
    terms.isSum(node) ? terms.below(node) : [node],
  );
  const sums = (list: readonly Row[]): Row[] =>
    list.map((sum) => sum.flatMap(asOld).sort((a, b) => a - b)).sort((a, b) => a.length - b.length);
  return [...sums(operands), ...sums(rows)];
}

/**
 * The same rows, which may read no latch, after a change of basis. Each sum that the earlier ones do not determine takes
 * the place of one of its coins. If only its secrets are new, they take the place of one secret. That permutes the values
 * of the coins and of the secrets, so the rows stay as uniform, and as independent of the secrets, as they were.
 */
export function rebased(terms: Terms, rows: readonly Row[]): readonly Row[] {
  const equations = new Map<number, Row>();
  for (let sum of sumsIn(terms, rows)) {
    for (let known; (known = equations.get(sum[sum.length - 1]));) sum = addRows(sum, known);
    const pivot = sum.at(-1) ?? 0;
    if (pivot < OLD) continue;
    const defining = pivot > 2 * OLD ? sum : sum.filter((node) => node > OLD || terms.rolesOf(node) !== COIN);
    equations.set(pivot, addRows(defining, [pivot % OLD]));
  }
  if ([...equations.values()].every((equation) => equation.length === 2)) return rows;
  const olds = new Map(
    echelon([...equations.values()]).map((equation) => [
      equation[equation.length - 1] % OLD,
      terms.sum(equation.slice(0, -1).map((node) => 2 * (node % OLD))),
    ]),
  );
  return terms.replaced(rows, (node) => olds.get(node));
}
