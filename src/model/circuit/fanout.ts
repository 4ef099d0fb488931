import { type Lit, nodeOf } from './aig.js';
import type { System } from './system.js';

/** A test of whether the wiring leads from any of `variables` to a literal, in any number of steps. */
export function reachedFrom({ gates, latches }: System, variables: readonly Lit[]): (lit: Lit) => boolean {
  const size = gates.left.length;
  // The readers of each node are a linked list of pins: a gate's two operands, or a latch's next value.
  const firstPin = new Int32Array(size).fill(-1);
  const nextPin = new Int32Array(2 * size);
  const connect = (lit: Lit, pin: number): void => {
    nextPin[pin] = firstPin[nodeOf(lit)];
    firstPin[nodeOf(lit)] = pin;
  };
  for (let node = 1; node < size; node++) {
    if (gates.left[node] < 0) continue;
    connect(gates.left[node], 2 * node);
    connect(gates.right[node], 2 * node + 1);
  }
  for (const { lit, next } of latches) connect(next, lit);

  const reached = new Uint8Array(size);
  const pending = variables.map(nodeOf);
  for (const node of pending) {
    if (reached[node]) continue;
    reached[node] = 1;
    for (let pin = firstPin[node]; pin >= 0; pin = nextPin[pin]) pending.push(pin >> 1);
  }
  return (lit) => reached[nodeOf(lit)] === 1;
}
