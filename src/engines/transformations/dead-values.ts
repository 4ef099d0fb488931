// Clears a latch while its value is dead, as a key is once it has been spent.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { Aig, FALSE, type Lit, nodeOf, not } from '../../model/circuit/aig.js';
import { reachedFrom, shownLatches } from '../../model/circuit/influence.js';
import { copyStep, litsOf, OWNERS, SOURCES } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { type Diagram, foldDiagram } from '../../model/diagram.js';
import { Space } from '../../proof/bdd-steps/space.js';
import type { Rewrite } from '../../proof/evidence/reductions.js';
import { saveLogic } from '../../proof/reductions/logic.js';
import { outputsOf } from '../../proof/reductions/net.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';

/**
 * Liveness analysis. The control c is the latches that L is shown, and all that coins reach only through those or not
 * at all. The rest is data d. A node is observable under some values of c if a path leads from it to a root, or to a
 * latch that is live after the step, through no gate that control holds shut:
 *
 *     live(x)(c) = ∃d, inputs. observable(x)(c, d, inputs)        observable(next(x)) ⊇ live(x)(next(c))
 */
class Liveness {
  private readonly functions = new Map<Lit, Bdd>();
  private readonly isData: (lit: Lit) => boolean;

  constructor(private readonly space: Space) {
    const { system } = space;
    const shown = shownLatches(system);
    this.isData = reachedFrom(
      { ...system, latches: system.latches.filter(({ lit }) => !shown.has(lit)) },
      system.random,
    );
  }

  /** The least fixpoint, for each latch. Control is always live. */
  of(roots: readonly Lit[]): Bdd[] {
    const { manager, system } = this.space;
    const data = this.space.variables('latches').filter((_, i) => this.isData(system.latches[i].lit));
    const inputs = manager.cube([...data, ...OWNERS.flatMap((owner) => this.space.variables(owner))]);
    for (let live = system.latches.map(({ lit }) => manager.constant(!this.isData(lit))); ;) {
      const observable = this.observable(roots, live);
      const wider = live.map((f, i) => observable.get(nodeOf(system.latches[i].lit))?.exists(inputs) ?? f);
      if (wider.every((f, i) => f.equals(live[i]))) return live;
      live = wider;
    }
  }

  private observable(roots: readonly Lit[], live: Bdd[]): Map<number, Bdd> {
    const { manager, system } = this.space;
    const { left, right } = system.gates;
    const found = new Map<number, Bdd>();
    const widen = (lit: Lit, where: Bdd): void => {
      if (this.isData(lit) && !where.isFalse) found.set(nodeOf(lit), found.get(nodeOf(lit))?.or(where) ?? where);
    };
    const past = (other: Lit, where: Bdd): Bdd => (this.isData(other) ? where : where.and(this.bdd(other)));
    for (const root of roots) widen(root, manager.constant(true));
    const before = new Map<number, Bdd>();
    system.latches.forEach(({ next }, i) => {
      if (this.isData(next))
        widen(
          next,
          lookUp(before, live[i].pointer, () => this.beforeStep(live[i])),
        );
    });
    for (let node = left.length - 1; node > 0; node--) {
      const where = found.get(node);
      if (!where || left[node] < 0) continue;
      manager.budget.spend(500);
      widen(left[node], past(right[node], where));
      widen(right[node], past(left[node], where));
    }
    return found;
  }

  /** That `f` will hold after the step. */
  private beforeStep(f: Bdd): Bdd {
    const { space } = this;
    const read = f.support();
    return f.compose(
      read,
      read.map((each) => this.bdd(space.system.latches[space.locateVariable(each).index].next)),
    );
  }

  private bdd(lit: Lit): Bdd {
    return lookUp(this.functions, lit, () => this.space.functions([lit])[0]);
  }
}

/** Per latch, when it can still affect L, and then when it can affect only H. The variables are latches, by position. */
function lifetimes(system: System, budget: Budget): Diagram {
  return withManager(budget, (manager) => {
    const space = new Space(manager, system, { brief: true });
    const liveness = new Liveness(space);
    const forLow = liveness.of(outputsOf({ ...system, highSeen: [] }));
    const forAny = system.highSeen.length > 0 ? liveness.of(outputsOf(system)) : forLow;
    const both = forLow.flatMap((f, i) => [f, forAny[i].andNot(f)]);
    return toDiagram(both, (variable) => space.locateVariable(variable).index);
  });
}

/**
 * Splits each latch in two: one for while it can still affect L, and one for while it can affect only H. Each is 0 at
 * other times. Undefined if no latch's liveness depends on the state.
 */
export function clearDeadValues(system: System, budget: Budget): Rewrite | undefined {
  return splitLatches(system, lifetimes(system, budget));
}

/**
 * Makes up to two latches of each, which hold its value at different times and are 0 at all others. The diagram's roots
 * say when, two for each latch, and its variables are latches by position. Undefined if no root depends on the state.
 */
export function splitLatches(system: System, diagram: Diagram): Rewrite | undefined {
  if (diagram.nodes.length === 0) return undefined;
  const kept = [...diagram.roots.keys()].filter((i) => diagram.roots[i] !== FALSE);
  const cleared = (aig: Aig, state: readonly Lit[]): Lit[] => {
    const times = foldDiagram(diagram, FALSE, not, (latch, then, otherwise) => aig.ite(state[latch], then, otherwise));
    return kept.map((i) => aig.and(state[i >> 1], times[i]));
  };

  const before = new Aig();
  const old = SOURCES.flatMap((source) => litsOf(system[source])).map(() => before.variable());
  const definitions = cleared(before, old);

  const after = new Aig();
  const [state, high, low, random] = [kept, system.high, system.low, system.random].map((bits) =>
    bits.map(() => after.variable()),
  );
  const latches = system.latches.map(() => FALSE);
  kept.forEach((i, position) => (latches[i >> 1] = after.or(latches[i >> 1], state[position])));
  const { next, lowSeen, highSeen, constraints, assumptions } = copyStep(system, after, { latches, high, low, random });
  const roots = [...cleared(after, next), ...lowSeen, ...highSeen, ...constraints, ...assumptions];
  return {
    kind: 'rewrite',
    coins: [],
    before: saveLogic(before, old, definitions),
    after: saveLogic(after, [...state, ...high, ...low, ...random], roots),
  };
}
