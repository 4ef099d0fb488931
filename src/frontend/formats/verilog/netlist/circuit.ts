import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { listSome } from '../../../../base/words.js';
import { Aig, copier, FALSE, isGate, nodeOf, not, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { unconstrained, type Circuit, type Input, type Latch } from '../../../../model/circuit/circuit.js';
import { LINKS, mapStretches, mapWrites, type Memory, type ReadPort } from '../../../../model/circuit/memory.js';
import type { Signal } from '../../../../model/circuit/signal.js';
import { quote } from '../../text.js';
import { at } from '../elaborated.js';
import { joinClocks } from './clocks.js';
import { canPulse, simulateCycle } from './cycle.js';
import type { Netlist } from './netlist.js';
import { resolveDesign } from './resolve-design.js';
import type { Resolved, Timed } from './timing.js';

/** Makes equal names differ. None keeps the bare name, since a policy that used it would get only one of them. */
function tellApart(items: { name: string }[], spell: (name: string, copy: number) => string): string[] {
  const groups = new Map<string, { name: string }[]>();
  for (const item of items) lookUp(groups, item.name, () => []).push(item);
  const shared = [...groups].filter(([, group]) => group.length > 1);
  for (const [name, group] of shared) {
    let copy = 0;
    for (const item of group) while (groups.has(item.name)) item.name = spell(name, copy++);
  }
  return shared.map(([name]) => name);
}

/** Copies what is asked for out of the timed graph, making the inputs and latches that it meets. */
class Builder {
  readonly aig = new Aig();
  readonly inputs: Input[] = [];
  /** Until `copyNextValues`, their next values are those of the timed graph. */
  readonly latches: Latch[] = [];
  readonly copy: (lit: Lit) => Lit;
  private readonly unknownStarts = new Map<string, { lit: Lit; isBorrowed: boolean }>();
  private finished = 0;
  /** The read ports of large memories in the timed graph, by the variables of their data, and the copies of those met. */
  private readonly readPorts = new Map<Lit, { name: string; port: ReadPort }>();
  private readonly reads = new Map<ReadPort, ReadPort>();
  private links = 0;

  constructor(private readonly timed: Timed) {
    this.copy = copier(timed.gates, this.aig, (variable) => this.variableFor(variable));
    for (const { name, reads } of timed.memories)
      for (const port of reads) for (const lit of port.data) this.readPorts.set(lit, { name, port });
  }

  /** Its bits belong to the timed graph. */
  signal(signal: Signal): Signal {
    const { name, kind, type, bits, stored = bits, parts, standsFor } = signal;
    try {
      const copy: Signal = { name, kind, type, bits: bits.map(this.copy) };
      if (standsFor) copy.standsFor = standsFor;
      if (stored.some((lit, i) => lit !== bits[i])) copy.stored = stored.map(this.copy);
      if (parts) copy.parts = parts.map((part) => this.signal(part));
      return copy;
    } catch (error) {
      if (kind === 'input' || kind === 'output' || !(error instanceof InputError)) throw error;
      // Real designs have harmless faults, such as a loop counter that two blocks share.
      const { file, line, column } = error;
      const fault = { lit: TRUE, message: error.message.replace(/\.$/, ''), place: { file, line, column } };
      return { name, kind, type, bits: bits.map(() => FALSE), faults: [fault] };
    }
  }

  copyNextValues(): void {
    for (const { latches } = this; this.finished < latches.length; this.finished++)
      latches[this.finished].next = this.copy(latches[this.finished].next);
  }

  /** Call it last: a port that nothing has read by then is left out. */
  memories(): Memory[] {
    const { memories } = this.timed;
    const writes = memories.map((memory) => mapWrites(memory.writes, this.copy));
    this.copyNextValues();
    const starts = new Map(this.latches.map(({ lit, start }) => [lit, start]));
    return memories.map(({ name, offset, size, suffixes, stretches, reads }, i) => ({
      ...{ name, offset, size, suffixes, writes: writes[i] },
      stretches: mapStretches(stretches, (lit) => (lit <= TRUE ? lit : (starts.get(this.copy(lit)) as Lit))),
      reads: reads.flatMap((port) => this.reads.get(port) ?? []),
    }));
  }

  private readData(variable: Lit): Lit {
    const { name, port } = this.readPorts.get(variable) as { name: string; port: ReadPort };
    const read = lookUp(this.reads, port, () => {
      const [index, enable] = [port.index.map(this.copy), this.copy(port.enable)];
      const word = `(read ${this.reads.size} of ${name})`;
      return { index, enable, data: port.data.map((_, bit) => this.input({ name: `${word}[${bit}]`, kind: 'read' })) };
    });
    return read.data[port.data.indexOf(variable)];
  }

  private input(input: Omit<Input, 'lit'>): Lit {
    const lit = this.aig.variable();
    this.inputs.push({ lit, ...input });
    return lit;
  }

  /** Two registers may have one name by accident, so a start value is shared only where one of them asks for that. */
  private unknownStart(name: string, isBorrowed: boolean): Lit {
    const known = this.unknownStarts.get(name);
    const lit = known && (isBorrowed || known.isBorrowed) ? known.lit : this.input({ name, kind: 'uninitialised' });
    this.unknownStarts.set(name, { lit, isBorrowed });
    return lit;
  }

  private variableFor(variable: Lit): Lit {
    const leaf = this.timed.leaves.get(nodeOf(variable));
    if (!leaf || leaf.kind === 'edge') throw new Error('A net has no driver.');
    if (leaf.kind === 'refused') throw leaf.error();
    if (leaf.kind === 'port') return this.input(leaf);
    if (leaf.kind === 'undefined') return this.input({ name: leaf.origin, kind: 'undefined' });
    if (leaf.kind === 'read') return this.readData(variable);
    if (leaf.kind === 'link') return this.input({ name: `${LINKS}[${this.links++}]`, kind: 'link' });
    const { name, start, startsAs } = leaf;
    const next = this.timed.nextOf.get(variable) as Lit;
    const latch: Latch = { lit: this.aig.variable(), name, next, start: start ?? FALSE };
    if (start === undefined) latch.start = latch.pick = this.unknownStart(startsAs ?? name, startsAs !== undefined);
    this.latches.push(latch);
    return latch.lit;
  }
}

/** For each node, whether it is the clock input or logic that reads it. */
function followClock({ gates, clock }: Resolved): Uint8Array {
  const follows = new Uint8Array(gates.left.length);
  if (clock !== undefined) follows[nodeOf(clock)] = 1;
  for (let node = 1; node < follows.length; node++) {
    if (isGate(gates, node)) follows[node] = follows[nodeOf(gates.left[node])] | follows[nodeOf(gates.right[node])];
  }
  return follows;
}

/**
 * Most designs need no simulation of their cycle: if all happens at the rising edge of the clock input, each register
 * just takes its next value.
 */
function timeDirectly(resolved: Resolved, followsClock: Uint8Array): Timed | undefined {
  const { gates, leaves, registers, assumptions, memories, clock } = resolved;
  const nextOf = new Map([...registers].map(([lit, { next }]) => [lit, next]));
  const broken = assumptions.map((assumption) => assumption.broken);
  const isDirect =
    resolved.latches.size === 0 &&
    resolved.clocks.every((lit) => lit === clock) &&
    followsClock.every((follows, node) => !follows || 2 * node === clock) &&
    [...nextOf.values(), ...broken].every((lit) => !followsClock[nodeOf(lit)]) &&
    ![...new Set([...registers.values()].map(({ reset }) => reset))].some((reset) => canPulse(resolved, reset));
  const observe = (lit: Lit): Lit => (followsClock[nodeOf(lit)] ? lit & 1 : lit);
  return isDirect ? { gates, leaves, nextOf, broken, memories, observe, stored: (lit) => lit } : undefined;
}

function nameUniquely({ signals, inputs, latches }: Pick<Circuit, 'signals' | 'inputs' | 'latches'>): string[] {
  const unknowns = inputs.filter(({ kind }) => kind === 'undefined');
  tellApart(unknowns, (name, bit) => `${name}[${bit}]`);
  const [shared] = [signals, inputs, latches].map((items) => tellApart(items, (name, copy) => `${name}@${copy + 1}`));
  const renamed = `Different signals are named ${listSome(shared.map(quote))}, and are told apart by "@1", "@2" and so on.`;
  return shared.length > 0 ? [renamed] : [];
}

export interface CircuitOptions {
  clocks?: readonly string[];
  /** For tests: simulate the cycle even where that is not needed. */
  alwaysSimulate?: boolean;
}

/** The circuit of a netlist: its named signals, and the registers and `x` bits that they depend on. */
export function circuitOf(netlist: Netlist, { clocks = [], alwaysSimulate }: CircuitOptions = {}): Circuit {
  const { resolved, signals: named, otherClocks, warnings } = resolveDesign(netlist, joinClocks(netlist, clocks));
  const followsClock = followClock(resolved);
  const direct = alwaysSimulate ? undefined : timeDirectly(resolved, followsClock);
  const timed = direct ?? simulateCycle(resolved);
  const inTime = ({ name, kind, type, bits, stored = bits, parts, standsFor }: Signal): Signal => ({
    name,
    kind,
    type,
    bits: bits.map(kind === 'input' ? timed.stored : timed.observe),
    stored: stored.map((lit) =>
      followsClock[nodeOf(lit)] && kind !== 'input' ? timed.observe(lit) : timed.stored(lit),
    ),
    parts: parts?.map(inTime),
    standsFor,
  });

  const ticking = (lit: Lit): boolean => followsClock[nodeOf(lit)] === 1;
  const isClock = ({ kind, bits }: Signal): boolean =>
    kind !== 'input' &&
    bits.every(
      (lit) => (lit & ~1) === resolved.clock || (kind === 'wire' && ticking(lit) && timed.observe(lit) <= TRUE),
    );
  const listed = named.filter((signal) => !isClock(signal));
  const unseen = listed
    .filter(({ kind, bits }) => kind === 'output' && bits.some(ticking))
    .map(({ name }) => quote(name));
  if (unseen.length > 0)
    warnings.push(`These outputs change with the clock, and are observed only while it is low: ${listSome(unseen)}.`);

  // The timed graph grows as it is asked for values, so all are asked for before it is copied.
  const pending = listed.map(inTime);
  const highWords = listed.map(({ kind, bits }) => (kind === 'output' ? timed.whileHigh?.(bits) : undefined));
  const clock = resolved.clock === undefined ? undefined : timed.stored(resolved.clock);
  const builder = new Builder(timed);
  const { inputs, latches } = builder;
  const signals = pending.map((signal) => builder.signal(signal));
  const assumptions = netlist.assumptions.map(({ place }, i) => {
    return { lit: not(builder.copy(timed.broken[i])), text: `assume${at(place)}`, place };
  });
  builder.copyNextValues();
  // These come last, so that they change no latch's position.
  highWords.forEach((word, i) => word && (signals[i].whileHigh = word.map(builder.copy)));
  builder.copyNextValues();
  const memories = builder.memories();
  const reason = 'it is a clock, and the agents observe while the clock is low';
  return {
    inputs,
    latches,
    signals,
    assumptions,
    ...(memories.length > 0 && { memories }),
    unobservable: named.filter(isClock).map(({ name }) => ({ name, reason })),
    flattened: [...netlist.flattened],
    clock: clock === undefined ? undefined : builder.copy(clock),
    ...(!direct && { otherClocks }),
    gates: builder.aig.gates(),
    ...unconstrained(),
    warnings: [...warnings, ...nameUniquely({ signals, inputs, latches })],
  };
}
