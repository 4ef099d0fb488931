// Resolves all of a netlist that its signals and assumptions depend on.
import { lookUp } from '../../../../base/lists.js';
import { listSome } from '../../../../base/words.js';
import { FALSE, nodeOf, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { mapMemory } from '../../../../model/circuit/memory.js';
import type { Signal } from '../../../../model/circuit/signal.js';
import { quote } from '../../text.js';
import { clockInputs, resolveClocks } from './clocks.js';
import { findLatches } from './feedback.js';
import type { Clocking, NamedSignal, Netlist } from './netlist.js';
import { Resolver } from './resolve.js';
import type { Resolved } from './timing.js';

type ValueIn<M> = M extends ReadonlyMap<unknown, infer V> ? V : never;

const RANKS: Partial<Record<Signal['kind'], number>> = { input: 0, output: 1, register: 2 };

/** Ports in their declared order, then registers, then wires. */
const byKind = (a: NamedSignal, b: NamedSignal): number =>
  (RANKS[a.kind] ?? 3) - (RANKS[b.kind] ?? 3) ||
  (a.position === b.position ? 0 : (a.position ?? 0) - (b.position ?? 0));

/** A wire that a block with a clock assigns is a register. */
function withRegisters<S extends Signal>(netlist: Netlist, signal: S): S {
  const stored = signal.bits.map((lit) => netlist.registers.get(nodeOf(lit)) ?? lit);
  const parts = signal.parts?.map((part) => withRegisters(netlist, part));
  if (stored.every((lit, i) => lit === signal.bits[i])) return signal;
  return { ...signal, kind: signal.kind === 'wire' ? 'register' : signal.kind, stored, parts };
}

export interface ResolvedDesign {
  resolved: Resolved;
  /** Their bits belong to the resolved graph. */
  signals: Signal[];
  /** The names of the clock inputs, if there are several. */
  otherClocks: string[];
  warnings: string[];
}

/** @param named is the clock input, if the user has said which it is. */
export function resolveDesign(netlist: Netlist, named?: Lit): ResolvedDesign {
  const resolver = new Resolver(netlist);
  const resolve = (lit: Lit): Lit => resolver.resolve(lit);
  const clocks = resolveClocks(netlist, resolver);
  const isLatch = (net: Lit): boolean =>
    netlist.latches.has(nodeOf(net)) && resolver.leaves.get(nodeOf(resolve(net))) === netlist.latches.get(nodeOf(net));
  const resolveSignal = ({ name, kind, type, bits, stored, parts, standsFor }: Signal): Signal => ({
    name,
    type,
    bits: bits.map(resolve),
    stored: stored?.map(resolve),
    parts: parts?.map(resolveSignal),
    standsFor,
    kind: kind === 'wire' && bits.some(isLatch) ? 'register' : kind,
  });
  const signals = netlist.signals
    .map((signal) => withRegisters(netlist, signal))
    .sort(byKind)
    .map(resolveSignal);

  const timingOf = (clockings: readonly Clocking[]): { clocks: Lit[]; isClocked: boolean } => ({
    clocks: [...new Set(clockings.map(({ lit }) => resolve(lit)))].filter((clock) => clock > TRUE),
    isClocked: clockings.length > 0,
  });
  const timings = new Map<readonly Clocking[], ReturnType<typeof timingOf>>();
  const assumptions = netlist.assumptions.map((each) => ({
    ...timingOf(each.clockings),
    broken: resolve(each.broken),
  }));
  const memories = netlist.memories.map(({ clockings, ...memory }) => ({
    ...timingOf(clockings),
    ...mapMemory(memory, resolve),
  }));
  const registers = new Map<Lit, ValueIn<Resolved['registers']>>();
  const latches = new Map<Lit, ValueIn<Resolved['latches']>>();
  // Resolving a register's next value can find further registers, which this loop then visits too.
  for (const [node, leaf] of resolver.leaves) {
    if (leaf.kind === 'latch') latches.set(2 * node, { enable: resolve(leaf.enable), data: resolve(leaf.data) });
    if (leaf.kind !== 'register') continue;
    const { clocks: own, isClocked } = lookUp(timings, leaf.clockings, () => timingOf(leaf.clockings));
    const next = resolve(leaf.next);
    const [reset, shown] = leaf.reset ? [resolve(leaf.reset.active), resolve(leaf.reset.shown)] : [FALSE, 2 * node];
    registers.set(2 * node, { clocks: own, isClocked, next, shown, reset });
  }
  if (findLatches(netlist, resolver.looping)) return resolveDesign(netlist, named);

  const enables = [...latches.values()].map(({ enable }) => enable);
  const inputs = named === undefined ? clockInputs(resolver, clocks, enables) : [resolve(named)];
  const names = inputs.map((lit) => (resolver.leaves.get(nodeOf(lit)) as { name: string }).name);
  const how =
    inputs.length > 1
      ? `The design has several clocks, ${listSome(names.map(quote))}`
      : 'No input is clearly the clock';
  const isUnusual = inputs.length !== 1 && clocks.length > 0;
  return {
    signals,
    otherClocks: names.length > 1 ? names : [],
    warnings: isUnusual
      ? [
          `${how}, so the policy places each clock like any other input, and a period takes two cycles. If there is just one clock, name its inputs with --clock.`,
        ]
      : [],
    resolved: {
      ...{ gates: resolver.aig.gates(), leaves: resolver.leaves, registers, latches, assumptions, memories, clocks },
      clock: inputs.length === 1 ? inputs[0] : undefined,
      describeClock: (clock) => netlist.clockings.find(({ lit }) => resolve(lit) === clock) as Clocking,
    },
  };
}
