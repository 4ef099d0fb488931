import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { NEXT_S, NEXT_T, S, type Space, T } from './space.js';

/** Copies from this one on are parameters. The odd ones are kept free, to compare one family with another. */
export const FIRST_PARAMETER = 4;

/** Pairs of a real state s and a knowledge set of states t, one for each value of some parameters. */
export interface Family {
  /** Over the parameters and s: the pairs that are in the family. */
  real: Bdd;
  /** Over the parameters, s and t: the knowledge set of each. */
  known: Bdd;
}

/** The step of NDI on families, in a blind system. The real run takes H's action from copy S, the set from copy T. */
export class FamilySteps {
  readonly realParts: Bdd[];
  private readonly real: Conjunction;
  private readonly known: Conjunction;
  private readonly kept: [real: Bdd, compared: Bdd];

  constructor(readonly space: Space) {
    const { manager } = space;
    const random = space.variables('random');
    const keeps = (copy: number): Bdd =>
      manager.all(space.functions(space.system.assumptions, { latches: copy, high: copy }));
    this.kept = [keeps(S), keeps(T)];
    this.realParts = [...space.step({}, NEXT_S, ['lowSeen']), this.kept[0]];
    this.real = new Conjunction(manager, this.realParts, [...space.variables('high'), ...random]);
    this.known = new Conjunction(manager, space.step({ latches: T, high: T }, NEXT_T, ['lowSeen']), random);
  }

  initial(): Family {
    return { real: this.space.initial(S), known: this.space.initial(T) };
  }

  /** The pairs of a family, each with the next actions under which H's plan keeps the assumptions. */
  unexcused({ real, known }: Family): Bdd {
    const { manager } = this.space;
    return this.kept[1].isTrue
      ? real
      : real.and(known.andExists(this.kept[1], manager.cube(this.space.variables('latches', T))));
  }

  /**
   * The family one step on. The old s, the compared action h, and L's action l and observation o join the parameters p:
   *
   *     real'(p, s')  = unexcused(p, s, h, l) ∧ ∃ any action of H. step(s, l, o, s')
   *     known'(p, t') = ∃t. known(p, s, t) ∧ step(t, h, l, o, t')
   */
  after(family: Family): Family {
    const [real, known] = [this.unexcused(family), family.known];
    const { space } = this;
    const knownAfter = this.known.product(known, space.variables('latches', T));
    // A parameter that the knowledge set does not depend on only repeats pairs.
    const needed = new Set(knownAfter.support());
    const parameters = new Set([
      ...real.support(),
      ...(['latches', 'low', 'lowSeen'] as const).flatMap((part) => space.variables(part)),
    ]);
    return {
      real: this.real.product(
        real,
        [...parameters].filter((variable) => !needed.has(variable)),
      ),
      known: knownAfter,
    };
  }

  /** The pairs whose knowledge set is empty: real'(p, s') ∧ ¬∃t'. known'(p, t'). */
  emptied({ real, known }: Family): Bdd {
    const { manager } = this.space;
    return manager.scope(() => real.andNot(known.exists(manager.cube(this.space.variables('latches', NEXT_T)))));
  }

  parametersOf(f: Bdd): Variable[] {
    return f.support().filter((variable) => this.space.locateVariable(variable).copy >= FIRST_PARAMETER);
  }

  /**
   * Whether every pair of `next`, a result of `after`, has a pair with the same state and no larger set in `families`:
   *
   *     ∀p, s. next.real(p, s) → ∃family, q. real(q, s) ∧ ∀t. known(q, s, t) → next.known(p, s, t)
   *
   * `open` holds the (p, s) that no family has covered yet, and `larger` the (q, p, s) for which the ∀t fails.
   */
  covers(families: Iterable<Family>, next: Family): boolean {
    const { space } = this;
    const { manager } = space;
    const [s, t, nextS, nextT] = [S, T, NEXT_S, NEXT_T].map((copy) => space.variables('latches', copy));
    return manager.scope(() => {
      const open = next.real.copy();
      for (const family of families) {
        if (open.isFalse) break;
        open.update(() => {
          const parameters = [...new Set([...this.parametersOf(family.real), ...this.parametersOf(family.known)])];
          const spares = parameters.map((variable) => {
            const { part, index, copy } = space.locateVariable(variable);
            return space.variables(part, copy + 1)[index];
          });
          const moved = (f: Bdd): Bdd => f.rename([...parameters, ...s, ...t], [...spares, ...nextS, ...nextT]);
          const real = moved(family.real);
          if (!real.intersects(open)) return open;
          const larger = moved(family.known)
            .simplify(real)
            .andExists(next.known.not().simplify(open), manager.cube(nextT));
          return open.andNot(real.andExists(larger.not(), manager.cube(spares)));
        });
      }
      return open.isFalse;
    });
  }
}
