import { isGate, type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';

export type Trit = '0' | '1' | 'x';

/** Three-valued simulation of a circuit. What depends on an `x`, or on a start value that is not given, is unknown. */
export class TernaryRun {
  /** For each literal, whether it is surely true. A node is unknown if neither of its literals is. */
  private readonly sure: Uint8Array;

  /** @param starts has a true literal for each input of the start whose value is known. */
  constructor(
    private readonly circuit: Circuit,
    starts: Iterable<Lit>,
  ) {
    this.sure = new Uint8Array(2 * circuit.gates.left.length);
    for (const lit of [TRUE, ...starts]) this.sure[lit] = 1;
    this.settle();
    this.load('start');
  }

  get(lit: Lit): Trit {
    return this.sure[lit] ? '1' : this.sure[lit ^ 1] ? '0' : 'x';
  }

  set(lit: Lit, value: Trit): void {
    this.sure[lit] = Number(value === '1');
    this.sure[lit ^ 1] = Number(value === '0');
  }

  /** Computes every gate. `hints` has true literals by their nodes, for a node that would otherwise be unknown. */
  settle(hints?: ReadonlyMap<number, Lit>): void {
    const { sure, circuit } = this;
    const { left, right } = circuit.gates;
    for (let node = 1; node < left.length; node++) {
      if (isGate(circuit.gates, node)) {
        sure[2 * node] = sure[left[node]] & sure[right[node]];
        sure[2 * node + 1] = sure[left[node] ^ 1] | sure[right[node] ^ 1];
      }
      const hint = sure[2 * node] | sure[2 * node + 1] ? undefined : hints?.get(node);
      if (hint !== undefined) sure[hint] = 1;
    }
  }

  /** Moves to the next cycle. */
  clock(): void {
    this.load('next');
    for (const { lit, kind } of this.circuit.inputs) if (kind === 'undefined') this.set(lit, 'x');
  }

  private load(which: 'start' | 'next'): void {
    const { latches } = this.circuit;
    const values = latches.map((latch) => this.get(latch[which]));
    latches.forEach(({ lit }, i) => this.set(lit, values[i]));
  }
}
