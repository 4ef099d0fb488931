import { lookUp } from '../../base/lists.js';
import { isGate, type Lit, nodeOf, support } from './aig.js';
import type { Bit, System } from './system.js';

/** A test of whether any of `sources` can reach a literal, in the same step or through latches, past the nodes that are not blocked. */
export function reachedFrom(
  { gates, latches }: System,
  sources: readonly Pick<Bit, 'lit'>[],
  isBlocked?: (node: number, isReached: (lit: Lit) => boolean) => boolean,
): (lit: Lit) => boolean {
  const { left, right } = gates;
  // Each node's readers are a linked list of pins: two for each gate, and one for each latch.
  const [firstPin, nextPin] = [new Int32Array(left.length).fill(-1), new Int32Array(2 * left.length)];
  const link = (lit: Lit, pin: number): void => {
    nextPin[pin] = firstPin[nodeOf(lit)];
    firstPin[nodeOf(lit)] = pin;
  };
  for (let node = 1; node < left.length; node++) {
    if (left[node] < 0) continue;
    link(left[node], 2 * node);
    link(right[node], 2 * node + 1);
  }
  for (const { lit, next } of latches) link(next, lit);

  const [reached, pending] = [new Uint8Array(left.length), sources.map(({ lit }) => nodeOf(lit))];
  for (const node of pending) reached[node] = 1;
  const isReached = (lit: Lit): boolean => reached[nodeOf(lit)] === 1;
  for (const node of pending) {
    for (let pin = firstPin[node]; pin >= 0; pin = nextPin[pin]) {
      if (reached[pin >> 1] || isBlocked?.(pin >> 1, isReached)) continue;
      reached[pin >> 1] = 1;
      pending.push(pin >> 1);
    }
  }
  return isReached;
}

/**
 * Groups the positions of `roots` so that no two groups read the same node for which `isLinked` holds, as it must for
 * whatever reads such a node. With `nextOf`, what latches read counts too.
 */
export function independentGroups(
  gates: System['gates'],
  roots: readonly Lit[],
  isLinked: (lit: Lit) => boolean,
  nextOf: ReadonlyMap<Lit, Lit> = new Map(),
): number[][] {
  const parent = roots.map((_, i) => i);
  const find = (start: number): number => {
    let at = start;
    while (parent[at] !== at) at = parent[at] = parent[parent[at]];
    return at;
  };
  const firstRoot = new Map<number, number>();
  roots.forEach((root, i) => {
    for (const pending = [root]; pending.length > 0;) {
      const lit = (pending.pop() as Lit) & ~1;
      if (lit === 0 || !isLinked(lit)) continue;
      const [node, earlier] = [nodeOf(lit), firstRoot.get(nodeOf(lit))];
      if (earlier !== undefined) parent[find(earlier)] = find(i);
      else pending.push(...(isGate(gates, node) ? [gates.left[node], gates.right[node]] : [nextOf.get(lit) ?? 0]));
      if (earlier === undefined) firstRoot.set(node, i);
    }
  });
  const groups = new Map<number, number[]>();
  roots.forEach((_, i) => lookUp(groups, find(i), () => []).push(i));
  return [...groups.values()];
}

/** The positions of the latches that can reach L's observations, by how many steps they take at least. */
export function latchesByDistance({ gates, latches, lowSeen }: System): number[][] {
  const positions = new Map(latches.map(({ lit }, i) => [nodeOf(lit), i]));
  const [layers, seen] = [[] as number[][], new Set<number>()];
  for (let pending = lowSeen.map(({ lit }) => lit); ;) {
    const layer: number[] = [];
    for (const lit of pending) {
      const node = nodeOf(lit);
      if (seen.has(node)) continue;
      seen.add(node);
      if (isGate(gates, node)) pending.push(gates.left[node], gates.right[node]);
      else if (positions.has(node)) layer.push(positions.get(node) as number);
    }
    if (layer.length === 0) return layers;
    layers.push(layer);
    pending = layer.map((i) => latches[i].next);
  }
}

/** The latches that L can read off: each is the only value that an observed bit reads and that H or a coin reaches. */
export function shownLatches(system: System): Set<Lit> {
  const { gates, lowSeen, high, random } = system;
  const isSecret = reachedFrom(system, [...high, ...random]);
  const secretsOf = lowSeen.map(({ lit }) => support(gates, [lit]).filter(isSecret));
  return new Set(secretsOf.filter(({ length }) => length === 1).flat());
}
