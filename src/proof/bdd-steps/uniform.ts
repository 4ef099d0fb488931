// The step of a proof that what is hidden stays uniformly unknown.
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { Weights } from '../../solvers/bdd/weights.js';
import { NEXT_S, S, type Space } from './space.js';

/** Latches by position: those that both agents may as well see, and those that only H may. The rest are hidden. */
export interface Roles {
  shared: number[];
  known: number[];
}

/**
 * A state is (p, x, u): shared, known and hidden. The claim is that whatever the agents have seen, and even if they are
 * shown p and x, the hidden part may be any u with states(p, x, u). With o for L's observation and z for H's, let
 *
 *     after(p, x, h, l, o, z, p', x', u') = ∃u, r. states(p, x, u) ∧ step
 *
 * The claim is kept if `after` has all the u' of states(p', x', u') or none. L then learns nothing if ∃z, x', u'. after
 * depends on neither x nor h. With counting in place of ∃, "any" becomes "each as likely", and this proves PNI.
 */
export class UniformStep {
  private readonly after: Bdd;
  private readonly parts: Bdd[];

  /** @param space must be of a system with no assumptions. */
  constructor(
    private readonly space: Space,
    private readonly states: Bdd,
    private readonly roles: Roles,
  ) {
    this.parts = space.step({}, NEXT_S, ['lowSeen', 'highSeen']);
    this.after = new Conjunction(space.manager, this.parts, space.variables('random')).product(states, this.hidden(S));
  }

  /** The hidden latches whose next value follows from all that is not hidden. */
  revealed(): number[] {
    const { space } = this;
    const isRevealed = (variable: Variable): boolean =>
      space.manager.scope(() => {
        const [set, clear] = this.valuesOf(variable);
        return !set.intersects(clear);
      });
    return this.hidden(NEXT_S)
      .filter(isRevealed)
      .map((variable) => space.locateVariable(variable).index);
  }

  /** Per hidden latch that is ever so: the next values of some `control` latches with which its own follows like that. */
  revealedWhile(control: readonly number[]): Map<number, Bdd> {
    const { space, after } = this;
    const kept = new Set(control.map((i) => space.variables('latches', NEXT_S)[i]));
    const rest = space.manager.cube(after.support().filter((variable) => !kept.has(variable)));
    const times = this.hidden(NEXT_S).map((variable): [number, Bdd] =>
      space.manager.scope(() => {
        const [set, clear] = this.valuesOf(variable);
        return [space.locateVariable(variable).index, set.exists(rest).andNot(set.andExists(clear, rest))];
      }),
    );
    return new Map(times.filter(([, when]) => !when.isFalse));
  }

  /** Which condition fails, if any. */
  fault(counted: boolean): 'start' | 'hidden' | 'view' | undefined {
    const { space, states, after } = this;
    const { manager } = space;
    const [u, nextU, x] = [this.hidden(S), this.hidden(NEXT_S), this.known(S)];
    const unseen = [...space.variables('highSeen'), ...this.known(NEXT_S), ...nextU];
    const secret = [...x, ...space.variables('high')];
    const without = (f: Bdd, variables: readonly Variable[]): Bdd => f.exists(manager.cube(variables));
    const nextStates = states.rename(space.variables('latches', S), space.variables('latches', NEXT_S));
    const [occurring, views] = [without(states, u), without(after, unseen)];

    if (!without(space.initial(S), u).and(states).equals(space.initial(S))) return 'start';
    if (!without(after, nextU).and(nextStates).equals(after)) return 'hidden';
    if (!without(views, secret).and(occurring).implies(views)) return 'view';
    if (!counted) return undefined;

    // This fixes the variable order, as sifting for the sake of one large conjunction costs more than it saves.
    const weights = new Weights(manager);
    const steps = manager.all([states, ...this.parts]);
    const chances = weights.mean(weights.of(steps), [...u, ...space.variables('random')]);
    if (!weights.ignores(chances, nextU, nextStates)) return 'hidden';
    const sizes = weights.mean(weights.of(states), u);
    return weights.ignores(sizes, x, occurring) && weights.ignores(weights.mean(chances, unseen), secret, occurring)
      ? undefined
      : 'view';
  }

  /** All that is not hidden, in the steps that can set a hidden latch and in those that can clear it. */
  private valuesOf(variable: Variable): Bdd[] {
    const { manager } = this.space;
    const [value, hidden] = [manager.variable(variable), manager.cube(this.hidden(NEXT_S))];
    return [value, value.not()].map((each) => this.after.andExists(each, hidden));
  }

  private known(copy: number): Variable[] {
    return this.roles.known.map((i) => this.space.variables('latches', copy)[i]);
  }

  private hidden(copy: number): Variable[] {
    const open = new Set([...this.roles.shared, ...this.roles.known]);
    return this.space.variables('latches', copy).filter((_, i) => !open.has(i));
  }
}
