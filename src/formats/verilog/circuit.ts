import { InputError } from '../../base/errors.js';
import { lookUp } from '../../base/lists.js';
import { Aig, copier, FALSE, nodeOf, not, support, TRUE, type Lit } from '../../model/aig.js';
import { unconstrained, type Circuit, type Input, type Latch } from '../../model/circuit.js';
import type { Signal } from '../../model/signal.js';
import { listSome, quote } from '../text.js';
import type { Clocking, NamedSignal, Netlist, Register } from './netlist.js';
import { Resolver } from './resolve.js';

/** The one input whose rising edge drives every register, as a resolved literal. */
function findClock(netlist: Netlist, resolver: Resolver): (Clocking & { port: string }) | undefined {
  let clock: (Clocking & { port: string }) | undefined;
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

/** The circuit of a netlist: its named signals, and the registers and `x` bits that they depend on. */
export function circuitOf(netlist: Netlist): Circuit {
  const resolver = new Resolver(netlist);
  const clock = findClock(netlist, resolver);
  const named = netlist.signals.toSorted(byKind);
  const resolve = (lits: Lit[]): Lit[] => lits.map((lit) => resolver.resolve(lit));
  const resolved = named.map(({ bits, stored = bits }) => ({ bits: resolve(bits), stored: resolve(stored) }));
  // Resolving a register's next value can find further registers, which this loop then visits too.
  const nextOf = new Map<Register, Lit>();
  for (const leaf of resolver.leaves.values())
    if (leaf.kind === 'register') nextOf.set(leaf, resolver.resolve(leaf.next));

  const aig = new Aig();
  const inputs: Input[] = [];
  const latches: Latch[] = [];
  const addInput = (name: string, kind: Input['kind']): Lit =>
    inputs[inputs.push({ lit: aig.variable(), name, kind }) - 1].lit;
  const copy = copier(resolver.aig, aig, (variable) => {
    const leaf = resolver.leaves.get(nodeOf(variable));
    if (!leaf) throw new Error('A net has no driver.');
    if (variable === clock?.lit) {
      const message = `The clock ${quote(clock.port)} is also used as data, which a model of whole cycles cannot follow.`;
      throw new InputError('unsupported', message, clock.place);
    }
    if (leaf.kind === 'refused') throw leaf.error();
    if (leaf.kind === 'port') return addInput(leaf.name, 'port');
    if (leaf.kind === 'undefined') return addInput(leaf.origin, 'undefined');
    const { name, start } = leaf;
    const latch: Latch = { lit: aig.variable(), name, next: nextOf.get(leaf) as Lit, start: start ?? FALSE };
    if (start === undefined) latch.start = latch.pick = addInput(name, 'uninitialised');
    latches.push(latch);
    return latch.lit;
  });

  const signals = named.flatMap(({ name, kind, type }, index): Signal[] => {
    const { bits, stored } = resolved[index];
    const isClock = (bit: Lit): boolean => bit === clock?.lit || not(bit) === clock?.lit;
    if (kind === 'input') {
      return [
        {
          name,
          kind,
          type,
          bits: bits.map((bit) => (clock && isClock(bit) ? addInput(clock.port, 'port') : copy(bit))),
        },
      ];
    }
    // The clock under another name is the same in every cycle, so there is nothing in it to observe.
    if (bits.every(isClock)) return [];
    try {
      const isReset = stored.some((lit, i) => lit !== bits[i]);
      return [{ name, kind, type, bits: bits.map(copy), ...(isReset && { stored: stored.map(copy) }) }];
    } catch (error) {
      if (kind === 'output' || !(error instanceof InputError)) throw error;
      // Real designs have harmless latches, such as a temporary that is assigned in one branch and read only there.
      const { message, file, line, column } = error;
      return [
        {
          name,
          kind,
          type,
          bits: bits.map(() => FALSE),
          faults: [{ lit: TRUE, message, place: { file, line, column } }],
        },
      ];
    }
  });
  for (const latch of latches) latch.next = copy(latch.next);

  tellApart(
    inputs.filter(({ kind }) => kind === 'undefined'),
    (name, bit) => `${name}[${bit}]`,
  );
  const [shared] = [signals, inputs, latches].map((items) => tellApart(items, (name, copy) => `${name}@${copy + 1}`));
  const renamed = `Different signals are named ${listSome(shared.map(quote))}, and are told apart by "@1", "@2" and so on.`;
  return {
    gates: aig.gates(),
    inputs,
    latches,
    signals,
    ...unconstrained(),
    warnings: shared.length > 0 ? [renamed] : [],
  };
}
