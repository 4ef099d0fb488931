// The wires that a policy lets L probe, and the bits in which L would see them.
import { InputError } from '../../base/errors.js';
import { lookUp, range } from '../../base/lists.js';
import { type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { bitsOfWires } from '../../model/circuit/probing.js';
import type { Bit, CircuitModel } from '../../model/circuit/system.js';
import { type Probing, type Wiring, withOperators } from '../../model/circuit/wiring.js';
import type { ProbePolicy } from '../../model/policy.js';
import type { Environment } from './environment.js';
import { Names } from './names.js';

/** A name stands for its wires and the unnamed operators behind them, wherever the design has those. */
function probedIn({ wires, signals }: Wiring, circuit: Circuit, chosen?: readonly string[]): number[] {
  if (!chosen) return range(wires.length);
  const role = { key: 'probes.in', suits: () => true };
  const named = new Names({ ...circuit, signals })
    .select(chosen, role)
    .flatMap(({ signal, positions }) => positions.map((position) => signal.bits[position]));
  const met = new Set<number>();
  return [...new Set(named.flatMap((wire) => withOperators(wires, wire, met)))].sort((a, b) => a - b);
}

/**
 * Tells the wires that carry nothing, and so need no place in the policy: an input that nothing reads, such as the clock
 * of a design with no register, and a wire that is neither driven nor used.
 */
function idleWires(
  { inputs }: Circuit,
  { wires }: Wiring,
  unplaced: CircuitModel['unplaced'],
): (wire: number) => boolean {
  const open = new Set(unplaced.map(({ name }) => name));
  const kinds = new Map(inputs.filter(({ name }) => open.has(name)).map(({ lit, kind }) => [lit, kind]));
  const idle = new Set([...kinds].flatMap(([lit, kind]) => (kind === 'port' || kind === 'undefined' ? [lit] : [])));
  for (const { lit, reads, samples } of wires)
    for (const read of samples === undefined ? reads : [samples, ...reads])
      if (wires[read].lit !== lit || kinds.get(lit) !== 'undefined') idle.delete(wires[read].lit);
  return (wire) => idle.has(wires[wire].lit) || (wires[wire].lit <= TRUE && wires[wire].reads.length === 0);
}

/** Call it before the system is composed. `seen` is what that has to add to L's observations. */
export function probingOf(
  circuit: Circuit,
  { order, glitches = false, transitions = false, in: chosen, cycles }: ProbePolicy,
  { composer, afterReset }: Environment,
  unplaced: CircuitModel['unplaced'],
): { probing: Probing; seen: Bit[] } {
  if (!circuit.wiring)
    throw new InputError(
      'policy',
      'probes: an SMV model has no wires. Probes need Verilog, AIGER or a CircuitBuilder.',
    );
  if (order === undefined) throw new InputError('policy', 'probes: the order is missing. Give it with --probes ORDER.');
  const wires = circuit.wiring.wires.map((wire) => ({
    ...wire,
    lit: wire.lit === circuit.clock ? TRUE : composer.copy(wire.lit),
  }));
  const isIdle = idleWires(circuit, circuit.wiring, unplaced);
  const probed = probedIn(circuit.wiring, circuit, chosen).filter((wire) => !isIdle(wire));
  const reached = new Set(probed);
  for (const wire of glitches ? reached : []) for (const read of wires[wire].reads) reached.add(read);
  const shown = [...reached].filter((wire) => wires[wire].lit > TRUE && (!glitches || wires[wire].kind === 'source'));
  if (shown.length === 0)
    throw new InputError('policy', 'probes: no wire that can be probed ever changes, so the design would pass.');

  const before = new Map<Lit, Lit>();
  for (const { lit, name } of transitions ? shown.map((wire) => wires[wire]) : [])
    lookUp(before, lit, () => composer.addLatch(`(before) ${name}`, () => lit));
  const probing = { order, glitches, transitions, cycles, wires, probed, before };
  const seen = bitsOfWires(probing, shown).map(({ name, lit }) => ({ name, lit: composer.aig.and(afterReset, lit) }));
  return { probing, seen };
}
