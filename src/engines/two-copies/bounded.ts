import type { Budget } from '../../base/budget.js';
import { Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import { play } from '../../model/circuit/simulation.js';
import { type Run, stepsOf } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import type { MakeProver, Prover } from '../../solvers/prover.js';

/** An unrolling of a miter, in which a prover looks for a run that keeps the assumptions up to a bad state. */
export class BoundedSearch {
  /** No run reaches a bad state within this many steps. */
  cleared = 0;
  readonly unrolling: Unrolling;
  private readonly prover: Prover;
  /** Per step: true if L sees the copies differ in it, and all steps up to it keep the assumptions. */
  private readonly bad: Lit[] = [];
  private kept = TRUE;

  /** @param lowActions fixes L's first actions. */
  constructor(
    both: System,
    budget: Budget,
    makeProver: MakeProver,
    private readonly lowActions: readonly Bits[] = [],
  ) {
    this.unrolling = new Unrolling(both, new Aig(), budget);
    this.prover = makeProver(this.unrolling.aig, budget);
  }

  /** A run of at most `depth` steps that ends in its first bad state. */
  within(depth: number, effort: number): Run | 'impossible' | 'unknown' {
    const open = this.badUpTo(depth).slice(this.cleared);
    const found = this.prover.satisfyAny(open, effort);
    if (found === 'impossible') this.cleared = depth;
    if (typeof found === 'string') return found;
    const run = this.unrolling.runOf(found);
    return stepsOf(run, 0, 1 + play(this.unrolling.system, run).lowSeen.findIndex((bits) => bits.includes('1')));
  }

  /** A run of just `depth` steps whose last state is bad, whether or not earlier ones are. */
  at(depth: number, effort: number): Run | undefined {
    const found = this.prover.satisfy(this.badUpTo(depth)[depth - 1], effort);
    return typeof found === 'string' ? undefined : stepsOf(this.unrolling.runOf(found), 0, depth);
  }

  private badUpTo(depth: number): Lit[] {
    const { unrolling, bad } = this;
    const { aig } = unrolling;
    while (bad.length < depth) {
      const { assumptions, lowSeen } = unrolling.extend({ low: this.lowActions.at(bad.length) });
      this.kept = aig.and(this.kept, aig.all(assumptions));
      bad.push(aig.and(this.kept, aig.any(lowSeen)));
    }
    return bad.slice(0, depth);
  }
}
