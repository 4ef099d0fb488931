import type { InputError, Place } from '../../../base/errors.js';
import { Aig, nodeOf, TRUE, type Lit } from '../../../model/circuit/aig.js';
import type { Signal } from '../../../model/circuit/signal.js';
import { checkGates, checkLimit, LIMITS } from '../limits.js';

/** What a variable of a netlist stands for, if it is not a net. */
export type Leaf =
  | { kind: 'port'; name: string }
  /** `origin` says where the `x` comes from. */
  | { kind: 'undefined'; origin: string }
  | Register
  /** A value that no synchronous machine has, such as a `z`. It is an error only where it is used. */
  | { kind: 'refused'; error: () => InputError };

export interface Register {
  kind: 'register';
  name: string;
  next: Lit;
  /** Absent if the source gives none. */
  start?: Lit;
}

/** The edge that an `always` block waits for. */
export interface Clocking {
  /** The block acts when this rises. */
  lit: Lit;
  /** A net that is to be driven true, or false if the clock turns out to be tied off. */
  ticks: Lit;
  name: string;
  place: Place;
}

export interface NamedSignal extends Signal {
  /** Among the ports of the top module. */
  position?: number;
}

/** A net as the source names it. */
export interface NetName {
  name: string;
  place: Place;
}

/**
 * A flattened design while it is being put together. Each net is a variable of the graph until its driver is known,
 * so the parts can come in any order, and loops are found bit by bit.
 */
export class Netlist extends Aig {
  readonly leaves = new Map<number, Leaf>();
  /** By node. */
  readonly drivers: Lit[] = [];
  /** The nodes of the nets that an `always` block without a clock drives. */
  readonly unclocked = new Set<number>();
  /** The nodes of the nets that say when an operation gives an `x`. */
  readonly guards = new Set<number>();
  /** For a net that a clocked block drives, the register behind it. */
  readonly registers = new Map<number, Lit>();
  readonly clockings: Clocking[] = [];
  readonly signals: NamedSignal[] = [];
  /** The names of the wires and memories whose dimensions Yosys has put in one row. */
  readonly flattened = new Set<string>();
  readonly assumptions: Place[] = [];
  /** Each names the nets from its node up to that of the next. */
  readonly namers: { node: number; nameOf: (offset: number) => NetName | undefined }[] = [];
  private registerCount = 0;

  override and(a: Lit, b: Lit): Lit {
    if (this.size > LIMITS.gates) checkGates(this.size);
    return super.and(a, b);
  }

  /** Makes nets with consecutive nodes, and gives the first node. */
  nets(count: number): number {
    checkLimit(this.size + count, LIMITS.gates, 'gates and wire bits');
    for (let i = 0; i < count; i++) this.variable();
    while (this.drivers.length < this.size) this.drivers.push(-1);
    return this.size - count;
  }

  leaf(leaf: Leaf): Lit {
    if (leaf.kind === 'register') checkLimit(++this.registerCount, LIMITS.signals, 'register and memory bits');
    const lit = this.variable();
    this.leaves.set(nodeOf(lit), leaf);
    return lit;
  }

  /** A word of fresh `x` bits. */
  undefinedWord(width: number, origin: string): Lit[] {
    const leaf: Leaf = { kind: 'undefined', origin };
    return Array.from({ length: width }, () => this.leaf(leaf));
  }

  /**
   * Marks the condition for an `x`, so that it is looked at closely once its nets are known. An `x` that can never be
   * chosen, as in `word[31 - 8 * i -: 8]`, should not need a place in the policy.
   */
  guard(condition: Lit): Lit {
    if (condition <= TRUE) return condition;
    const node = this.nets(1);
    this.drivers[node] = condition;
    this.guards.add(node);
    return 2 * node;
  }

  driverOf(node: number): Lit | undefined {
    return this.drivers[node] >= 0 ? this.drivers[node] : undefined;
  }

  nameOf(node: number): NetName | undefined {
    const namer = this.namers.findLast((candidate) => candidate.node <= node);
    return namer?.nameOf(node - namer.node);
  }
}
