import type { Budget } from '../base/budget.js';
import type { Bdd } from '../bdd/bdd.js';
import { withManager } from '../bdd/manager.js';
import { Matching } from '../encoding/pairs.js';
import { S, Space, T } from '../encoding/space.js';
import type { SystemAnswer, SystemEvidence } from '../evidence/proof.js';
import { leakOfPair } from '../lockstep/runs.js';
import { Simulator } from '../model/aig.js';
import type { Leak, Split } from '../model/leak.js';
import { emptyRun, initialState, simulateStep } from '../model/step.js';
import type { Bits, System } from '../model/system.js';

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
function refineRelation(system: System, budget: Budget, explain: (game: Game) => SystemAnswer): SystemAnswer {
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
    return explain(new Game(space, matching, rounds));
  });
}

/** Follows unmatched steps from the initial state, which the last round no longer relates to itself. */
class Game {
  private readonly simulator: Simulator;

  constructor(
    private readonly space: Space,
    private readonly matching: Matching,
    private readonly rounds: readonly Bdd[],
  ) {
    this.simulator = new Simulator(space.system.gates);
  }

  evidence(): SystemEvidence {
    return { kind: 'rounds', rounds: this.space.save(this.rounds.slice(1)) };
  }

  /** While the unmatched step leads to a state that is not related to itself, the fault lies further on. */
  findSplit(): Split {
    const path = emptyRun();
    let state = initialState(this.space.system);
    for (let round = this.rounds.length - 2; ; round--) {
      const { high, other, low, random } = this.unmatchedStep(state, state, round);
      state = simulateStep(this.space.system, this.simulator, { latches: state, high, low, random });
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
    let [s, t] = [initialState(system), initialState(system)];
    for (let round = this.rounds.length - 2; round >= 0; round--) {
      const { high, other, low, random } = this.unmatchedStep(s, t, round);
      s = simulateStep(system, this.simulator, { latches: s, high, low, random });
      t = simulateStep(system, this.simulator, { latches: t, high: other, low, random });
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
