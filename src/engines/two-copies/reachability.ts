import type { Budget } from '../../base/budget.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { miterSpace } from '../../proof/bdd-steps/unwinding.js';
import { Reachability } from '../../proof/bdd-steps/reachability.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { mergeCopies, miter } from '../../model/circuit/miter.js';
import type { Context } from '../search.js';
import { leakOfMiter } from './runs.js';

/** Explores the reachable pairs of states of two copies, with the latches that provably agree merged first. */
export function explorePairs(system: System, budget: Budget, { correspondences }: Context): SystemAnswer {
  const agreements = correspondences.proved;
  const both = mergeCopies(miter(system), agreements).system;
  return withManager(budget, (manager) => {
    const space = miterSpace(manager, system, both);
    const reachability = new Reachability(space);
    const mismatches = space.functions(litsOf(both.lowSeen));
    reachability.explore((layer, distance) => {
      budget.clear(distance);
      return mismatches.some((mismatch) => mismatch.intersects(layer));
    });
    const mismatch = mismatches.find((each) => each.intersects(reachability.reached));
    if (mismatch) return { verdict: 'violated', leak: leakOfMiter(system, reachability.runThrough(mismatch)) };
    return {
      verdict: 'holds',
      evidence: { kind: 'lockstep', agreements, invariant: space.save([reachability.reached]) },
    };
  });
}
