import type { Budget } from '../base/budget.js';
import type { TransitionSystem } from '../model/machine.js';
import type { Answer } from '../proof/answer.js';
import type { Role } from './roles.js';

export const ENGINES = ['auto', 'symbolic', 'explicit'] as const;
export type Engine = (typeof ENGINES)[number];

/** Work that several methods build on. It is done once for each machine, and its result is plain data. */
export interface Stage<M extends TransitionSystem = TransitionSystem, P = unknown> {
  name: string;
  /** Undefined if the methods that need it have no chance. */
  run(machine: M, budget: Budget): P | undefined;
}

/** One way to decide a property, with what the scheduler needs to know of it. */
export interface Method<M extends TransitionSystem = TransitionSystem> extends Role {
  name: string;
  engines: readonly Engine[];
  /** How much time it gets while others wait, against their weights. */
  weight: number;
  needs?: Stage<M>;
  /** Set if it often answers at once even on a large circuit, where the others get no first turn. */
  quick?: boolean;
  /** Whether it is worth a turn. By default it is. */
  suits?(machine: M, engine: Engine): boolean;
  /** Undefined if it has run its course without an answer. `prepared` is the result of the stage that it needs. */
  run(machine: M, budget: Budget, prepared: never): Answer | undefined;
}

export const [AUTO, SYMBOLIC, EXPLICIT] = ENGINES.map((engine): Engine[] => [engine]);
export const [BDD, NO_BDD] = [SYMBOLIC, EXPLICIT].map((engines) => [...AUTO, ...engines]);

/** A row of the table of methods. */
export const row = <M extends TransitionSystem>(
  name: string,
  engines: readonly Engine[],
  role: Role,
  weight: number,
  run: Method<M>['run'],
  more: Pick<Method<M>, 'needs' | 'suits' | 'quick'> = {},
): Method<M> => ({ name, engines, ...role, weight, run, ...more });
