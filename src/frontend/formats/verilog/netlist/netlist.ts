import { InputError, type Place } from '../../../../base/errors.js';
import { Aig, nodeOf, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import type { Layout, Memory } from '../../../../model/circuit/memory.js';
import type { Signal } from '../../../../model/circuit/signal.js';
import type { Word } from '../../../../model/circuit/words.js';
import type { Declaration } from '../elaborated.js';
import { checkGates, checkLimit, LIMITS } from '../../limits.js';

/** What a variable of a netlist stands for, if it is not a net. */
export type Leaf =
  | { kind: 'port'; name: string; blackBox?: true }
  /** `origin` says where the `x` comes from. */
  | { kind: 'undefined'; origin: string }
  | Register
  | LevelLatch
  /** True at the moment when a clock rises. Only a memory that has several clocks needs it. */
  | { kind: 'edge'; clock: Lit }
  /** A bit that a port reads from a large memory, or a link of its stand-ins. */
  | { kind: 'read' }
  | { kind: 'link' }
  /** A value that no synchronous machine has, such as a `z`. It is an error only where it is used. */
  | { kind: 'refused'; error: () => InputError };

interface Storage {
  name: string;
  /** Absent if the source gives none. */
  start?: Lit;
  /** The name of another register or latch, if this one has the same unknown start value. */
  startsAs?: string;
}

export interface Register extends Storage {
  kind: 'register';
  /** What it takes at an edge of one of its clocks, or at the end of each cycle if it has none. */
  next: Lit;
  /** In a netlist with `origins`: the same, but for its clocks and asynchronous resets. */
  input?: Lit;
  clockings: readonly Clocking[];
  /** While one of its asynchronous resets is `active`, it shows and keeps another value. */
  reset?: { active: Lit; shown: Lit };
}

/** It shows `data` while `enable` is true, and keeps the last such value. */
export interface LevelLatch extends Storage {
  kind: 'latch';
  enable: Lit;
  data: Lit;
}

/** The edge that an `always` block waits for. */
export interface Clocking {
  /** The block acts when this rises. */
  lit: Lit;
  /** A net that says whether it does. It is driven once the clocks are known. */
  ticks: Lit;
  name: string;
  place: Place;
}

/** An `assume`. Without a clock it speaks of the moment when the agents observe. */
export interface Assumption {
  broken: Lit;
  clockings: readonly Clocking[];
  place: Place;
}

export interface MemoryWrite {
  memory: string;
  /** Equal for writes of one `always` block. Among those, the later one wins. */
  block: unknown;
  clockings: readonly Clocking[];
  /** In two's complement. */
  address: Word;
  data: Word;
  /** Per bit of data. */
  enable: Word;
}

/** Where a word has no start value, its stretch has the stand-in's register. */
export interface NetlistMemory extends Memory {
  clockings: readonly Clocking[];
}

/** A signal whose bits are still nets. */
export interface NamedSignal extends Signal {
  /** Among the ports of the top module. */
  position?: number;
  declaration?: Declaration;
}

/** A net as the source names it. */
export interface NetName {
  name: string;
  place: Place;
}

/** The part of a netlist that belongs to one instance of a module. */
export interface NetOwner {
  /** The node of its first net. */
  base: number;
  /** For a net that the user declared. */
  declared(net: number): (NetName & Storage) | undefined;
}

/**
 * A flattened design while it is being put together. Each net is a variable of the graph until its driver is known,
 * so the parts can come in any order, and loops are found bit by bit.
 */
export class Netlist extends Aig {
  readonly leaves = new Map<number, Leaf>();
  /** By node. */
  readonly drivers: Lit[] = [];
  /** The nodes of the nets that say when an operation gives an `x`. */
  readonly guards = new Set<number>();
  /** For a net that a clocked block drives, the register behind it. */
  readonly registers = new Map<number, Lit>();
  /** By the node of the net that each drives. */
  readonly latches = new Map<number, LevelLatch>();
  readonly clockings: Clocking[] = [];
  /** The clockings of each memory. */
  readonly memoryClockings: (readonly Clocking[])[] = [];
  /** The large ones. */
  readonly memories: NetlistMemory[] = [];
  readonly signals: NamedSignal[] = [];
  /** The names of the wires and memories whose dimensions Yosys has put in one row. */
  readonly flattened = new Set<string>();
  readonly assumptions: Assumption[] = [];
  readonly owners: NetOwner[] = [];
  /** Present if the wires are to stay as written. For a net that an operator drives, it says which one. */
  origins?: Map<number, NetName>;
  private registerCount = 0;

  constructor(readonly layout: Layout = {}) {
    super();
  }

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
    const net = this.alias(condition);
    this.guards.add(nodeOf(net));
    return net;
  }

  /** A new net with this driver. */
  alias(driver: Lit): Lit {
    const node = this.nets(1);
    this.drivers[node] = driver;
    return 2 * node;
  }

  /** An operand. Where the wires stay as written it gets a net of its own, so that no gate folds it away. */
  operand(lit: Lit): Lit {
    return this.origins ? this.alias(lit) : lit;
  }

  /** The multiplexer of an `if`, a `case` or an enable. Where the wires stay as written, its result is one of them. */
  branch(condition: Lit, then: Lit, otherwise: Lit, place: Place): Lit {
    if (!this.origins || condition <= TRUE) return this.ite(condition, then, otherwise);
    const net = this.alias(this.ite(this.operand(condition), this.operand(then), this.operand(otherwise)));
    this.origins.set(nodeOf(net), { name: 'mux', place });
    return net;
  }

  driverOf(node: number): Lit | undefined {
    return this.drivers[node] >= 0 ? this.drivers[node] : undefined;
  }

  /** A value that is an error where it is used. */
  refuse(describe: () => { message: string; place: Place }): Lit {
    const error = (): InputError => {
      const { message, place } = describe();
      return new InputError('unsupported', message, place);
    };
    return this.leaf({ kind: 'refused', error });
  }

  /** Gives a net another driver, whatever it had. */
  redrive(node: number, driver: Lit): void {
    this.drivers[node] = driver;
    this.registers.delete(node);
    this.latches.delete(node);
  }

  /** The name of the bit, if the node is a net that the user declared. */
  declared(node: number): ReturnType<NetOwner['declared']> {
    const owner = this.owners.findLast(({ base }) => base <= node);
    return owner?.declared(node - owner.base);
  }
}
