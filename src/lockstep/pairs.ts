import type { Budget } from '../base/budget.js';
import { withManager } from '../bdd/manager.js';
import { bddProver } from '../encoding/local.js';
import { twinSpace } from '../encoding/pairs.js';
import { Reachability } from '../encoding/reachability.js';
import type { SystemAnswer } from '../evidence/proof.js';
import { litsOf } from '../model/step.js';
import type { System } from '../model/system.js';
import { twin } from '../model/twin.js';
import { provedAgreements } from './agreements.js';
import { leakOfTwin } from './runs.js';

/** Explores the reachable pairs of states of two copies, with the latches that provably agree merged first. */
export function explorePairs(system: System, budget: Budget): SystemAnswer | undefined {
  const agreements = provedAgreements(system, budget, bddProver);
  if (!agreements) return undefined;
  const both = twin(system, agreements).system;
  return withManager(budget, (manager) => {
    const space = twinSpace(manager, system, both);
    const reachability = new Reachability(space);
    const mismatches = space.functions(litsOf(both.lowSeen));
    reachability.explore((layer, distance) => {
      budget.clear(distance);
      return mismatches.some((mismatch) => mismatch.intersects(layer));
    });
    const mismatch = mismatches.find((each) => each.intersects(reachability.reached));
    if (mismatch) return { verdict: 'violated', leak: leakOfTwin(system, reachability.runThrough(mismatch)) };
    return {
      verdict: 'holds',
      evidence: { kind: 'lockstep', agreements, invariant: space.save([reachability.reached]) },
    };
  });
}
