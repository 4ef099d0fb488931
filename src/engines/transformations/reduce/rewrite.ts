import { Aig, type Lit, nodeOf } from '../../../model/circuit/aig.js';
import type { Rewrite } from '../../../proof/evidence/reductions.js';
import { saveLogic } from '../../../proof/reductions/logic.js';
import type { Net } from '../../../proof/reductions/net.js';

export interface Change {
  /** Pairs of a random input and what is added to it. */
  offsets?: readonly [coin: Lit, offset: Lit][];
  /** Gives a function in terms of the new random inputs. */
  substitute?: (lit: Lit) => Lit;
  /** Functions of the latches that become latches themselves. */
  retimed?: readonly number[];
  /** A sum's terms, grouped so that those functions show. */
  termsOf?: (sum: number) => readonly Lit[];
}

/** Writes out a changed net, with only the latches that its outputs still need. */
export function saveRewrite(
  net: Net,
  { offsets = [], substitute = (lit) => lit, retimed = [], termsOf }: Change,
): Rewrite {
  const { xag, variables } = net;
  const afterStep = net.afterStep(retimed.map((node) => 2 * node));
  const nextOf = new Map([...net.next, ...retimed.map((node, i): [number, Lit] => [node, afterStep[i]])]);

  const after = new Aig();
  const inputs = new Map(variables.slice(net.next.size).map((lit) => [nodeOf(lit), after.variable()]));
  const latches = new Map<number, Lit>();
  const leaf = (node: number): Lit | undefined => {
    if (nextOf.has(node) && !latches.has(node)) latches.set(node, after.variable());
    return latches.get(node) ?? inputs.get(node);
  };
  const copy = xag.exporter(after, leaf, termsOf);
  const outputs = net.outputs.map((lit) => copy(substitute(lit)));
  const next: Lit[] = [];
  for (const node of latches.keys()) next.push(copy(substitute(nextOf.get(node) as Lit)));

  const before = new Aig();
  const old = new Map(variables.map((lit) => [nodeOf(lit), before.variable()]));
  const definitions = [...[...latches.keys()].map((node) => 2 * node), ...offsets.map(([, offset]) => offset)];
  const defined = definitions.map(xag.exporter(before, (node) => old.get(node)));
  return {
    kind: 'rewrite',
    coins: offsets.map(([coin]) => (coin - net.coins[0]) / 2),
    before: saveLogic(before, [...old.values()], defined),
    after: saveLogic(after, [...latches.values(), ...inputs.values()], [...next, ...outputs]),
  };
}

/** The nodes that L's observations read, then those that their latches read, and so on. Each step is in layers. */
export function* stepsBack({ xag, next, outputs, system }: Net): Generator<number[][]> {
  const seen = new Set<number>();
  const isNew = (node: number): boolean => !seen.has(node) && Boolean(seen.add(node));
  for (let roots = outputs.slice(0, system.lowSeen.length); roots.length > 0;) {
    const layers = [roots.map(nodeOf).filter(isNew)];
    for (const layer of layers) if (layer.length > 0) layers.push(layer.flatMap(xag.below).filter(isNew));
    yield layers;
    roots = layers.flat().flatMap((node) => next.get(node) ?? []);
  }
}
