import { lookUp } from '../../../base/lists.js';
import { type Lit, nodeOf } from '../../../model/circuit/aig.js';
import { fold } from '../../../model/circuit/xag.js';
import type { Rewrite } from '../../../proof/evidence/reductions.js';
import type { Net } from '../../../proof/reductions/net.js';
import { saveRewrite, stepsBack } from './rewrite.js';

/**
 * Forward retiming. Logic that reads only latches becomes a latch of its own, whose input is that logic on their inputs.
 * This brings a mask next to what it masks. It takes the logic that random inputs reach and that is nearest to L.
 */
export function retime(net: Net): Rewrite | undefined {
  const { xag, next } = net;
  const isOfState: (node: number) => boolean = fold(xag.below, (node, of) =>
    xag.isVariable(node) ? next.has(node) : xag.below(node).every(of),
  );
  const grouped = new Map<number, Lit[]>();
  const group = (sum: number): Lit[] =>
    lookUp(grouped, sum, () => {
      const [own, rest] = [true, false].map((side) =>
        xag.operands[sum].filter((lit) => isOfState(nodeOf(lit)) === side),
      );
      return own.length > 0 ? [xag.sum(own), ...rest] : rest;
    });

  let roots = net.outputs.slice(0, net.system.lowSeen.length);
  for (const layers of stepsBack(net)) {
    const frontier = new Set(roots.map(nodeOf));
    for (const node of frontier) {
      if (!isOfState(node))
        for (const lit of xag.isSum(node) ? group(node) : xag.operands[node]) frontier.add(nodeOf(lit));
    }
    const retimed = new Set([...frontier].filter((node) => isOfState(node) && net.isRandom(node) && !next.has(node)));
    const termsOf = (sum: number): readonly Lit[] =>
      retimed.has(nodeOf(group(sum)[0])) ? group(sum) : xag.operands[sum];
    if (retimed.size > 0) return saveRewrite(net, { retimed: [...retimed], termsOf });
    roots = layers.flat().flatMap((node) => next.get(node) ?? []);
  }
  return undefined;
}
