import type { Budget } from '../../../base/budget.js';
import { type Lit, nodeOf } from '../../../model/circuit/aig.js';
import { fold } from '../../../model/circuit/xag.js';
import type { Rewrite } from '../../../proof/evidence/reductions.js';
import type { Net } from '../../../proof/reductions/net.js';
import { saveRewrite, stepsBack } from './rewrite.js';

/**
 * Change of random variables, also known as optimistic sampling. Where a sum is r ⊕ e, and e does not read the coin r,
 * that sum is a fair coin too and takes r's place; whatever else read r now reads r ⊕ e. A bit of r + e on words is
 * such a sum, since its carry reads only lower bits.
 *
 * The sums nearest to L's observations choose their coins first. A later sum may not choose a coin that an earlier one
 * reads. That makes the change triangular, and so a permutation of the coins' values.
 */
export function changeCoins(net: Net, budget: Budget): Rewrite | undefined {
  const { xag } = net;
  const masks = new Map(net.coins.map((lit, i) => [nodeOf(lit), 1n << BigInt(i)]));
  const coinsOf: (node: number) => bigint = fold(xag.below, (node, of) => {
    budget.spend(50 + masks.size / 16);
    return xag.below(node).reduce((mask, below) => mask | of(below), masks.get(node) ?? 0n);
  });
  const union = (nodes: readonly number[]): bigint => nodes.reduce((mask, node) => mask | coinsOf(node), 0n);
  let closed = 0n;
  const changes: { sum: number; coin: Lit; offset: Lit }[] = [];
  for (const layer of [...stepsBack(net)].flat()) {
    // A set sorts before its supersets, so the low bits of a word go first.
    for (const node of layer
      .filter(coinsOf)
      .sort((a, b) => Number(coinsOf(a) > coinsOf(b)) - Number(coinsOf(a) < coinsOf(b)) || a - b)) {
      const terms = xag.isSum(node) ? xag.below(node) : [];
      const unfit = closed | union(terms.filter((term) => !masks.has(term)));
      const coin = terms.findLast((term) => masks.has(term) && !(coinsOf(term) & unfit));
      if (coin !== undefined) changes.push({ sum: node, coin: 2 * coin, offset: xag.sum([2 * node, 2 * coin]) });
      if (coin !== undefined || masks.has(node)) closed |= coinsOf(node);
    }
  }
  if (changes.length === 0) return undefined;

  const replacements = new Map<number, Lit>();
  const substitute = xag.substituter(replacements);
  for (const { sum, coin, offset } of changes) {
    replacements.set(nodeOf(coin), xag.sum([coin, substitute(offset)])).set(sum, coin);
  }
  return saveRewrite(net, { offsets: changes.map(({ coin, offset }) => [coin, offset]), substitute });
}
