import type { Budget } from '../base/budget.js';
import type { Projection, TransitionSystem } from '../model/machine.js';
import type { Property } from '../model/model.js';
import type { Answer } from '../proof/answer.js';
import type { Strength } from '../proof/strength.js';

export const ENGINES = ['auto', 'symbolic', 'explicit'] as const;
export type Engine = (typeof ENGINES)[number];

/** What a method's answers mean. */
export interface Role {
  sight: Projection['sight'];
  /** The property that its "holds" is about. */
  proves?: Strength;
  /** The property that its "violated" is about. Without one, such an answer means nothing. */
  refutes?: Property;
  /** The property whose short violations it rules out as it goes. */
  clears?: Strength;
  /** Set if it wants the machine as it was before the reductions. */
  unreduced?: boolean;
  /** Set if it is worth running only when this property is asked for. */
  onlyFor?: Property;
  /** Set if it is not one property's own search, so that `--no-shortcuts` leaves it out. */
  shortcut?: boolean;
}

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
  /** Whether it is worth a turn. By default it is. */
  suits?(machine: M, engine: Engine): boolean;
  /** Undefined if it has run its course without an answer. `prepared` is the result of the stage that it needs. */
  run(machine: M, budget: Budget, prepared: never): Answer | undefined;
}

export const [AUTO, SYMBOLIC, EXPLICIT] = ENGINES.map((engine): Engine[] => [engine]);
export const [BDD, NO_BDD] = [SYMBOLIC, EXPLICIT].map((engines) => [...AUTO, ...engines]);

/** The roles of methods that decide one property either way. */
export const NDI: Role = { sight: 'blind', proves: 'ndi', refutes: 'ndi', clears: 'ndi' };
export const NDS: Role = { sight: 'own', proves: 'nds', refutes: 'nds', clears: 'nds' };
export const RES: Role = { sight: 'blind', proves: 'res', refutes: 'res', clears: 'res' };
export const PNI: Role = { sight: 'own', proves: 'pni', refutes: 'pni', clears: 'pni', onlyFor: 'pni' };

/** A row of the table of methods. */
export const row = <M extends TransitionSystem>(
  name: string,
  engines: readonly Engine[],
  role: Role,
  weight: number,
  run: Method<M>['run'],
  more: Pick<Method<M>, 'needs' | 'suits'> = {},
): Method<M> => ({ name, engines, ...role, weight, run, ...more });
