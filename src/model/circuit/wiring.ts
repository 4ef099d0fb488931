// A design's wires as its source writes them. A graph of gates cannot stand in for these: it folds constants and holds
// equal gates once, and a glitch passes through `a & 0` all the same.
import type { Place } from '../../base/errors.js';
import type { Lit } from './aig.js';
import type { Signal } from './signal.js';

/** One bit. Wires refer to one another by their positions in the list. */
export interface Wire {
  name: string;
  /** A `source` is an input or a register, and an `operator` is a result that the design gives no name. */
  kind: 'source' | 'named' | 'operator';
  lit: Lit;
  /** The wires from which logic leads straight to this one. Among sources, only a level-sensitive latch has any. */
  reads: number[];
  /** For a register: the wire that it samples. */
  samples?: number;
  place?: Place;
}

export interface Wiring {
  wires: Wire[];
  /** The design's signals, with positions in `wires` for their bits. */
  signals: Signal[];
}

/**
 * What a policy says of probes. Beside L's own observations, `lowSeen` then has every bit that any probe can show. Code
 * that knows nothing of probes thus meets an L who sees all of them at once, and cannot come to a wrong "holds".
 */
export interface Probing {
  order: number;
  glitches: boolean;
  transitions: boolean;
  /** Only this many cycles are probed. */
  cycles?: number;
  /** Their literals are the system's. */
  wires: Wire[];
  /** The positions of the wires that may be probed. */
  probed: number[];
  /** With transitions, by the literal of a wire that a probe can show: the latch with its value of the cycle before. */
  before: Map<Lit, Lit>;
}

/** Of wires that show the same, a person knows best the one for which this is least: a name in the outermost module. */
export const obscurity = ({ name, kind }: Wire): number => (kind === 'operator' ? 1000 : 0) + name.split('.').length;

/** A wire, and the unnamed operators that compute it or, for a register, its next value. */
export function withOperators(wires: readonly Wire[], named: number, met = new Set<number>()): number[] {
  const found = [named];
  for (const wire of found) {
    const { reads, samples } = wires[wire];
    for (const read of samples === undefined ? reads : [samples, ...reads]) {
      if (wires[read].kind !== 'operator' || met.has(read)) continue;
      found.push(read);
      met.add(read);
    }
  }
  return found;
}

/** Names each operator after a signal that it helps to compute, as in `(xor in sum[3])`, and makes all names differ. */
export function nameOperators(wires: Wire[]): void {
  const met = new Set<number>();
  wires.forEach(({ name, kind }, named) => {
    if (kind === 'operator') return;
    for (const wire of withOperators(wires, named, met).slice(1)) wires[wire].name += ` in ${name}`;
  });
  const counts = new Map<string, number>();
  for (const wire of wires) {
    const name = wire.kind === 'operator' ? `(${wire.name})` : wire.name;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    wire.name = count > 1 ? `${name} #${count}` : name;
  }
}

/** The wire itself, and all from which a path of logic leads to it. */
export function fanIn(wires: readonly Wire[], wire: number): Set<number> {
  const cone = new Set([wire]);
  for (const each of cone) for (const read of wires[each].reads) cone.add(read);
  return cone;
}
