import type { Budget } from '../../base/budget.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { Variable } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { type Manager, withManager } from '../../solvers/bdd/manager.js';
import { count } from '../../solvers/bdd/sets.js';
import type { Share } from '../../solvers/counting.js';
import type { ViewPattern } from '../bias.js';
import type { Plan } from '../leak.js';
import { NEXT_S, S, Space } from './space.js';

/** Up to this many steps, unrolling is always the better way. */
const SHALLOW = 8;
/** The first turn of each way. Sets get more time for each step of the plan, as they gain on unrolling with depth. */
const [FIRST_TURN_MS, STEP_MS] = [100, 10];

/**
 * Follows fixed actions with the set of states in which L has seen what a pattern says:
 *
 *     states'(s') = ∃s, r, o. states(s) ∧ pattern(o) ∧ step(s, h, l, r, o, s')
 *
 * A step costs the same however long the run is. With `counted`, each step's r is kept in variables of its own.
 */
export class Follower {
  private readonly space: Space;
  private readonly step: Conjunction;

  constructor(
    private readonly manager: Manager,
    system: System,
    private readonly counted = false,
  ) {
    const space = (this.space = new Space(manager, system, { brief: true, stacked: counted }));
    this.step = new Conjunction(manager, space.step({}, NEXT_S, ['lowSeen']), counted ? [] : space.variables('random'));
  }

  /** How many steps of the pattern are possible; and, if counted, how likely all of it is. */
  follow(low: readonly Bits[], high: readonly Bits[], pattern: ViewPattern): { steps: number; share: Share } {
    const { manager, space } = this;
    const [state, next] = [S, NEXT_S].map((copy) => space.variables('latches', copy));
    const [seen, coins] = [space.variables('lowSeen'), this.counted ? space.variables('random') : []];
    const gone: Variable[] = [...state, ...seen];
    return manager.scope(() => {
      const states = space.initial(S);
      for (const [i, bits] of pattern.entries()) {
        manager.budget.spend(100 * gone.length);
        states.update(() => {
          const fixed = [...seen.keys()].filter((bit) => bits[bit] !== '-');
          const shown = manager.cube(
            fixed.map((bit) => seen[bit]),
            (j) => bits[fixed[j]] === '1',
          );
          const letter = manager.all([space.is('high', 0, high[i]), space.is('low', 0, low[i]), shown]);
          const kept = this.counted ? space.variables('random', i + 1) : [];
          return this.step.product(states, gone, letter).rename([...next, ...coins], [...state, ...kept]);
        });
        if (states.isFalse) return { steps: i, share: { count: 0n, coins: 0 } };
      }
      const width = coins.length * pattern.length;
      return {
        steps: pattern.length,
        share: { count: count(states.exists(manager.cube(state)), width), coins: width },
      };
    });
  }
}

/**
 * Answers a question about a long, fixed plan by sets of states or by unrolling, whichever is done first. Deep control
 * logic needs the one, and wide arithmetic the other.
 */
export function bySetsOrUnrolling<T>(
  { system, plan, counted }: { system: System; plan: Plan; counted: boolean },
  budget: Budget,
  bySets: (follower: Follower, actions: Bits[]) => T,
  byUnrolling: (budget: Budget) => T,
): T {
  if (plan.kind !== 'sequence' || plan.actions.length <= SHALLOW || system.random.length === 0)
    return byUnrolling(budget);
  for (let scale = 1; ; scale *= 3) {
    const done =
      budget.within(scale * FIRST_TURN_MS, byUnrolling) ??
      budget.within(scale * (FIRST_TURN_MS + STEP_MS * plan.actions.length), (turn) =>
        withManager(turn, (manager) => bySets(new Follower(manager, system, counted), plan.actions)),
      );
    if (done) return done.result;
  }
}
