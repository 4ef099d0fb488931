// The policy in the model's own names, for witnesses and reports.
import { lookUp, range } from '../../base/lists.js';
import { type Lit, not } from '../../model/circuit/aig.js';
import type { Circuit, Input } from '../../model/circuit/circuit.js';
import { indexOfBit, type Signal } from '../../model/circuit/signal.js';
import { OWNERS } from '../../model/circuit/step.js';
import type { Port, Ports } from '../../model/circuit/system.js';
import { isSetup } from './compose.js';
import { groupByConditions } from './conditions.js';
import type { Environment } from './environment.js';
import { type Selection, slicesOf } from './names.js';
import { type Placement, sourcesAt, sourcesOf, storedOf } from './placement.js';

/** Merges the selections of each signal, and splits them into runs of neighbouring bits. */
export function mergeSelections(selections: readonly Selection[]): (Selection & { name: string })[] {
  const merged = new Map<Signal, Set<number>>();
  for (const { signal, positions } of selections) {
    for (const position of positions) lookUp(merged, signal, () => new Set()).add(position);
  }
  return [...merged].flatMap(([signal, positions]) =>
    slicesOf({ signal, positions: [...positions].sort((a, b) => a - b) }),
  );
}

export const portOf = ({ signal, positions, name }: Selection & { name: string }, copy: (lit: Lit) => Lit): Port => ({
  name,
  type:
    positions.length === signal.bits.length
      ? signal.type
      : { kind: 'word', signed: false, indices: positions.map((position) => indexOfBit(signal, position)) },
  bits: positions.map((position) => copy(signal.bits[position])),
});

export const wordPort = (name: string, bits: readonly Lit[]): Port => ({
  name,
  type: { kind: 'word', signed: false },
  bits: [...bits],
});

/** The signals through which some inputs act. The model's own choices have none. */
function signalsOf(circuit: Circuit, placement: Placement, inputs: readonly Input[], setup: boolean): Selection[] {
  if (inputs.length === 0) return [];
  const unlisted = new Set<Lit | undefined>(inputs.map(({ lit }) => lit));
  const picks = new Map(circuit.latches.map(({ lit, pick }) => [lit, pick]));
  const selectionsOf = (signal: Signal): Selection[] => {
    const sources = setup ? storedOf(signal).map((lit) => picks.get(lit & ~1)) : sourcesOf(signal);
    const parts = sources.every((lit) => unlisted.has(lit)) ? [] : (signal.parts ?? []).flatMap(selectionsOf);
    const positions = range(sources.length).filter((position) => unlisted.delete(sources[position]));
    return [...parts, { signal: setup ? { ...signal, bits: storedOf(signal) } : signal, positions }];
  };
  const signals = setup
    ? [
        ...placement.picked,
        ...circuit.signals.filter((signal) => signal.kind !== 'wire' && !placement.promoted.has(signal)),
      ]
    : [...circuit.signals.filter(({ kind }) => kind === 'input'), ...placement.promoted];
  const selections = signals.flatMap(selectionsOf);
  // An input with no signal, such as an `x`, is a port by itself.
  const latchOf = new Map(circuit.latches.map(({ lit, pick }) => [pick, lit]));
  const nameless = inputs
    .filter(
      ({ lit, kind }) =>
        unlisted.has(lit) && !['choice', 'start', 'read', 'link'].includes(kind) && (!setup || latchOf.has(lit)),
    )
    .map(({ lit, name }): Selection => ({
      signal: { ...wordPort(name, [latchOf.get(lit) ?? lit]), kind: 'input' },
      positions: [0],
    }));
  return [...selections, ...nameless];
}

/**
 * The ports through which the agents and chance act. Where H and L share an input, each has a port for the value that it
 * offers. H has a port for the XOR of some shares, and every share counts as random.
 */
export function ownedPorts(
  circuit: Circuit,
  placement: Placement,
  environment: Environment,
): Omit<Ports, 'highObserves' | 'lowObserves'> & { resets: Port[]; driven: Port[] } {
  const { places, conditions, shares, resets, holds } = placement;
  const { composer, lowOffers } = environment;
  const select = (setup: boolean, has: (lit: Lit) => boolean): Selection[] =>
    signalsOf(
      circuit,
      placement,
      circuit.inputs.filter((input) => isSetup(input) === setup && has(input.lit)),
      setup,
    );
  const plain = (selections: Selection[]): Port[] =>
    mergeSelections(selections).map((slice) => portOf(slice, composer.copy));
  const secretShares = new Set(shares.flatMap(({ own }) => own));
  const overruled = new Set(holds.keys());
  // One share stands in for another that is held.
  for (const all of shares.map(({ own, others }) => [...own, ...others.flat()]))
    if (all.some((lit) => holds.has(lit))) for (const lit of all) overruled.add(lit);
  /** The bits are what the owner chooses. Where a hold can overrule that, the port shows what the design reads. */
  const chosen = (selections: Selection[], offers?: ReadonlyMap<Lit, Lit>): Port[] => {
    const copy = composer.copyWith((input, own) =>
      secretShares.has(input) ? composer.copy(input) : (offers?.get(input) ?? own),
    );
    return mergeSelections(selections).map((slice) => ({
      ...portOf(slice, copy),
      ...(sourcesAt(slice).some((lit) => overruled.has(lit)) && { shows: portOf(slice, composer.copy).bits }),
    }));
  };
  const offered = (selections: Selection[], offers: ReadonlyMap<Lit, Lit>, turn: (condition: Lit) => Lit): Port[] =>
    groupByConditions(selections, (signal, position) => conditions.get(sourcesOf(signal)[position])).flatMap(
      ({ texts, selections }) =>
        chosen(selections, offers).map((port) =>
          texts.length > 0 ? { ...port, when: turn(environment.anyOf(texts)) } : port,
        ),
    );

  const high = select(false, (lit) => places.get(lit) === 'high' && !secretShares.has(lit));
  const low = select(false, (lit) => places.get(lit) === 'low' || conditions.has(lit));
  const secrets = shares.map(({ name, own, others }): Port => {
    const sum = (input: Lit, i: number): Lit =>
      others.reduce((total, share) => composer.aig.xor(total, composer.copy(share[i])), composer.copy(input));
    const bits = own.map((input) => composer.own(input));
    return { ...wordPort(name, bits), ...(overruled.has(own[0]) && { shows: own.map(sum) }) };
  });
  const [highInitial, lowInitial, randomInitial] = OWNERS.map((owner) =>
    plain(select(true, (lit) => places.get(lit) === owner)),
  );
  return {
    highInputs: [...offered(high, new Map(), (condition) => condition), ...secrets],
    lowInputs: offered(low, lowOffers, not),
    randomInputs: chosen(select(false, (lit) => places.get(lit) === 'random' || secretShares.has(lit))),
    ...{ highInitial, lowInitial, randomInitial },
    resets: plain(select(false, (lit) => resets.has(lit))),
    driven: plain(placement.drives.map(({ selection }) => selection)),
  };
}
