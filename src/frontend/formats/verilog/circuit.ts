import { InputError } from '../../../base/errors.js';
import { lookUp } from '../../../base/lists.js';
import { listSome } from '../../../base/words.js';
import { Aig, copier, FALSE, nodeOf, not, support, TRUE, type Lit } from '../../../model/circuit/aig.js';
import { unconstrained, type Circuit, type Input, type Latch } from '../../../model/circuit/circuit.js';
import type { Signal } from '../../../model/circuit/signal.js';
import { quote } from '../text.js';
import type { Clocking, NamedSignal, Netlist, Register } from './netlist.js';
import type { Pause } from './pause.js';
import { Resolver } from './resolve.js';

interface Clock extends Clocking {
  port: string;
}

/** The one input whose rising edge drives every register, as a resolved literal. */
function findClock(netlist: Netlist, resolver: Resolver): Clock | undefined {
  let clock: Clock | undefined;
  for (const clocking of netlist.clockings) {
    const lit = resolver.resolve(clocking.lit);
    netlist.drivers[nodeOf(clocking.ticks)] = lit <= TRUE ? FALSE : TRUE;
    if (lit <= TRUE || lit === clock?.lit) continue;
    const refuse = (what: string): never => {
      const message = `${what}. Every register must use the rising edge of one input.`;
      throw new InputError('unsupported', message, clocking.place);
    };
    const leaf = resolver.leaves.get(nodeOf(lit));
    if (leaf?.kind !== 'port') {
      const sources = support(resolver.aig, [lit]).map((source) => resolver.leaves.get(nodeOf(source)));
      const names = sources.flatMap((source) => (source && 'name' in source ? quote(source.name) : []));
      const how = names.length > 0 ? `gated or derived: it depends on ${listSome(names)}` : 'not driven by an input';
      return refuse(`The clock ${quote(clocking.name)} is ${how}`);
    }
    if (lit & 1) refuse(`This block acts on the falling edge of ${quote(leaf.name)}`);
    if (clock) refuse(`There is more than one clock: ${quote(clock.port)} and ${quote(leaf.name)}`);
    clock = { ...clocking, lit, port: leaf.name };
  }
  return clock;
}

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

const RANKS: Partial<Record<Signal['kind'], number>> = { input: 0, output: 1, register: 2 };

/** Ports in their declared order, then registers, then wires. */
const byKind = (a: NamedSignal, b: NamedSignal): number =>
  (RANKS[a.kind] ?? 3) - (RANKS[b.kind] ?? 3) || (a.position ?? 0) - (b.position ?? 0);

/** Copies what is asked for out of the resolved graph, making the inputs and latches that it meets. */
class Builder {
  readonly aig = new Aig();
  readonly inputs: Input[] = [];
  /** Their next values are still those of the resolved graph. */
  readonly latches: Latch[] = [];
  readonly copy: (lit: Lit) => Lit;
  clockInput?: Lit;

  constructor(
    private readonly resolver: Resolver,
    private readonly nextOf: ReadonlyMap<Register, Lit>,
    private readonly clock?: Clock,
  ) {
    this.copy = copier(resolver.aig, this.aig, (variable) => this.variableFor(variable));
  }

  /** `bits` and `stored` belong to the resolved graph. */
  signal({ name, kind, type, bits, stored = bits }: Signal): Signal | undefined {
    const { clock, copy } = this;
    const isClock = (bit: Lit): boolean => bit === clock?.lit || not(bit) === clock?.lit;
    if (kind === 'input') {
      return {
        name,
        kind,
        type,
        bits: bits.map((bit) =>
          clock && isClock(bit) ? (this.clockInput = this.input(clock.port, 'port')) : copy(bit),
        ),
      };
    }
    // The clock under another name is the same in every cycle, so there is nothing in it to observe.
    if (bits.every(isClock)) return undefined;
    try {
      const isReset = stored.some((lit, i) => lit !== bits[i]);
      return { name, kind, type, bits: bits.map(copy), ...(isReset && { stored: stored.map(copy) }) };
    } catch (error) {
      if (kind === 'output' || !(error instanceof InputError)) throw error;
      // Real designs have harmless latches, such as a temporary that is assigned in one branch and read only there.
      const { file, line, column } = error;
      const fault = { lit: TRUE, message: error.message.replace(/\.$/, ''), place: { file, line, column } };
      return { name, kind, type, bits: bits.map(() => FALSE), faults: [fault] };
    }
  }

  private input(name: string, kind: Input['kind']): Lit {
    const lit = this.aig.variable();
    this.inputs.push({ lit, name, kind });
    return lit;
  }

  private variableFor(variable: Lit): Lit {
    const { clock } = this;
    const leaf = this.resolver.leaves.get(nodeOf(variable));
    if (!leaf) throw new Error('A net has no driver.');
    if (variable === clock?.lit) {
      const message = `The clock ${quote(clock.port)} is also used as data, which a model of whole cycles cannot follow.`;
      throw new InputError('unsupported', message, clock.place);
    }
    if (leaf.kind === 'refused') throw leaf.error();
    if (leaf.kind === 'port') return this.input(leaf.name, 'port');
    if (leaf.kind === 'undefined') return this.input(leaf.origin, 'undefined');
    const { name, start } = leaf;
    const latch: Latch = { lit: this.aig.variable(), name, next: this.nextOf.get(leaf) as Lit, start: start ?? FALSE };
    if (start === undefined) latch.start = latch.pick = this.input(name, 'uninitialised');
    this.latches.push(latch);
    return latch.lit;
  }
}

/** The circuit of a netlist: its named signals, and the registers and `x` bits that they depend on. */
export async function circuitOf(netlist: Netlist, pause: Pause): Promise<Circuit> {
  const resolver = new Resolver(netlist);
  const clock = findClock(netlist, resolver);
  const resolve = (lits: Lit[]): Lit[] => lits.map((lit) => resolver.resolve(lit));
  const resolved: Signal[] = [];
  for (const signal of netlist.signals.toSorted(byKind)) {
    await pause();
    resolved.push({ ...signal, bits: resolve(signal.bits), stored: signal.stored && resolve(signal.stored) });
  }
  // Resolving a register's next value can find further registers, which this loop then visits too.
  const nextOf = new Map<Register, Lit>();
  for (const leaf of resolver.leaves.values()) {
    await pause();
    if (leaf.kind === 'register') nextOf.set(leaf, resolver.resolve(leaf.next));
  }

  const builder = new Builder(resolver, nextOf, clock);
  const { inputs, latches } = builder;
  const signals: Signal[] = [];
  for (const source of resolved) {
    await pause();
    const signal = builder.signal(source);
    if (signal) signals.push(signal);
  }
  for (const latch of latches) {
    await pause();
    latch.next = builder.copy(latch.next);
  }

  const unknowns = inputs.filter(({ kind }) => kind === 'undefined');
  tellApart(unknowns, (name, bit) => `${name}[${bit}]`);
  const [shared] = [signals, inputs, latches].map((items) => tellApart(items, (name, copy) => `${name}@${copy + 1}`));
  const renamed = `Different signals are named ${listSome(shared.map(quote))}, and are told apart by "@1", "@2" and so on.`;
  const warnings = shared.length > 0 ? [renamed] : [];
  return {
    gates: builder.aig.gates(),
    inputs,
    latches,
    signals,
    flattened: [...netlist.flattened],
    clock: builder.clockInput,
    ...unconstrained(),
    warnings,
  };
}
