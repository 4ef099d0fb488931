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
    const { space, after } = this;
    const hidden = this.hidden(NEXT_S);
    const isRevealed = (variable: Variable): boolean =>
      space.manager.scope(() => {
        const [value, cube] = [space.manager.variable(variable), space.manager.cube(hidden)];
        return !after.andExists(value, cube).intersects(after.andExists(value.not(), cube));
      });
    return hidden.filter(isRevealed).map((variable) => space.locateVariable(variable).index);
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

  private known(copy: number): Variable[] {
    return this.roles.known.map((i) => this.space.variables('latches', copy)[i]);
  }

  private hidden(copy: number): Variable[] {
    const open = new Set([...this.roles.shared, ...this.roles.known]);
    return this.space.variables('latches', copy).filter((_, i) => !open.has(i));
  }
}
