import type { Budget } from '../../base/budget.js';
import { Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import { miter } from '../../model/circuit/miter.js';
import type { Run } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { CircuitSolver } from '../../solvers/sat/circuit.js';
import { leakOfMiter } from './runs.js';

const FIRST_CONFLICTS = 300;
/** A depth that is hard to rule out may be passed by this many doublings. */
const LOOKAHEAD = 2;

/**
 * Bounded model checking on two copies. Ruling a depth out costs far more than finding a leak beyond it, so each
 * question is for a leak within some depth, which doubles. A leak is handed in at once, and shortened afterwards.
 */
export function bmc(system: System, budget: Budget): SystemAnswer {
  const search = new Search(miter(system), budget);
  let run = search.anyAlarm();
  for (let stride = 1; ;) {
    const answer: SystemAnswer = { verdict: 'violated', leak: leakOfMiter(system, run) };
    if (run.low.length === search.cleared + 1) return answer;
    if (stride > 0) budget.offer(answer);
    const shorter = search.alarmWithin(Math.max(search.cleared + 1, run.low.length - Math.max(stride, 1)), Infinity);
    if (typeof shorter === 'object') [run, stride] = [shorter, Math.max(2 * stride, 1)];
    else stride = 0;
  }
}

class Search {
  /** No alarm can come within this many steps. */
  cleared = 0;
  private readonly unrolling: Unrolling;
  private readonly solver: CircuitSolver;
  /** Per step: true if it raises an alarm, and all steps up to it keep the assumptions. */
  private readonly alarms: Lit[] = [];
  private kept = TRUE;

  constructor(
    both: System,
    private readonly budget: Budget,
  ) {
    this.unrolling = new Unrolling(both, new Aig(), budget);
    this.solver = new CircuitSolver(this.unrolling.aig, budget);
  }

  anyAlarm(): Run {
    for (let conflicts = FIRST_CONFLICTS; ; conflicts *= 2) {
      for (let depth = Math.max(1, 2 * this.cleared), passed = 0; passed <= LOOKAHEAD; depth *= 2) {
        const found = this.alarmWithin(depth, conflicts);
        if (typeof found === 'object') return found;
        passed = found === 'unknown' ? passed + 1 : 0;
      }
    }
  }

  /** A run that ends with its first alarm. */
  alarmWithin(depth: number, conflicts: number): Run | 'impossible' | 'unknown' {
    const { unrolling, solver, alarms } = this;
    const { aig } = unrolling;
    while (alarms.length < depth) {
      const { assumptions, lowSeen } = unrolling.extend();
      this.kept = aig.and(this.kept, aig.all(assumptions));
      alarms.push(aig.and(this.kept, aig.any(lowSeen)));
    }
    const open = alarms.slice(this.cleared, depth);
    const found = solver.solve([aig.any(open)], conflicts, open);
    if (found === undefined) return 'unknown';
    if (!found) {
      this.budget.clear((this.cleared = depth));
      return 'impossible';
    }
    const steps = this.cleared + open.findIndex((lit) => solver.isTrue(lit)) + 1;
    const { high, low, random } = unrolling.runOf(solver.trueVariables());
    return { high: high.slice(0, steps), low: low.slice(0, steps), random: random.slice(0, steps) };
  }
}
