import { Aig, copier, FALSE, type Gates, type Lit } from '../../model/circuit/aig.js';
import { satProver } from '../../solvers/sat/prover.js';
import { whileReading } from './picks.js';

/**
 * For each literal, whether the state alone decides it. Wiring is not enough to tell: to treat such a bit as late
 * would keep it from H for a cycle, and so could hide a leak.
 */
export function dependOnStateOnly(gates: Gates, lits: readonly Lit[], isLatch: (variable: Lit) => boolean): boolean[] {
  const aig = new Aig();
  const original = copier(gates, aig, () => aig.variable());
  const withZeroInputs = copier(gates, aig, (variable) => (isLatch(variable) ? original(variable) : FALSE));
  return whileReading("whether H's observations depend on the inputs", (budget) => {
    const prover = satProver(aig, budget);
    return lits.map((lit) => prover.satisfy(aig.xor(original(lit), withZeroInputs(lit))) === 'impossible');
  });
}
