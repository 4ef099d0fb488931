// The wires of a netlist that was built with `origins`, in which no operator has been folded with its operands.
import { range } from '../../../../base/lists.js';
import { FALSE, isGate, type Lit, nodeOf, support } from '../../../../model/circuit/aig.js';
import type { Circuit } from '../../../../model/circuit/circuit.js';
import { nameOfBit, type Signal } from '../../../../model/circuit/signal.js';
import { nameOperators, type Wire } from '../../../../model/circuit/wiring.js';
import type { Netlist } from './netlist.js';

/** A wire's value gets into the circuit as a signal with this name and its position. No source can spell that. */
const CARRIER = '(wire) ';

class Tracer {
  /** Their literals are the netlist's. */
  readonly wires: Wire[] = [];
  private readonly positions = new Map<number, number>();
  private readonly names = new Map<number, string>();

  constructor(private readonly netlist: Netlist) {
    for (const signal of netlist.signals)
      signal.bits.forEach((lit, i) => this.names.set(nodeOf(lit), nameOfBit(signal, i)));
    for (let node = 1; node < netlist.size; node++) if (this.isWire(node)) this.wireAt(node);
    // The list grows meanwhile, by the leaves that logic reads.
    for (const wire of this.wires) this.connect(wire);
  }

  /** The position of a node's wire. An input's own net is the same wire as its leaf. */
  wireAt(node: number): number {
    const { netlist, names, positions } = this;
    const driver = netlist.leaves.get(nodeOf(netlist.driverOf(node) ?? FALSE));
    if (driver && 'name' in driver && driver.name === names.get(node) && !netlist.registers.has(node)) {
      const position = this.wireAt(nodeOf(netlist.drivers[node]));
      this.wires[position].place ??= netlist.declared(node)?.place;
      return position;
    }
    if (!positions.has(node)) positions.set(node, this.wires.push(this.describe(node)) - 1);
    return positions.get(node) as number;
  }

  /** Any other net only hands a value on, or says when an `x` is chosen. */
  private isWire(node: number): boolean {
    const { netlist } = this;
    const driver = netlist.driverOf(node);
    if (driver === undefined || netlist.guards.has(node)) return false;
    const isStored = netlist.registers.has(node) || netlist.latches.has(node);
    return isStored || this.names.has(node) || isGate(netlist, nodeOf(driver));
  }

  private describe(node: number): Wire {
    const { netlist } = this;
    const leaf = netlist.leaves.get(nodeOf(netlist.registers.get(node) ?? 2 * node));
    const origin = netlist.origins?.get(node);
    const name = this.names.get(node);
    const common = { lit: 2 * node, reads: [], place: origin?.place ?? netlist.declared(node)?.place };
    if (leaf) return { ...common, kind: 'source', name: 'name' in leaf ? leaf.name : 'x' };
    return name === undefined
      ? { ...common, kind: 'operator', name: origin?.name ?? 'mux' }
      : { ...common, kind: 'named', name };
  }

  private connect(wire: Wire): void {
    const { netlist } = this;
    const node = nodeOf(wire.lit);
    const leaf = netlist.leaves.get(nodeOf(netlist.registers.get(node) ?? wire.lit));
    if (leaf?.kind === 'register') {
      const input = leaf.input ?? leaf.next;
      wire.samples = isGate(netlist, nodeOf(input)) ? this.wireAt(nodeOf(input)) : this.wiresBehind([input])[0];
    } else if (!leaf) {
      const latch = netlist.latches.get(node);
      wire.reads = this.wiresBehind(latch ? [latch.enable, latch.data] : this.operandsOf(node));
      // The line that computes a signal says more than the one that declares it.
      const [only, ...others] = wire.reads.map((read) => this.wires[read]);
      if (only?.kind === 'operator' && others.length === 0 && only.place?.line) wire.place = only.place;
    }
  }

  private operandsOf(node: number): Lit[] {
    const { netlist } = this;
    return isGate(netlist, node) ? [netlist.left[node], netlist.right[node]] : [netlist.driverOf(node) ?? FALSE];
  }

  private wiresBehind(lits: readonly Lit[]): number[] {
    const [nodes, found] = [new Set(lits.map(nodeOf)), new Set<number>()];
    for (const node of nodes) {
      const leaf = this.netlist.leaves.get(node);
      if (leaf ? leaf.kind !== 'refused' : this.isWire(node)) found.add(this.wireAt(node));
      else for (const lit of this.operandsOf(node)) nodes.add(nodeOf(lit));
    }
    return [...found];
  }
}

/**
 * Yosys gives a register to each variable of a function that a clocked block calls. If nothing reads it, that is no part
 * of the design, and nor are the multiplexers that only keep such variables up to date.
 */
function dropIdleLocals(wires: Wire[], named: readonly number[]): void {
  const behind = ({ reads, samples }: Wire): number[] => (samples === undefined ? reads : [samples, ...reads]);
  const isRead = new Set(wires.flatMap(behind));
  const isUnusedResult = (i: number): boolean =>
    !isRead.has(i) && wires[i].kind === 'operator' && !wires[i].name.endsWith('mux');
  const live = new Set([...named, ...range(wires.length).filter(isUnusedResult)]);
  for (const wire of live) for (const each of behind(wires[wire])) live.add(each);
  wires.forEach((wire, i) => live.has(i) || Object.assign(wire, { lit: FALSE, reads: [], samples: undefined }));
}

/** The circuit that `build` makes of a netlist, with its wiring. */
export function withWiring(netlist: Netlist, build: () => Circuit): Circuit {
  const tracer = new Tracer(netlist);
  const { wires } = tracer;
  const inWires = ({ name, kind, type, bits, parts }: Signal): Signal => ({
    ...{ name, kind, type, bits: bits.map((lit) => tracer.wireAt(nodeOf(lit))) },
    parts: parts?.map(inWires),
  });
  const signals = netlist.signals.map(inWires);
  dropIdleLocals(
    wires,
    signals.flatMap(({ bits }) => bits),
  );
  wires.forEach(({ lit }, i) =>
    netlist.signals.push({ name: CARRIER + i, kind: 'wire', type: { kind: 'boolean' }, bits: [lit] }),
  );
  const circuit = build();

  const isCarrier = ({ name }: { name: string }): boolean => name.startsWith(CARRIER);
  const values = new Map(circuit.signals.filter(isCarrier).map(({ name, bits }) => [name, bits[0]]));
  const unknowns = new Set(wires.filter(({ lit }) => netlist.leaves.get(nodeOf(lit))?.kind === 'undefined'));
  wires.forEach((wire, i) => {
    // Some latches are found only in building. A clock has no value.
    if (netlist.latches.has(nodeOf(wire.lit))) wire.kind = 'source';
    wire.lit = values.get(CARRIER + i) ?? FALSE;
  });
  // An `x` that can never be chosen is no input of the design.
  const known = wires.filter((wire) => !unknowns.has(wire)).map(({ lit }) => lit);
  const chosen = new Set(support(circuit.gates, known));
  for (const wire of unknowns) if (!chosen.has(wire.lit)) wire.lit = FALSE;
  nameOperators(wires);
  return {
    ...circuit,
    signals: circuit.signals.filter((signal) => !isCarrier(signal)),
    unobservable: circuit.unobservable?.filter((signal) => !isCarrier(signal)),
    wiring: { wires, signals },
  };
}
