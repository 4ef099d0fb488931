// The policy in the model's own names, for witnesses and reports.
import { lookUp, range } from '../../base/lists.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { indexOfBit, nameOfBit, type Signal } from '../../model/circuit/signal.js';
import type { Owner } from '../../model/circuit/step.js';
import type { Bit, Port } from '../../model/circuit/system.js';
import { isSetup } from './compose.js';
import { type Selection, slicesOf } from './names.js';
import { type Placement, sourcesOf, storedOf } from './placement.js';

/** Merges the selections of each signal, and splits them into ports. Their bits are still the circuit's. */
export function portsOf(selections: readonly Selection[]): Port[] {
  const merged = new Map<Signal, Set<number>>();
  for (const { signal, positions } of selections) {
    for (const position of positions) lookUp(merged, signal, () => new Set()).add(position);
  }
  // A bit of the bus `a` and a signal that is called `a[0]` would have one name.
  const taken = new Set<string>();
  const unique = (name: string): string => (taken.has(name) ? unique(`${name}'`) : (taken.add(name), name));
  return [...merged]
    .flatMap(([signal, positions]) => slicesOf({ signal, positions: [...positions].sort((a, b) => a - b) }))
    .map(({ signal, positions, name }) => ({
      name,
      type:
        positions.length === signal.bits.length
          ? signal.type
          : { kind: 'word', signed: false, indices: positions.map((position) => indexOfBit(signal, position)) },
      bits: positions.map((position) => signal.bits[position]),
      seenAs: positions.map((position) => unique(nameOfBit(signal, position))),
    }));
}

export const observedBits = (ports: readonly Port[]): Bit[] =>
  ports.flatMap(({ bits, seenAs = [] }) => bits.map((lit, i) => ({ lit, name: seenAs[i] })));

/** The ports through which an owner acts: in every cycle, or in the set-up step. */
export function ownedPorts(circuit: Circuit, placement: Placement, owner: Owner, setup: boolean): Port[] {
  const inputs = circuit.inputs.filter(
    (input) => placement.places.get(input.lit) === owner && isSetup(input) === setup,
  );
  const unlisted = new Set(inputs.map(({ lit }) => lit));
  const picks = new Map(circuit.latches.map(({ lit, pick }) => [lit, pick]));
  const decidedBy = (signal: Signal): (Lit | undefined)[] =>
    setup ? storedOf(signal).map((lit) => picks.get(lit & ~1)) : sourcesOf(signal);
  const withStored = (signal: Signal): Signal => (setup ? { ...signal, bits: storedOf(signal) } : signal);
  const signals = setup
    ? [
        ...placement.picked,
        ...circuit.signals.filter((signal) => signal.kind !== 'wire' && !placement.promoted.has(signal)),
      ]
    : [...circuit.signals.filter(({ kind }) => kind === 'input'), ...placement.promoted];
  const selections = signals.map((signal) => {
    const sources = decidedBy(signal);
    return {
      signal: withStored(signal),
      positions: range(sources.length).filter((position) => unlisted.delete(sources[position] ?? -1)),
    };
  });
  // An input with no signal, such as an `x`, is a port by itself. The model's own choices are not ports.
  const latchOf = new Map(circuit.latches.map(({ lit, pick }) => [pick, lit]));
  const nameless = inputs
    .filter(
      ({ lit, kind }) => unlisted.has(lit) && kind !== 'choice' && kind !== 'start' && (!setup || latchOf.has(lit)),
    )
    .map(({ lit, name }): Port => ({ name, type: { kind: 'word', signed: false }, bits: [latchOf.get(lit) ?? lit] }));
  return [...portsOf(selections).map(({ name, type, bits }) => ({ name, type, bits })), ...nameless];
}
