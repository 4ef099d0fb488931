import type { Budget } from '../base/budget.js';
import { range } from '../base/lists.js';
import type { Bdd, Variable } from '../solvers/bdd/bdd.js';
import { withManager } from '../solvers/bdd/manager.js';
import { count } from '../solvers/bdd/sets.js';
import { Conjunction } from '../solvers/bdd/conjunction.js';
import { Reachability } from '../proof/bdd-steps/reachability.js';
import { NEXT_S, S, Space } from '../proof/bdd-steps/space.js';
import type { Info } from '../report/report.js';
import { trim } from '../model/circuit/cone.js';
import type { Model } from '../model/model.js';
import { litsOf } from '../model/circuit/step.js';
import type { CircuitModel } from '../model/circuit/system.js';
import { cellOf, type Table } from '../model/table/table.js';
import { signaturesOf } from '../proof/table-steps/partition.js';
import { breadthFirst } from '../proof/table-steps/paths.js';
import { admit } from './admit.js';

export type Facts = Omit<Info, 'signals'>;

/** Works out what `info` reports, cheapest first, and hands each fact to `learn` as soon as it is known. */
export function inspect(
  model: Model,
  hasPolicy: boolean,
  budget: Budget,
  learn: (facts: Partial<Facts>) => void,
): void {
  if (model.kind === 'table') learn(inspectTable(model.table, budget));
  else inspectCircuit(model, hasPolicy, budget, learn);
}

function inspectTable(table: Table, budget: Budget): Facts {
  const distances = [0];
  const { states: nearestFirst, cells: reachedBy } = breadthFirst(table);
  for (const state of nearestFirst.subarray(1)) {
    distances[state] = distances[Math.floor(reachedBy[state] / cellOf(table, 1, 0, 0))] + 1;
  }
  const states = range(table.stateCount);
  const { cells } = signaturesOf(table, states, budget);
  const [highs, lows] = [range(table.highActions.length), range(table.lowActions.length)];
  const sameAs = (state: number, other: (high: number, low: number) => [number, number]): boolean =>
    highs.every((high) =>
      lows.every((low) => cells[cellOf(table, state, high, low)] === cells[cellOf(table, state, ...other(high, low))]),
    );
  return {
    reachableStates: String(table.stateCount),
    layers: 1 + distances.reduce((a, b) => Math.max(a, b)),
    deterministic: table.target.length === cells.length,
    inputEnabled: true,
    scheduled: states.every((state) => sameAs(state, (_, low) => [0, low]) || sameAs(state, (high) => [high, 0])),
  };
}

function inspectCircuit(
  model: CircuitModel,
  hasPolicy: boolean,
  budget: Budget,
  learn: (facts: Partial<Facts>) => void,
): void {
  admit(model, budget, { allowDeadlock: true });
  const system = trim(model.system);
  withManager(budget, (manager) => {
    const space = new Space(manager, system);
    const reachability = new Reachability(space);
    reachability.explore();
    const { reached, layers } = reachability;
    // The state before the set-up step is not one of the model's.
    const setup = Number(system.hasSetup);
    learn({
      reachableStates: String(count(reached, system.latches.length) - BigInt(setup)),
      layers: layers.length - setup,
    });
    if (!hasPolicy) return;

    const random = space.variables('random');
    const allowed = new Conjunction(manager, space.functions(system.constraints));
    const canBe = (f: Bdd): Bdd => allowed.product(f, random);
    learn({ inputEnabled: reached.implies(canBe(manager.constant(true))) });

    const outputs = [...system.latches.map(({ next }) => next), ...litsOf(system.lowSeen), ...litsOf(system.highSeen)];
    const isDecided = (f: Bdd): boolean => manager.scope(() => !canBe(f).and(canBe(f.not())).intersects(reached));
    learn({ deterministic: random.length === 0 || space.functions(outputs).every(isDecided) });

    const steps = new Conjunction(manager, space.step({}, NEXT_S, ['lowSeen', 'highSeen']), random).product(
      reached,
      [],
    );
    const state = new Set(space.variables('latches', S));
    const rest = manager.cube(steps.support().filter((variable) => !state.has(variable)));
    const heeding = (action: Variable[]): Bdd => steps.exists(manager.cube(action)).andExists(steps.not(), rest);
    learn({ scheduled: !heeding(space.variables('high')).intersects(heeding(space.variables('low'))) });
  });
}
