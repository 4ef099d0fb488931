import { lookUp, range } from '../../base/lists.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import { litsOf, OWNERS, SOURCES } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { orderOfSystem } from '../../solvers/bdd/order.js';
import { S, Space, T } from './space.js';

/** The step of an unwinding, on relations between states s and t of a blind system. Copy T of each input is t's. */
export class Matching {
  /** Both copies can take their steps' random inputs, and L sees the same. */
  private readonly allowed: [Bdd, Bdd];
  private readonly sameView: Bdd;
  /** Both steps keep the assumptions. If s's does not, it need not be matched; if t's does not, it matches anything. */
  private readonly kept: Bdd;
  private readonly next = new Map<number, Bdd>();

  constructor(private readonly space: Space) {
    const { manager, system } = space;
    const [first, second] = [S, T].map((copy) =>
      space.functions([...litsOf(system.lowSeen), ...system.constraints], this.copies(copy)),
    );
    this.kept = manager.all([S, T].flatMap((copy) => space.functions(system.assumptions, this.copies(copy))));
    const observed = system.lowSeen.length;
    this.sameView = manager.all(range(observed).map((i) => first[i].iff(second[i])));
    this.allowed = [manager.all(first.slice(observed)), manager.all(second.slice(observed))];
  }

  /** The relation with s and t exchanged. */
  converse(relation: Bdd): Bdd {
    const [s, t] = [this.space.variables('latches', S), this.space.variables('latches', T)];
    return relation.rename([...s, ...t], [...t, ...s]);
  }

  /**
   * The steps of s, and actions h' of H in t, for which t has no step with the same view into a related state:
   *
   *     states(s, t) ∧ kept ∧ allowed(s, h, l, r) ∧ ¬∃r'. allowed(t, h', l, r') ∧ sameView ∧ relation(next(s), next(t))
   */
  unmatchedSteps(relation: Bdd, states: Bdd): Bdd {
    const { space, allowed } = this;
    return space.manager.scope(() => {
      const variables = relation.support();
      const afterwards = relation.compose(
        variables,
        this.nextFunctions(variables).map((f) => f.simplify(states)),
      );
      const answers = allowed[1].and(this.sameView).simplify(states);
      return allowed[0]
        .and(states.and(this.kept))
        .andNot(answers.andExists(afterwards, space.manager.cube(space.variables('random', T))));
    });
  }

  /** The pairs of the relation in which t cannot match some step of s. */
  unmatched(relation: Bdd): Bdd {
    const { space } = this;
    const inputs = [...OWNERS.flatMap((owner) => space.variables(owner)), ...space.variables('high', T)];
    return space.manager.scope(() => this.unmatchedSteps(relation, relation).exists(space.manager.cube(inputs)));
  }

  private copies(copy: number): Record<'latches' | 'high' | 'random', number> {
    return { latches: copy, high: copy, random: copy };
  }

  /** Next-state functions are built only once a relation reads their latches. */
  private nextFunctions(variables: readonly number[]): Bdd[] {
    const { space, next } = this;
    for (const copy of [S, T]) {
      const missing = variables.filter(
        (variable) => !next.has(variable) && space.locateVariable(variable).copy === copy,
      );
      const lits = missing.map((variable) => space.system.latches[space.locateVariable(variable).index].next);
      space.functions(lits, this.copies(copy)).forEach((f, i) => next.set(missing[i], space.manager.keep(f)));
    }
    return variables.map((variable) => next.get(variable) as Bdd);
  }
}

/** A space for the miter of `system`, in which each bit of the second copy follows the first copy's. */
export function miterSpace(manager: Manager, system: System, twin: System): Space {
  const keysOf = (of: System): string[] =>
    [...SOURCES, 'lowSeen' as const].flatMap((part) => of[part].map(({ name }) => `${part} ${name}`));
  const keys = keysOf(system);
  const bitsByKey = new Map<string, number[]>(orderOfSystem(system).map((bit) => [keys[bit], []]));
  keysOf(twin).forEach((key, bit) => lookUp(bitsByKey, key, () => []).push(bit));
  return new Space(manager, twin, { order: [...bitsByKey.values()].flat() });
}
