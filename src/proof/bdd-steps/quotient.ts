import { LimitReached } from '../../base/budget.js';
import { lookUp, Numbering } from '../../base/lists.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import { forEachAssignment, spell } from '../../solvers/bdd/sets.js';
import { bitsOf } from '../../model/circuit/step.js';
import type { Table } from '../../model/table/table.js';
import { TableBuilder } from '../../model/table/builder.js';
import { type Transitions, stepsInto } from './transitions.js';

/** A quotient with more kinds of action or observation than this is no help. */
const MAX_LETTERS = 4096;
const TOO_MANY = `an agent has more than ${MAX_LETTERS} kinds of action or observation`;

/** One value of `variables` from each class of those in `values` that `f` does not tell apart. */
function representatives(manager: Manager, f: Bdd, variables: readonly Variable[], values: Bdd): Bdd {
  return manager.scope(() => {
    const own = new Set(variables);
    const others = manager.cube(f.support().filter((variable) => !own.has(variable)));
    const [open, chosen] = [values.copy(), manager.constant(false)];
    for (let count = 0; !open.isFalse; count++) {
      if (count === MAX_LETTERS) throw new LimitReached('capacity', TOO_MANY);
      const example = open.example();
      const value = manager.cube(variables, (i) => example.has(variables[i]));
      chosen.update(() => chosen.or(value));
      open.update(() => open.andExists(f.xor(f.given(value)), others));
    }
    return chosen;
  });
}

/**
 * The table of a system's classes, with one action or L observation standing for all that behave alike. Undefined
 * unless `blocks`, a relation between states and class numbers, is a bisimulation with it.
 */
export function tabulate(steps: Transitions, blocks: Bdd): Table | undefined {
  const { manager, state, high, low, highSeen, lowSeen, block } = steps;
  return manager.scope(() => {
    const source = manager.addVariables(block.length);
    // Closed: no step leaves the states that have a class. Stable: edges(b, step) = ∃s. blocks(s, b) ∧ signature(s, step),
    // and every state of class b has each of those edges.
    const placed = blocks.exists(manager.cube(block));
    if (stepsInto(steps, placed.not()).intersects(placed)) return undefined;
    const [signatures, sources] = [stepsInto(steps, blocks), blocks.rename(block, source)];
    const edges = sources.andExists(signatures, manager.cube(state));
    if (!sources.and(edges).implies(signatures)) return undefined;

    const occurring = (variables: Variable[]): Bdd =>
      edges.exists(manager.cube(edges.support().filter((v) => !variables.includes(v))));
    const letters = [
      representatives(manager, edges, high, manager.constant(true)),
      representatives(manager, edges, low, manager.constant(true)),
      representatives(manager, edges, lowSeen, occurring(lowSeen)),
    ];
    const [highs, lows, lowsSeen, highsSeen] = [high, low, lowSeen, highSeen].map(() => new Numbering<string>());
    const cells = new Map<string, number[][]>();
    let count = 1;
    forEachAssignment(
      manager.all([edges, ...letters]),
      [source, high, low, highSeen, lowSeen, block].flat(),
      (isSet) => {
        const [from, to] = [spell(source, isSet), spell(block, isSet)];
        const key = `${from} ${highs.numberOf(bitsOf(high, isSet))} ${lows.numberOf(bitsOf(low, isSet))}`;
        lookUp(cells, key, () => []).push([
          to,
          lowsSeen.numberOf(bitsOf(lowSeen, isSet)),
          highsSeen.numberOf(bitsOf(highSeen, isSet)),
        ]);
        count = Math.max(count, from + 1, to + 1);
        manager.budget.spend(1000);
        if (highsSeen.keys.length > MAX_LETTERS) throw new LimitReached('capacity', TOO_MANY);
      },
    );

    // An action that always breaks an assumption has no edge, and was not met. A table needs at least one of each.
    if (cells.size === 0) {
      highs.numberOf('0'.repeat(high.length));
      lows.numberOf('0'.repeat(low.length));
    }

    const builder = new TableBuilder(manager.budget);
    for (let from = 0; from < count; from++) {
      for (const action of highs.keys.keys()) {
        for (const other of lows.keys.keys()) {
          for (const [to, seenByLow, seenByHigh] of cells.get(`${from} ${action} ${other}`) ?? [])
            builder.add(to, seenByLow, seenByHigh);
          if (!builder.endCell() && !steps.hasExcuses) return undefined;
        }
      }
    }
    return builder.finish(count, {
      highActions: highs.keys,
      lowActions: lows.keys,
      lowObservations: lowsSeen.keys,
      highObservations: highsSeen.keys,
    });
  });
}
