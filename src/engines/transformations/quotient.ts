import type { Bdd } from '../../solvers/bdd/bdd.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { spell } from '../../solvers/bdd/sets.js';
import { orderOfSystem } from '../../solvers/bdd/order.js';
import { tabulate } from '../../proof/bdd-steps/quotient.js';
import { Reachability } from '../../proof/bdd-steps/reachability.js';
import { S } from '../../proof/bdd-steps/space.js';
import { encodeSystem, stepsInto, type Transitions } from '../../proof/bdd-steps/transitions.js';
import type { System } from '../../model/circuit/system.js';
import type { Table } from '../../model/table/table.js';
import type { Transformation } from '../search.js';
import { backFromTable } from './tables.js';

/**
 * Splits `states` by what their steps show and which classes they reach, until nothing changes. The result relates
 * states to class numbers.
 */
function bisimulationOn(steps: Transitions, states: Bdd): Bdd {
  const { manager, state, block } = steps;
  // Where every step of a state breaks an assumption its signature is empty, and an empty one gets no class. So each
  // signature is given one more member.
  const padding = steps.hasExcuses ? manager.variable(manager.addVariables(1)[0]) : manager.constant(false);
  const partition = states.and(manager.number(block, 0));
  for (let round = 0, before = 0, count = 1; count > before; round++) {
    manager.budget.reach(round);
    before = count;
    partition.update((blocks) => {
      const finer = stepsInto(steps, blocks)
        .or(padding)
        .and(states)
        .numberBlocks(2 * state.length, block);
      count = finer.count;
      return finer.blocks;
    });
  }
  return partition;
}

/** Renumbers the classes so that the initial state's is 0. */
function initialFirst({ manager, block }: Transitions, blocks: Bdd, initial: Bdd): Bdd {
  const example = blocks.and(initial).example();
  const [zero, own] = [0, spell(block, (variable) => example.has(variable))].map((number) =>
    manager.number(block, number),
  );
  return zero.ite(blocks.given(own), own.ite(blocks.given(zero), blocks));
}

/** The table of the classes of a circuit's largest bisimulation, which is found on BDDs. For NDI and NDS. */
export const quotient: Transformation<System, Table> = (system, budget) =>
  withManager(budget, (manager) => {
    const order = orderOfSystem(system);
    const steps = encodeSystem(manager, system, order);
    const reachability = new Reachability(steps.space);
    reachability.explore();
    const partition = initialFirst(steps, bisimulationOn(steps, reachability.reached), steps.space.initial(S));
    const table = tabulate(steps, partition);
    if (!table) throw new Error('refinement ended with a partition that is not stable');
    const numbers = new Map([...steps.state, ...steps.block].map((variable, i) => [variable, i]));
    const blocks = { order, diagram: toDiagram([partition], (variable) => numbers.get(variable) ?? -1) };
    return [{ machine: table, back: backFromTable((evidence) => ({ kind: 'quotient', blocks, evidence })) }];
  });
