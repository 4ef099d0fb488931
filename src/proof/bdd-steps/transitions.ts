// Tables and systems behind one symbolic interface, with the state variables on top of the order.
import { bitsFor, range } from '../../base/lists.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import { fromRows } from '../../solvers/bdd/sets.js';
import type { System } from '../../model/circuit/system.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { NEXT_S, S, Space } from './space.js';

/** The most classes that a partition can have is two to this power. */
const BLOCK_BITS = 24;

export interface Transitions {
  manager: Manager;
  state: Variable[];
  next: Variable[];
  high: Variable[];
  low: Variable[];
  highSeen: Variable[];
  lowSeen: Variable[];
  /** Spell the number of a class. They are at the bottom of the order. */
  block: Variable[];
  /** Whether some steps may be missing, because they break an assumption. */
  hasExcuses: boolean;
  /** Over the state, the actions, the observations and the next state. */
  relation: Conjunction;
}

/** The steps that lead into `target`, a set of states that may have further variables. */
export function stepsInto({ manager, state, next, relation }: Transitions, target: Bdd): Bdd {
  return manager.scope(() => relation.product(target.rename(state, next), next));
}

/** Every number is spelt in binary, least significant bit first. */
export function encodeTable(manager: Manager, table: Table): Transitions {
  const add = (count: number): Variable[] => manager.addVariables(bitsFor(count)).reverse();
  const state = add(table.stateCount);
  const next = manager.addVariablesBeside(state);
  const [low, lowSeen, high, highSeen] = [
    table.lowActions,
    table.lowObservations,
    table.highActions,
    table.highObservations,
  ].map(({ length }) => add(length));
  const block = manager.addVariables(state.length);

  const cells = new Int32Array(table.target.length);
  for (let cell = 0; cell + 1 < table.first.length; cell++) cells.fill(cell, table.first[cell], table.first[cell + 1]);
  const [lows, highs] = [table.lowActions.length, table.highActions.length];
  const columns = [
    { variables: state, values: cells.map((cell) => cell / lows / highs) },
    { variables: high, values: cells.map((cell) => Math.floor(cell / lows) % highs) },
    { variables: low, values: cells.map((cell) => cell % lows) },
    { variables: next, values: table.target },
    { variables: lowSeen, values: table.lowSeen },
    { variables: highSeen, values: table.highSeen },
  ];
  const relation = new Conjunction(manager, [fromRows(manager, columns, cells.length)]);
  return { manager, state, next, high, low, highSeen, lowSeen, block, relation, hasExcuses: hasExcuses(table) };
}

/** @param bits is an order of the system's bits, which is kept but for the latches moving to the top. */
export function encodeSystem(
  manager: Manager,
  system: System,
  bits: readonly number[],
): Transitions & { space: Space } {
  const isLatch = (bit: number): boolean => bit < system.latches.length;
  const order = bits.toSorted((a, b) => Number(isLatch(b)) - Number(isLatch(a)));
  // Only real steps are encoded, so those that break an assumption are missing, as they are in a table.
  const real = { ...system, constraints: [...system.constraints, ...system.assumptions], assumptions: [] };
  const space = new Space(manager, real, { order, fixed: true });
  const [high, low, highSeen, lowSeen] = (['high', 'low', 'highSeen', 'lowSeen'] as const).map((part) =>
    space.variables(part),
  );
  const [state, next] = [space.variables('latches', S), space.variables('latches', NEXT_S)];
  const relation = new Conjunction(manager, space.step({}, NEXT_S, ['lowSeen', 'highSeen']), space.variables('random'));
  const block = manager.addVariables(Math.min(state.length, BLOCK_BITS));
  const excuses = system.assumptions.length > 0;
  return { manager, space, state, next, high, low, highSeen, lowSeen, block, relation, hasExcuses: excuses };
}

/** The numbers below `count`. */
export function below(manager: Manager, variables: readonly Variable[], count: number): Bdd {
  return fromRows(manager, [{ variables, values: range(count) }], count);
}
