// Variable orders taken from a circuit's structure. They affect only speed.
import { type Gates, isGate, type Lit, nodeOf } from '../model/aig.js';
import { litsOf, SOURCES } from '../model/step.js';
import type { System } from '../model/system.js';
import { operandsOf } from './gates.js';

/** A net with this many readers steers a datapath; it belongs to no bit of it. */
const CONTROL_FANOUT = 10;
/** Each variable above the datapath can double its size, so only so many are moved there. */
const MAX_HOISTED = 20;

/** Depth-first traversals that place each new variable just after the last one met, which interleaves the bits of words. */
class Weaver {
  /** A linked list of placed items, which starts at 0. */
  private readonly after = new Map<number, number>([[0, 0]]);
  /** Per visited node, the item placed or met last below it. */
  private readonly anchors = new Map<number, number>();
  private readonly depths = new Map<number, number>();
  readonly readers = new Map<number, number>();
  private cursor = 0;

  constructor(
    private readonly gates: Gates,
    roots: readonly Lit[],
    /** The traversal goes on through these variables. */
    private readonly nextOf: ReadonlyMap<Lit, Lit> = new Map(),
  ) {
    const { readers, depths } = this;
    for (const root of roots) readers.set(nodeOf(root), 0);
    for (const node of readers.keys()) {
      for (const below of new Set(this.below(node))) readers.set(below, (readers.get(below) ?? 0) + 1);
    }
    for (const node of Int32Array.from(readers.keys()).sort()) {
      const below = isGate(gates, node) ? this.below(node) : [];
      depths.set(node, Math.max(0, ...below.map((operand) => 1 + (depths.get(operand) ?? 0))));
    }
  }

  below(node: number): number[] {
    if (isGate(this.gates, node)) return operandsOf(this.gates, node).map(nodeOf);
    const next = this.nextOf.get(2 * node);
    return next === undefined ? [] : [nodeOf(next)];
  }

  place(item: number): void {
    this.after.set(item, this.after.get(this.cursor) ?? 0);
    this.after.set(this.cursor, item);
    this.cursor = item;
  }

  visit(root: Lit): void {
    const { anchors, depths, readers } = this;
    // What is already placed comes first, as it says where the rest belongs. Then the shallowest, as selects are.
    const rank = (node: number): number => (anchors.has(node) ? -1 : (depths.get(node) ?? 0));
    const pending = [nodeOf(root)];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (node < 0) anchors.set(~node, this.cursor);
      else if (anchors.has(node)) {
        const anchor = anchors.get(node) ?? 0;
        if (anchor !== 0 && (readers.get(node) ?? 0) < CONTROL_FANOUT) this.cursor = anchor;
      } else if (node > 0) {
        if (isGate(this.gates, node)) pending.push(~node);
        else this.place(node);
        anchors.set(node, isGate(this.gates, node) ? 0 : node);
        pending.push(
          ...this.below(node)
            .sort((a, b) => rank(a) - rank(b))
            .reverse(),
        );
      }
    }
  }

  /** The placed items, with the variables of the most widely read control nets moved to the front. */
  order(): number[] {
    const control = [...this.readers].filter(([, count]) => count >= CONTROL_FANOUT).sort((a, b) => b[1] - a[1]);
    const hoisted = new Set<number>();
    const peers = new Map<number, number>();
    for (const [net, count] of control) if (!isGate(this.gates, net)) peers.set(count, (peers.get(count) ?? 0) + 1);
    for (const [net, count] of control) {
      // Many nets that are read equally often are the bits of a word, not control.
      if (!isGate(this.gates, net) && (peers.get(count) ?? 0) >= 8) continue;
      const variables = this.smallSupport(net)?.filter((node) => !hoisted.has(node)) ?? [];
      if (hoisted.size + variables.length <= MAX_HOISTED) for (const node of variables) hoisted.add(node);
    }
    for (let item = this.after.get(0); item; item = this.after.get(item)) hoisted.add(item);
    return [...hoisted];
  }

  private smallSupport(net: number): number[] | undefined {
    const cone = new Set([net]);
    for (const node of cone) {
      if (cone.size > 3 * MAX_HOISTED) return undefined;
      if (isGate(this.gates, node)) for (const below of this.below(node)) cone.add(below);
    }
    return [...cone].filter((node) => node > 0 && !isGate(this.gates, node));
  }
}

/** The variables of `roots`, top first. */
export function orderOfCone(gates: Gates, roots: readonly Lit[]): Lit[] {
  const weaver = new Weaver(gates, roots);
  for (const root of roots) weaver.visit(root);
  return weaver.order().map((node) => 2 * node);
}

/** A system's bits, top first, numbered through its latches, high, low, random, lowSeen and highSeen. */
export function orderOfSystem(system: System): number[] {
  const sources = SOURCES.flatMap((source) => litsOf(system[source]));
  const observations = litsOf([...system.lowSeen, ...system.highSeen]);
  const rest = [...system.constraints, ...sources];
  const weaver = new Weaver(
    system.gates,
    [...observations, ...rest],
    new Map(system.latches.map(({ lit, next }) => [lit, next])),
  );
  const size = system.gates.left.length;
  observations.forEach((lit, i) => {
    weaver.visit(lit);
    weaver.place(size + i);
  });
  for (const lit of rest) weaver.visit(lit);
  const numbers = new Map(sources.map((lit, i) => [nodeOf(lit), i]));
  return weaver.order().map((item) => numbers.get(item) ?? sources.length + item - size);
}
