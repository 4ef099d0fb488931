// Variable orders taken from a circuit's structure. They affect only speed.
import { type Gates, isGate, type Lit, nodeOf } from '../../model/circuit/aig.js';
import { litsOf, SOURCES } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { operandsOf } from './gates.js';

/** A net with this many readers steers a datapath; it belongs to no bit of it. */
const CONTROL_FANOUT = 10;
/** Each variable above the datapath can double its size, so only so many are moved there. */
const MAX_HOISTED = 20;
/** About as many variables as one bit slice of a datapath has. */
const SLICE_SIZE = 8;

/** Variables that stay together. Slices form a linked list, and `age` counts those made before. */
interface Slice {
  items: number[];
  age: number;
  after?: Slice;
}

/** The part of a graph that some roots depend on, through the latches of `nextOf` as well. */
class Cones {
  readonly readers = new Map<number, number>();
  private readonly depths = new Map<number, number>();

  constructor(
    readonly gates: Gates,
    roots: readonly Lit[],
    readonly nextOf: ReadonlyMap<number, number> = new Map(),
  ) {
    const { readers, depths } = this;
    for (const root of roots) readers.set(nodeOf(root), 0);
    for (const node of readers.keys()) {
      for (const below of this.behind(node)) readers.set(below, (readers.get(below) ?? 0) + 1);
    }
    for (const node of Int32Array.from(readers.keys()).sort()) {
      depths.set(node, Math.max(0, ...this.operands(node).map((operand) => 1 + (depths.get(operand) ?? 0))));
    }
  }

  isControl(node: number): boolean {
    return (this.readers.get(node) ?? 0) >= CONTROL_FANOUT;
  }

  operands(node: number): number[] {
    return isGate(this.gates, node) ? [...new Set(operandsOf(this.gates, node).map(nodeOf))] : [];
  }

  /** A gate's operands, or a latch's next-state function. */
  behind(node: number): number[] {
    const next = this.nextOf.get(node);
    return next === undefined ? this.operands(node) : [next];
  }

  /**
   * The new variables of one function, and the nodes of earlier ones that it reads, depth first. The known operands of
   * a gate come first, as they say where the rest belongs; then the shallowest, as selects are.
   */
  traverse(root: number, known: { has(node: number): boolean }): { met: number[]; gates: number[] } {
    const rank = (node: number): number => (known.has(node) ? -1 : (this.depths.get(node) ?? 0));
    const [met, gates, seen, pending] = [[] as number[], [] as number[], new Set([0]), [root]];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (seen.has(node)) continue;
      if (!known.has(node)) seen.add(node);
      if (known.has(node) || !isGate(this.gates, node)) met.push(node);
      else {
        gates.push(node);
        pending.push(
          ...this.operands(node)
            .sort((a, b) => rank(a) - rank(b))
            .reverse(),
        );
      }
    }
    return { met, gates };
  }

  /** The variables of the most widely read control nets. */
  controlVariables(): Set<number> {
    const control = [...this.readers].filter(([net]) => this.isControl(net)).sort((a, b) => b[1] - a[1]);
    const peers = new Map<number, number>();
    for (const [net, count] of control) if (!isGate(this.gates, net)) peers.set(count, (peers.get(count) ?? 0) + 1);
    const chosen = new Set<number>();
    for (const [net, count] of control) {
      // Many variables that are read equally often are the bits of a word, not control.
      if (!isGate(this.gates, net) && (peers.get(count) ?? 0) >= SLICE_SIZE) continue;
      const cone = new Set([net]);
      for (const node of cone)
        if (cone.size <= 3 * MAX_HOISTED) for (const below of this.operands(node)) cone.add(below);
      const variables = [...cone].filter((node) => node > 0 && !isGate(this.gates, node) && !chosen.has(node));
      if (cone.size <= 3 * MAX_HOISTED && chosen.size + variables.length <= MAX_HOISTED)
        variables.forEach((node) => chosen.add(node));
    }
    return chosen;
  }
}

/** Lays variables out one function at a time, each new one beside those it is combined with. This interleaves words. */
class Weaver {
  private readonly head: Slice = { items: [], age: 0 };
  private tail = this.head;
  private count = 0;
  /** Per variable its slice; per gate the youngest slice of data that it reads, or the head if there is none. */
  private readonly homes = new Map<number, Slice>([[0, this.head]]);

  constructor(private readonly cones: Cones) {}

  /** Places everything that `root` depends on, in any cycle, and `item` with it if one is given. */
  add(root: Lit, item?: number): void {
    const { cones, homes } = this;
    const closure = new Set([nodeOf(root)]);
    for (const node of closure) if (!homes.has(node)) for (const below of cones.behind(node)) closure.add(below);
    const isNewInput = (node: number): boolean => !homes.has(node) && cones.behind(node).length === 0;
    const anchor = [...closure].some(isNewInput) ? this.youngest(closure) : this.nearest(root);
    const start = this.sliceAfter(anchor === this.head ? this.tail : anchor);
    if (item !== undefined) start.items.push(item);
    const placed = this.weave(nodeOf(root), start);
    for (const variable of placed) {
      const next = cones.nextOf.get(variable);
      if (next !== undefined) for (const each of this.weave(next, homes.get(variable) ?? start)) placed.push(each);
    }
  }

  order(): number[] {
    const control = this.cones.controlVariables();
    const [top, rest] = [[] as number[], [] as number[]];
    for (let slice = this.head.after; slice; slice = slice.after) {
      (slice.items.some((item) => control.has(item)) ? top : rest).push(...slice.items);
    }
    return [...top, ...rest];
  }

  /** A few new variables join the function's own slice. Many are spread among the data that they meet. */
  private weave(root: number, own: Slice): number[] {
    const { cones, homes } = this;
    const { met, gates } = cones.traverse(root, homes);
    const fresh = met.filter((node) => !homes.has(node));
    const isWide = fresh.length > SLICE_SIZE;
    const isFresh = new Set(fresh);
    let [slice, isBeside] = [fresh.length > 0 && own.items.length >= SLICE_SIZE ? this.sliceAfter(own) : own, false];
    for (const node of met) {
      if (isFresh.has(node)) {
        if (isWide && !isBeside) slice = this.sliceAfter(slice);
        slice.items.push(node);
        homes.set(node, slice);
        isBeside = false;
      } else if (isWide && this.youngest([node]) !== this.head) [slice, isBeside] = [this.youngest([node]), true];
    }
    for (const gate of gates.sort((a, b) => a - b)) homes.set(gate, this.youngest(cones.operands(gate)));
    return fresh;
  }

  /**
   * The slice of the data that is fewest gates below a root. A function of variables that are all placed belongs there:
   * a bit of a sum beside its own operands, wherever the lower bits are that reach it through the carry.
   */
  private nearest(root: Lit): Slice {
    const { cones, homes } = this;
    const seen = new Set([nodeOf(root)]);
    const isData = (node: number): boolean => !seen.has(node) && !cones.isControl(node) && Boolean(seen.add(node));
    for (let layer = [...seen]; layer.length > 0; layer = layer.flatMap((node) => cones.behind(node)).filter(isData)) {
      const slice = this.youngest(layer.filter((node) => !isGate(cones.gates, node) && homes.has(node)));
      if (slice !== this.head) return slice;
    }
    return this.head;
  }

  private youngest(nodes: Iterable<number>): Slice {
    let youngest = this.head;
    for (const node of nodes) {
      const home = this.homes.get(node);
      if (home && home.age > youngest.age && !this.cones.isControl(node)) youngest = home;
    }
    return youngest;
  }

  private sliceAfter(before: Slice): Slice {
    before.after = { items: [], age: ++this.count, after: before.after };
    if (this.tail === before) this.tail = before.after;
    return before.after;
  }
}

/** The variables of `roots`, top first. */
export function orderOfCone(gates: Gates, roots: readonly Lit[]): Lit[] {
  const weaver = new Weaver(new Cones(gates, roots));
  for (const root of roots) weaver.add(root);
  return weaver.order().map((node) => 2 * node);
}

/** A system's bits, top first, numbered through its latches, high, low, random, lowSeen and highSeen. */
export function orderOfSystem(system: System): number[] {
  const sources = SOURCES.flatMap((source) => litsOf(system[source]));
  const observations = litsOf([...system.lowSeen, ...system.highSeen]);
  const rest = [...system.constraints, ...sources];
  const nextOf = new Map(system.latches.map(({ lit, next }) => [nodeOf(lit), nodeOf(next)]));
  const weaver = new Weaver(new Cones(system.gates, [...observations, ...rest], nextOf));
  const size = system.gates.left.length;
  observations.forEach((lit, i) => weaver.add(lit, size + i));
  for (const lit of rest) weaver.add(lit);
  const numbers = new Map(sources.map((lit, i) => [nodeOf(lit), i]));
  return weaver.order().map((item) => numbers.get(item) ?? sources.length + item - size);
}
