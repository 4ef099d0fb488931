// A cut replaces the driver of a signal's own nets. Other signals with the same value have other nets, and keep theirs.
import { InputError } from '../../../../base/errors.js';
import { nodeOf } from '../../../../model/circuit/aig.js';
import { nameOfBit, type Signal } from '../../../../model/circuit/signal.js';
import { quote } from '../../text.js';
import type { Netlist } from './netlist.js';

/** The positions of the bits to cut, by the name of a signal or of a part of one. */
export type Cuts = ReadonlyMap<string, readonly number[]>;

const withParts = (signal: Signal): Signal[] => [signal, ...(signal.parts ?? []).flatMap(withParts)];

export function applyCuts(netlist: Netlist, cuts: Cuts): void {
  const missing = new Set(cuts.keys());
  for (const whole of cuts.size > 0 ? netlist.signals : []) {
    const family = withParts(whole);
    const cut = new Set<number>();
    for (const signal of family.filter(({ name }) => missing.delete(name))) {
      if (whole.declaration?.readEarly) {
        const message =
          `cut: ${quote(whole.name)} is read in the always block that assigns it, and such a read cannot be cut. ` +
          'Cut a signal before or after that block.';
        throw new InputError('policy', message);
      }
      for (const position of cuts.get(signal.name) ?? []) {
        cut.add(signal.bits[position]);
        netlist.redrive(
          nodeOf(signal.bits[position]),
          netlist.leaf({ kind: 'port', name: nameOfBit(signal, position) }),
        );
      }
    }
    for (const signal of family) if (signal.bits.every((lit) => cut.has(lit))) signal.kind = 'input';
    if (whole.kind === 'input' && cut.size > 0) whole.position = Infinity;
  }
  for (const name of missing)
    throw new InputError('policy', `cut: ${quote(name)} cannot be cut, as its name is shared.`);
}
