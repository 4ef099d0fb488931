import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { emptyRun, OWNERS, type Run } from '../../model/circuit/step.js';
import type { Bits } from '../../model/circuit/system.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { NEXT_S, S, type Space } from './space.js';

/** A system's reachable states, breadth first. Its BDDs belong to the scope that made it. */
export class Reachability {
  /** The states at each distance from the initial one. */
  readonly layers: Bdd[];
  readonly reached: Bdd;
  readonly inputs: Variable[];
  private readonly parts: Bdd[];
  private readonly step: Conjunction;

  /** @param free are latches, by position, that may take any value in any step. */
  constructor(
    readonly space: Space,
    free: readonly number[] = [],
  ) {
    const isFree = new Set(free);
    this.inputs = OWNERS.flatMap((owner) => space.variables(owner));
    this.parts = space.step({}, NEXT_S).filter((_, i) => !isFree.has(i));
    this.step = new Conjunction(space.manager, this.parts, this.inputs);
    this.reached = space.initial(S).exists(space.manager.cube(free.map((i) => space.variables('latches', S)[i])));
    this.layers = [this.reached.copy()];
  }

  successors(states: Bdd): Bdd {
    const [now, next] = [this.space.variables('latches', S), this.space.variables('latches', NEXT_S)];
    return this.space.manager.scope(() => this.step.product(states, now).rename(next, now));
  }

  /** Adds layers until `stopAt` accepts one, and then returns true; or until no state is new. */
  explore(stopAt: (layer: Bdd, distance: number) => boolean = () => false): boolean {
    const { manager } = this.space;
    for (let layer = this.layers[0]; !stopAt(layer, this.layers.length - 1); this.layers.push(layer)) {
      manager.budget.reach(this.layers.length);
      const frontier = layer;
      layer = manager.scope(() => this.successors(frontier).andNot(this.reached));
      if (layer.isFalse) return false;
      this.reached.update((reached) => reached.or(layer));
    }
    return true;
  }

  /** A shortest run whose last step has its state and inputs in `goal`, which must meet a layer. */
  runThrough(goal: Bdd): Run {
    const { space, layers } = this;
    const { manager } = space;
    const run = emptyRun();
    const record = (steps: Bdd): Bits => {
      const example = steps.example();
      for (const owner of OWNERS) run[owner].push(space.read(example, owner));
      return space.read(example, 'latches', S);
    };
    const last = layers.findIndex((layer) => layer.intersects(goal));
    let state = manager.scope(() => record(goal.and(layers[last])));
    for (const layer of layers.slice(0, last).reverse()) {
      manager.budget.poll();
      // Choosing the state before the inputs keeps both choices small.
      state = manager.scope(() => {
        const target = space.is('latches', NEXT_S, state);
        const sources = this.step.product(layer.and(target), space.variables('latches', NEXT_S));
        const source = space.is('latches', S, space.read(sources.example(), 'latches', S));
        const ends = source.and(target);
        return record(manager.all([source, ...this.parts.map((part) => part.given(ends))]));
      });
    }
    for (const owner of OWNERS) run[owner].reverse();
    return run;
  }
}
