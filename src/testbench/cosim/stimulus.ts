import { range } from '../../base/lists.js';
import type { Random } from '../../base/random.js';
import { findResets } from '../../frontend/policy/resets.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';

/** The inputs keep their bias for this many cycles. */
const STRETCH = 16;
/** In sixteenths: how often a bit is 1. The extremes give the zeros, carries and long waits that fair coins miss. */
const BIASES = [8, 8, 8, 8, 1, 15, 0, 16];
/** Cycle 0 is left to show the declared start values. */
const RESET_CYCLES = [1, 2];
/** After those, a reset comes once in so many cycles: rarely enough to let a design get somewhere. */
const RESET_PERIOD = 48;

/** Random values for a circuit's ports. */
export class Stimulus {
  /** Where each port's value stands within a cycle. */
  readonly positions = new Map<Lit, number>();
  readonly cycles: Uint8Array[];

  constructor(circuit: Circuit, cycles: number, random: Random) {
    const ports = circuit.inputs.filter(({ kind }) => kind === 'port');
    ports.forEach(({ lit }, position) => this.positions.set(lit, position));
    const words = circuit.signals.filter(({ kind }) => kind === 'input').map(({ bits }) => bits);
    const resets = findResets(circuit).filter(({ likely }) => likely);
    const clocks = new Set(circuit.otherClocks);
    const biases = new Map<Lit, number>();
    this.cycles = range(cycles).map((cycle) => {
      for (const bits of cycle % STRETCH === 0 ? words : []) {
        const bias = random.pick(BIASES);
        for (const lit of bits) biases.set(lit, bias);
      }
      for (const { signal, active } of resets) {
        const isActive = RESET_CYCLES.includes(cycle) || random.below(RESET_PERIOD) === 0;
        biases.set(signal.bits[0], isActive === Boolean(active) ? 16 : 0);
      }
      return Uint8Array.from(ports, ({ lit, name }) =>
        Number(lit !== circuit.clock && random.below(16) < (clocks.has(name) ? 8 : (biases.get(lit) ?? 8))),
      );
    });
  }
}
