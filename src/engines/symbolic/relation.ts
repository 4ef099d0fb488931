import type { Budget } from '../../base/budget.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Matching } from '../../proof/bdd-steps/unwinding.js';
import { S, Space, T } from '../../proof/bdd-steps/space.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import type { Split } from '../../proof/leak.js';
import { emptyRun, initialState, OWNERS } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';

/**
 * Decides RES on a blind system, as a greatest fixpoint. It starts with all pairs of states, and drops those that cannot
 * match each other's steps. What is left is the largest unwinding.
 */
export function decideByRelation(system: System, budget: Budget): SystemAnswer {
  return withManager(budget, (manager) => {
    const space = new Space(manager, system);
    const matching = new Matching(space);
    const start = space.initial(S).and(space.initial(T));
    const rounds = [manager.constant(true)];
    for (let relation = rounds[0]; start.implies(relation); rounds.push(relation)) {
      budget.clear(rounds.length - 1);
      const before = relation;
      relation = manager.scope(() => {
        const unmatched = matching.unmatched(before);
        return before.andNot(unmatched.or(matching.converse(unmatched)));
      });
      if (relation.equals(before))
        return { verdict: 'holds', evidence: { kind: 'relation', relation: space.save([relation]) } };
    }
    const evidence = { kind: 'rounds', rounds: space.save(rounds.slice(1)) } as const;
    return { verdict: 'violated', evidence, split: findSplit(space, matching, rounds) };
  });
}

/**
 * Finds where H's action matters, once the last round no longer relates the initial state to itself. It follows
 * unmatched steps from there. While such a step leads to a state that was dropped in an earlier round, the cause lies
 * further on.
 */
function findSplit(space: Space, matching: Matching, rounds: readonly Bdd[]): Split {
  const [path, simulator] = [emptyRun(), new SequentialSimulator(space.system)];
  const withItself = (state: Bits): Bdd => space.is('latches', S, state).and(space.is('latches', T, state));
  let state = initialState(space.system);
  for (let round = rounds.length - 2; ; round--) {
    const example = space.manager.scope(() => matching.unmatchedSteps(rounds[round], withItself(state)).example());
    const [high, low, random] = OWNERS.map((owner) => space.read(example, owner));
    state = simulator.step({ high, low, random });
    if (withItself(state).implies(rounds[round]))
      return { path, lowAction: low, highActions: [high, space.read(example, 'high', T)] };
    path.high.push(high);
    path.low.push(low);
    path.random.push(random);
  }
}
