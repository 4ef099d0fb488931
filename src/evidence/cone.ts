import { type Gates, type Lit, nodeOf } from '../model/aig.js';
import type { Bit, StateBit, System } from '../model/system.js';

/** An input as a literal of a cone, and as a position in a list of bits. */
export interface Located {
  lit: Lit;
  position: number;
}

/** The part of a system that can influence some literals, in this step or a later one, as a graph of its own. */
export class Cone {
  readonly gates: Gates;
  /** With the cone's literals. */
  readonly latches: StateBit[];
  /** For each node of the system, its number here; 0 for one outside. */
  private readonly numbers: Int32Array;

  constructor(system: System, roots: readonly Lit[]) {
    const { left, right } = system.gates;
    const nextOf = new Map(system.latches.map((latch) => [nodeOf(latch.lit), latch.next]));
    const numbers = (this.numbers = new Int32Array(left.length));
    const pending = roots.map(nodeOf);
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (node === 0 || numbers[node]) continue;
      numbers[node] = 1;
      if (left[node] >= 0) pending.push(nodeOf(left[node]), nodeOf(right[node]));
      else pending.push(nodeOf(nextOf.get(node) ?? 0));
    }
    let size = 1;
    for (let node = 1; node < numbers.length; node++) if (numbers[node]) numbers[node] = size++;
    this.gates = { left: new Int32Array(size).fill(-1), right: new Int32Array(size).fill(-1) };
    for (let node = 1; node < numbers.length; node++) {
      if (!numbers[node] || left[node] < 0) continue;
      this.gates.left[numbers[node]] = this.lit(left[node]);
      this.gates.right[numbers[node]] = this.lit(right[node]);
    }
    this.latches = system.latches
      .filter((latch) => this.has(latch.lit))
      .map((latch) => ({ ...latch, lit: this.lit(latch.lit), next: this.lit(latch.next) }));
  }

  has(lit: Lit): boolean {
    return this.numbers[nodeOf(lit)] > 0;
  }

  /** The cone's literal for one of the system's, which must be inside or constant. */
  lit(lit: Lit): Lit {
    return 2 * this.numbers[nodeOf(lit)] + (lit & 1);
  }

  /** Those of the system's `bits` that are inside, each with its position in `order`, the same list in a cut. */
  locate(bits: readonly Bit[], order: readonly Bit[] = bits): Located[] {
    const positions = new Map(order.map((bit, position) => [bit.name, position]));
    return bits.flatMap(({ lit, name }) => {
      const position = positions.get(name);
      return position !== undefined && this.has(lit) ? [{ lit: this.lit(lit), position }] : [];
    });
  }
}

/** A test of whether a literal is built from any of `variables`, within one step. */
export function builtFrom({ left, right }: Gates, variables: readonly Bit[]): (lit: Lit) => boolean {
  const marks = new Uint8Array(left.length);
  for (const { lit } of variables) marks[nodeOf(lit)] = 1;
  for (let node = 1; node < left.length; node++) {
    if (left[node] >= 0) marks[node] = marks[nodeOf(left[node])] | marks[nodeOf(right[node])];
  }
  return (lit) => marks[nodeOf(lit)] === 1;
}

/** Those of `bits` whose names are in a cut's list. */
export function within<T extends Bit>(bits: readonly T[], cut: readonly Bit[]): T[] {
  const names = new Set(cut.map((bit) => bit.name));
  return bits.filter((bit) => names.has(bit.name));
}
