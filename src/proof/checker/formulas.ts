import type { Budget } from '../../base/budget.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { bitCount, type Part, Space } from '../bdd-steps/space.js';
import type { Formulas } from '../evidence/shapes.js';
import type { System } from '../../model/circuit/system.js';
import { demand, MISFIT } from './rejection.js';

/** An order must list each of the system's bits once. */
export function demandOrder(system: System, order: readonly number[]): void {
  const width = bitCount(system);
  demand(order.length === width && new Set(order).size === width && order.every((bit) => bit < width), MISFIT);
}

/** Reads saved functions, whose variables must all be `allowed`, and hands them to `check`. */
export function withFormulas(
  system: System,
  formulas: Formulas,
  allowed: (part: Part, copy: number) => boolean,
  budget: Budget,
  check: (space: Space, functions: Bdd[]) => void,
): void {
  const { order } = formulas;
  demandOrder(system, order);
  demand(order.length > 0 || formulas.diagram.nodes.length === 0, MISFIT);
  withManager(budget, (manager) => {
    const space = new Space(manager, system, { order });
    check(
      space,
      space.load(formulas, (part, copy) => (demand(allowed(part, copy), MISFIT), copy)),
    );
  });
}
