// Finds the inputs that act as resets, by what they do to the registers.
import { type Gates, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import type { Circuit, Latch } from '../../model/circuit/circuit.js';
import { builtFrom } from '../../model/circuit/cone.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { isInput, type Placement, sourcesOf } from './placement.js';

/** The gates to simulate in all. Inputs that are named like a reset are tried first. */
const MOST_GATES = 20_000_000;
const RESET_NAME = /reset|(?<![a-z]{2})rst/i;

export interface Reset {
  signal: Signal;
  active: 0 | 1;
  /** The latches whose next value it decides alone, with that value. Only those that otherwise follow the state count. */
  forced: Map<Latch, number>;
  /** Whether it is named like a reset, or forces most of the state. Many a start or load signal forces a little. */
  likely: boolean;
}

/** Three-valued simulation in 32 lanes. Gives, for each literal, the lanes in which it is surely true. */
function surelyTrue({ left, right }: Gates, given: readonly Lit[]): Int32Array {
  const lanes = new Int32Array(2 * left.length);
  lanes[TRUE] = -1;
  given.forEach((lit, lane) => (lanes[lit] |= 1 << lane));
  for (let node = 1; node < left.length; node++) {
    if (left[node] < 0) continue;
    lanes[2 * node] = lanes[left[node]] & lanes[right[node]];
    lanes[2 * node + 1] = lanes[left[node] ^ 1] | lanes[right[node] ^ 1];
  }
  return lanes;
}

/** Those of some inputs that force a register to a constant, the likeliest reset first. */
export function findResets(circuit: Circuit, inputs = circuit.signals.filter(isInput)): Reset[] {
  const { gates, latches } = circuit;
  const isNamed = ({ name }: Signal): number => Number(RESET_NAME.test(name));
  const candidates = inputs
    .filter(({ bits }) => bits.length === 1 && bits[0] !== circuit.clock)
    .sort((a, b) => isNamed(b) - isNamed(a))
    .slice(0, 16 * Math.ceil(MOST_GATES / gates.left.length));
  const readsState = builtFrom(gates, latches);
  const stateful = latches.filter(({ next }) => readsState(next));
  const resets: Reset[] = [];
  for (let first = 0; first < candidates.length; first += 16) {
    const batch = candidates.slice(first, first + 16);
    const lanes = surelyTrue(
      gates,
      batch.flatMap(({ bits: [lit] }) => [lit ^ 1, lit]),
    );
    batch.forEach((signal, i) => {
      const [low, high] = [0, 1].map((value) => {
        const isSure = (lit: Lit): number => (lanes[lit] >> (2 * i + value)) & 1;
        const decided = (isNamed(signal) ? latches : stateful).filter(
          ({ lit, next }) => nodeOf(next) > 0 && lit !== signal.bits[0] && (isSure(next) || isSure(next ^ 1)),
        );
        return new Map(decided.map((latch) => [latch, isSure(latch.next)]));
      });
      const forced = high.size > low.size ? high : low;
      const likely = isNamed(signal) === 1 || (forced.size > 1 && 2 * forced.size > latches.length);
      if (low.size !== high.size) resets.push({ signal, active: forced === high ? 1 : 0, forced, likely });
    });
  }
  return resets.sort((a, b) => isNamed(b.signal) - isNamed(a.signal) || b.forced.size - a.forced.size);
}

/** A tie that may keep the design from starting: it holds a reset active, or inactive while the start needs it. */
export function tiedReset(circuit: Circuit, { places, resets }: Placement): CircuitModel['tiedReset'] {
  const tieOf = (signal: Signal): unknown => places.get(sourcesOf(signal)[0]);
  const tied = circuit.signals.filter((signal) => isInput(signal) && typeof tieOf(signal) === 'boolean');
  if (tied.length === 0 || resets.size > 0) return undefined;
  const startOf = ({ start }: Latch): number | undefined =>
    start <= TRUE ? start : places.get(start) === false ? 0 : undefined;
  for (const { signal, active, forced, likely } of findResets(circuit, tied)) {
    const held = Number(tieOf(signal)) === active;
    const unset = [...forced].filter(([latch, value]) => startOf(latch) === 1 - value).map(([{ name }]) => name);
    if (held ? likely : unset.length > 0) return { name: signal.name, active, likely, unset: held ? [] : unset };
  }
  return undefined;
}
