// Signature refinement of a table, with the signatures as BDDs.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { Partition } from '../../base/partition.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import type { TableAnswer } from '../../proof/answer.js';
import { below, encodeTable, type Transitions } from '../../proof/bdd-steps/transitions.js';
import { type Influence, movesOf } from '../../proof/table-steps/partition.js';
import { splitAt } from '../../proof/table-steps/paths.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { forEachAssignment, fromRows, spell } from '../../solvers/bdd/sets.js';

/**
 * Splits a table's states by what their steps show and which classes they reach, until nothing changes or `inspect`
 * finds an influence in a round's signatures. The larger part of a class keeps its number, so a round needs only the
 * signatures of the states with a step into one that has just moved.
 */
function refine(
  steps: Transitions,
  stateCount: number,
  inspect: (signatures: Bdd) => Influence | undefined,
): { blocks: Partition; rounds: number[][]; influence?: Influence } {
  const { manager, next, block } = steps;
  const edges = steps.relation.product(manager.constant(true), []);
  const arrows = edges.exists(manager.cube([steps.high, steps.low, steps.highSeen, steps.lowSeen].flat()));
  const [everyNext, everyBlock] = [manager.cube(next), manager.cube(block)];
  const [classOfNext, stale] = [manager.number(block, 0), manager.constant(true)];
  const [blocks, rounds] = [new Partition(stateCount), new Array<number[]>()];
  for (;;) {
    manager.budget.reach(rounds.length);
    const influence = manager.scope(() => {
      // signatures(s, step, b) = stale(s) ∧ ∃s'. edges(s, step, s') ∧ classOf(s', b)
      const signatures = edges.and(stale).andExists(classOfNext, everyNext);
      for (const alike of statesBySignature(steps, signatures)) {
        for (const each of alike) blocks.mark(each);
        blocks.split();
      }
      return inspect(signatures);
    });
    const parts = blocks.takeNew();
    if (influence || parts.length === 0) return { blocks, rounds, influence };
    rounds.push(movesOf(parts, blocks.blockOf));
    manager.scope(() => {
      const states = parts.flat();
      const columns = [
        { variables: next, values: states },
        { variables: block, values: states.map((each) => blocks.blockOf[each]) },
      ];
      const moves = fromRows(manager, columns, states.length);
      const moved = moves.exists(everyBlock);
      classOfNext.update((before) => moved.ite(moves, before));
      stale.update(() => arrows.andExists(moved, everyNext));
    });
  }
}

function statesBySignature({ state, block }: Transitions, signatures: Bdd): Iterable<number[]> {
  const states = new Map<number, number[]>();
  forEachAssignment(signatures.numberBlocks(2 * state.length, block).blocks, [...state, ...block], (isSet) =>
    lookUp(states, spell(block, isSet), () => []).push(spell(state, isSet)),
  );
  return states.values();
}

/** Decides RES on a blind table: it fails as soon as some state's signature depends on H's action. */
export function decideByRefinement(table: Table, budget: Budget): TableAnswer | undefined {
  // With excused steps, the largest unwinding has no classes.
  if (hasExcuses(table)) return undefined;
  return withManager(budget, (manager) => {
    const steps = encodeTable(manager, table);
    const actions = below(manager, steps.high, table.highActions.length);
    const firstAction = manager.number(steps.high, 0);
    const { blocks, rounds, influence } = refine(steps, table.stateCount, (signatures) => {
      const changes = signatures.xor(signatures.given(firstAction)).and(actions);
      if (changes.isFalse) return undefined;
      const example = changes.example();
      const [state, high, low] = [steps.state, steps.high, steps.low].map((variables) =>
        spell(variables, (variable) => example.has(variable)),
      );
      return { state, highs: [0, high], low };
    });
    if (!influence) return { verdict: 'holds', evidence: { kind: 'partition', classes: Array.from(blocks.inOrder()) } };
    return { verdict: 'violated', evidence: { kind: 'refinement', rounds }, split: splitAt(table, influence) };
  });
}
