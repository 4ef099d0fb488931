import type { Search } from '../../engines/search.js';
import type { Projection, TransitionSystem } from '../../model/machine.js';
import type { Property } from '../../model/model.js';
import type { Strength } from '../../proof/strength.js';

export const ENGINES = ['auto', 'symbolic', 'explicit'] as const;
export type Engine = (typeof ENGINES)[number];

/** What a method's answers mean. */
export interface Role {
  /** Whether its machine has H's observations. They matter only to strategies. */
  sight: Projection['sight'];
  /** The property that its "holds" is about. Without one, such an answer is ignored. */
  proves?: Strength;
  /** The same for its "violated". */
  refutes?: Property;
  /** Set if it goes depth by depth: it has ruled out this property's violations up to the depth that it has reached. */
  clears?: Strength;
  /** Set if it counts coins, which is worth the time only when PNI is asked for. */
  counted?: boolean;
}

/** The role of a complete search for one property. */
export const decides = (property: Property): Role => ({
  sight: property === 'nds' || property === 'pni' ? 'own' : 'blind',
  proves: property,
  refutes: property,
  clears: property,
  counted: property === 'pni',
});

/** It may find a proof. If it finds none, that says nothing. */
export const proves = (property: Property): Role => ({ ...decides(property), refutes: undefined, clears: undefined });

/** It may find a violation, which need not be the shortest. */
export const refutes = (property: Property): Role => ({ ...decides(property), proves: undefined, clears: undefined });

/** It finds a shortest violation if there is one, and otherwise never ends. */
export const refutesFirst = (property: Property): Role => ({ ...decides(property), proves: undefined });

export interface Traits<M extends TransitionSystem> {
  /** Whether it is worth a turn on this machine. By default it is. */
  suits?(machine: M, engine: Engine): boolean;
  /** Set if it is not one property's own search, so that `--no-shortcuts` leaves it out. */
  shortcut?: boolean;
  /** Set if it starts from the latch correspondences, which are then proved once for all such methods. */
  correspondences?: boolean;
  /** Set if it wants the circuit as it was before the reductions. */
  unreduced?: boolean;
  /** Set if it often answers at once even on a large circuit, where the others get no first turn. */
  quick?: boolean;
}

/** One way to decide a property: a search, with what the scheduler needs to know of it. */
export interface Method<M extends TransitionSystem = TransitionSystem> extends Role, Traits<M> {
  name: string;
  engines: readonly Engine[];
  /** Its share of the processor, in proportion to the other methods' weights. */
  weight: number;
  search(...given: Parameters<Search<M>>): ReturnType<Search<M>>;
}

/** A row of the table of methods. A search that can serve several properties makes a method for each. */
export const row = <M extends TransitionSystem>(
  name: string,
  engines: readonly Engine[],
  roles: Role | Role[],
  weight: number,
  search: Search<M>,
  traits: Traits<M> = {},
): Method<M>[] => [roles].flat().map((role) => ({ name, engines, weight, search, ...role, ...traits }));
