import type { Budget } from '../../base/budget.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Matching } from '../../proof/bdd-steps/unwinding.js';
import { S, Space, T } from '../../proof/bdd-steps/space.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { SystemEvidence } from '../../proof/evidence/systems.js';
import { leakOfPair } from '../two-copies/runs.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import type { Leak, Split } from '../../proof/leak.js';
import { emptyRun, initialState } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';

/** Decides RES on a blind system. */
export function decideByRelation(system: System, budget: Budget): SystemAnswer {
  return refineRelation(system, budget, (game) => ({
    verdict: 'violated',
    evidence: game.evidence(),
    split: game.findSplit(),
  }));
}

/** The same for a deterministic system, where a violation can be given as two runs that L tells apart. */
export function leakByRelation(system: System, budget: Budget): SystemAnswer {
  return refineRelation(system, budget, (game) => ({ verdict: 'violated', leak: game.playOut() }));
}

/** Starts with all pairs of states, and drops those that cannot match each other's steps. */
function refineRelation(system: System, budget: Budget, explain: (game: Refutation) => SystemAnswer): SystemAnswer {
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
    return explain(new Refutation(space, matching, rounds));
  });
}

/** Follows unmatched steps from the initial state, which the last round no longer relates to itself. */
class Refutation {
  constructor(
    private readonly space: Space,
    private readonly matching: Matching,
    private readonly rounds: readonly Bdd[],
  ) {}

  evidence(): SystemEvidence {
    return { kind: 'rounds', rounds: this.space.save(this.rounds.slice(1)) };
  }

  /** While the unmatched step leads to a state that is not related to itself, the fault lies further on. */
  findSplit(): Split {
    const [path, simulator] = [emptyRun(), new SequentialSimulator(this.space.system)];
    let state = initialState(this.space.system);
    for (let round = this.rounds.length - 2; ; round--) {
      const { high, other, low, random } = this.unmatchedStep(state, state, round);
      state = simulator.step({ high, low, random });
      if (this.pair(state, state).implies(this.rounds[round]))
        return { path, lowAction: low, highActions: [high, other] };
      path.high.push(high);
      path.low.push(low);
      path.random.push(random);
    }
  }

  playOut(): Leak {
    const { system } = this.space;
    const [run, otherHigh] = [emptyRun(), [] as Bits[]];
    const [first, second] = [0, 1].map(() => new SequentialSimulator(system));
    let [s, t] = [initialState(system), initialState(system)];
    for (let round = this.rounds.length - 2; round >= 0; round--) {
      const { high, other, low, random } = this.unmatchedStep(s, t, round);
      s = first.step({ high, low, random });
      t = second.step({ high: other, low, random });
      run.high.push(high);
      run.low.push(low);
      run.random.push(random);
      otherHigh.push(other);
    }
    return leakOfPair(system, run, otherHigh);
  }

  private pair(s: Bits, t: Bits): Bdd {
    return this.space.manager.scope(() => this.space.is('latches', S, s).and(this.space.is('latches', T, t)));
  }

  private unmatchedStep(s: Bits, t: Bits, round: number): Record<'high' | 'other' | 'low' | 'random', Bits> {
    const { space } = this;
    const example = space.manager.scope(() =>
      this.matching.unmatchedSteps(this.rounds[round], this.pair(s, t)).example(),
    );
    return {
      high: space.read(example, 'high'),
      other: space.read(example, 'high', T),
      low: space.read(example, 'low'),
      random: space.read(example, 'random'),
    };
  }
}
