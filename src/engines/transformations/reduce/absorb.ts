import { lookUp } from '../../../base/lists.js';
import { Aig, copier, FALSE, isGate, type Lit, nodeOf } from '../../../model/circuit/aig.js';
import { litsOf, SOURCES } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import { summands } from '../../../model/circuit/xag.js';
import type { Rewrite } from '../../../proof/evidence/reductions.js';
import { saveLogic } from '../../../proof/reductions/logic.js';
import { outputsOf } from '../../../proof/reductions/net.js';

/** Stands for the step's outputs among the readers of a node. */
const OUTPUT = -1;

/**
 * A change of random variables from the inside out. If a coin r is read only by a sum r ⊕ e, that sum is a fair coin
 * itself, and e need not be computed. Other coins may then be left with one reader. This undoes, round by round, any
 * permutation that is made of such steps: Feistel rounds, additions, multiplications by an odd number, shifted sums.
 *
 * One rewrite must be triangular, so it leaves for the next any sum whose e reads a coin that it has already changed.
 */
export function absorbIntoCoins(system: System): Rewrite | undefined {
  const { gates, latches, random } = system;
  const roots = [...latches.map(({ next }) => next), ...outputsOf(system)];
  const operandsOf = (node: number): Lit[] =>
    isGate(gates, node) ? (summands(gates, node) ?? [gates.left[node], gates.right[node]]) : [];
  const readers = new Map(roots.map((lit) => [nodeOf(lit), new Set([OUTPUT])]));
  for (const node of readers.keys())
    for (const lit of operandsOf(node)) lookUp(readers, nodeOf(lit), () => new Set()).add(node);

  /** Per node that is a coin, or has become one: that coin's position. */
  const coinAt = new Map(random.map(({ lit }, i) => [nodeOf(lit), i]));
  /** Per changed coin: the node that is its new value, and the terms that were added to it. */
  const changes = new Map<number, { node: number; terms: Lit[] }>();
  const [pending, readsChanged] = [new Set(coinAt.keys()), new Set<number>()];
  for (const node of pending) {
    pending.delete(node);
    const [sum, ...others] = readers.get(node) ?? [];
    const terms = sum > 0 && others.length === 0 ? summands(gates, sum) : undefined;
    const own = terms?.find((lit) => nodeOf(lit) === node);
    const other = terms?.find((lit) => nodeOf(lit) !== node);
    if (own === undefined || other === undefined || readsChanged.has(nodeOf(other))) continue;

    const coin = coinAt.get(node) as number;
    changes.set(coin, { node: sum, terms: [...(changes.get(coin)?.terms ?? []), other ^ (own & 1)] });
    coinAt.set(sum, coin);
    pending.add(sum);
    readers.delete(node);
    for (const above = [sum]; above.length > 0;) {
      const each = above.pop() as number;
      if (!readsChanged.has(each)) for (const reader of readers.get(each) ?? []) above.push(reader);
      readsChanged.add(each);
    }
    for (const unread = [[nodeOf(other), sum]]; unread.length > 0;) {
      const [each, reader] = unread.pop() as number[];
      const left = readers.get(each);
      if (!left?.delete(reader)) continue;
      if (coinAt.has(each)) pending.add(each);
      else if (left.size === 0) for (const lit of operandsOf(each)) unread.push([nodeOf(lit), each]);
    }
  }
  return changes.size > 0 ? rewriteOf(system, roots, [...changes].reverse()) : undefined;
}

function rewriteOf(system: System, roots: Lit[], changes: [number, { node: number; terms: Lit[] }][]): Rewrite {
  const { gates, latches, random } = system;
  const sources = SOURCES.flatMap((source) => litsOf(system[source]));
  const before = new Aig();
  const old = new Map(sources.map((lit) => [lit, before.variable()]));
  const copy = copier(gates, before, (lit) => old.get(lit) ?? FALSE);
  const offsets = changes.map(([, { terms }]) => terms.map(copy).reduce((a, b) => before.xor(a, b)));

  const cut = { ...gates, left: gates.left.slice() };
  const newCoins = new Map(changes.map(([coin, { node }]) => [random[coin].lit, 2 * node]));
  for (const [, { node }] of changes) cut.left[node] = -1;
  return {
    kind: 'rewrite',
    coins: changes.map(([coin]) => coin),
    before: saveLogic(before, [...old.values()], [...litsOf(latches).map(copy), ...offsets]),
    after: saveLogic(
      cut,
      sources.map((lit) => newCoins.get(lit) ?? lit),
      roots,
    ),
  };
}
