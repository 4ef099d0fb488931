// Signature refinement: a partition is a relation between states and class numbers.
import type { Budget } from '../../base/budget.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { forEachAssignment, spell } from '../../solvers/bdd/sets.js';
import { below, encodeTable, type Transitions, stepsInto } from '../../proof/bdd-steps/transitions.js';
import type { TableAnswer } from '../../proof/answer.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import { Refinements } from '../../proof/table-steps/partition.js';
import { splitAt } from '../../proof/table-steps/paths.js';

/**
 * Splits `states` by what their steps show and which classes they reach, until nothing changes. `inspect` sees each
 * partition with its signatures, and may end the work early by returning false.
 */
export function refine(
  steps: Transitions,
  states: Bdd,
  inspect: (blocks: Bdd, signatures: Bdd) => boolean = () => true,
): Bdd {
  const { manager, state, block } = steps;
  // A state whose steps are all excused needs a class too, so each signature gets one more member.
  const padding = steps.hasExcuses ? manager.variable(manager.addVariables(1)[0]) : manager.constant(false);
  const partition = states.and(manager.number(block, 0));
  for (let round = 0, before = 0, count = 1; count > before; round++) {
    manager.budget.reach(round);
    before = count;
    partition.update((blocks) => {
      const signatures = stepsInto(steps, blocks).and(states);
      if (!inspect(blocks, signatures)) return blocks;
      const finer = signatures.or(states.and(padding)).numberBlocks(2 * state.length, block);
      count = finer.count;
      return finer.blocks;
    });
  }
  return partition;
}

/** Each state's class, numbered from 0 in the order of the states. */
function classesOf({ state, block }: Transitions, blocks: Bdd, stateCount: number): Int32Array {
  const classes = new Int32Array(stateCount);
  forEachAssignment(blocks, [...state, ...block], (isSet) => (classes[spell(state, isSet)] = spell(block, isSet)));
  return classes;
}

/** Decides RES on a blind table: it fails as soon as some state's signature depends on H's action. */
export function decideByRefinement(table: Table, budget: Budget): TableAnswer | undefined {
  // With excused steps, the largest unwinding has no classes.
  if (hasExcuses(table)) return undefined;
  return withManager(budget, (manager) => {
    const steps = encodeTable(manager, table);
    const refinements = new Refinements(table.stateCount);
    const [actions, firstAction] = [
      below(manager, steps.high, table.highActions.length),
      manager.number(steps.high, 0),
    ];
    let violation: TableAnswer | undefined;
    const partition = refine(steps, below(manager, steps.state, table.stateCount), (blocks, signatures) => {
      refinements.add(classesOf(steps, blocks, table.stateCount));
      const influence = signatures.xor(signatures.given(firstAction)).and(actions);
      if (influence.isFalse) return true;
      const example = influence.example();
      const [state, high, low] = [steps.state, steps.high, steps.low].map((variables) =>
        spell(variables, (v) => example.has(v)),
      );
      const evidence = { kind: 'refinement', rounds: refinements.rounds.slice(1) } as const;
      violation = { verdict: 'violated', evidence, split: splitAt(table, { state, highs: [0, high], low }) };
      return false;
    });
    const classes = [...classesOf(steps, partition, table.stateCount)];
    return violation ?? { verdict: 'holds', evidence: { kind: 'partition', classes } };
  });
}

/** The classes of the largest bisimulation over joint actions that keeps both agents' observations. */
export function bisimilarBlocks(table: Table, budget: Budget): Int32Array {
  return withManager(budget, (manager) => {
    const steps = encodeTable(manager, table);
    return classesOf(steps, refine(steps, below(manager, steps.state, table.stateCount)), table.stateCount);
  });
}
