import type { Budget } from '../../base/budget.js';
import { Aig, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import type { Run } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import { CircuitSolver } from '../../solvers/sat/circuit.js';

/** Asks a SAT solver for a run of a miter that keeps the assumptions up to an alarm. */
export class AlarmSearch {
  /** No alarm can come within this many steps. */
  cleared = 0;
  private readonly unrolling: Unrolling;
  private readonly solver: CircuitSolver;
  /** Per step: true if it raises an alarm, and all steps up to it keep the assumptions. */
  private readonly alarms: Lit[] = [];
  private kept = TRUE;

  /** @param lowActions fixes L's first actions. */
  constructor(
    both: System,
    budget: Budget,
    private readonly lowActions: readonly Bits[] = [],
  ) {
    this.unrolling = new Unrolling(both, new Aig(), budget);
    this.solver = new CircuitSolver(this.unrolling.aig, budget);
  }

  /** A run of at most `depth` steps that ends with its first alarm. */
  within(depth: number, conflicts: number): Run | 'impossible' | 'unknown' {
    const { unrolling, solver, alarms } = this;
    const { aig } = unrolling;
    while (alarms.length < depth) {
      const { assumptions, lowSeen } = unrolling.extend({ low: this.lowActions.at(alarms.length) });
      this.kept = aig.and(this.kept, aig.all(assumptions));
      alarms.push(aig.and(this.kept, aig.any(lowSeen)));
    }
    const open = alarms.slice(this.cleared, depth);
    const found = solver.solve([aig.any(open)], conflicts, open);
    if (found === undefined) return 'unknown';
    if (!found) {
      this.cleared = depth;
      for (const alarm of open) solver.addClause([not(alarm)]);
      return 'impossible';
    }
    const steps = this.cleared + open.findIndex((lit) => solver.isTrue(lit)) + 1;
    const { high, low, random } = unrolling.runOf(solver.trueVariables());
    return { high: high.slice(0, steps), low: low.slice(0, steps), random: random.slice(0, steps) };
  }
}
