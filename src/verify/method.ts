import type { Budget } from '../base/budget.js';
import type { Answer } from '../evidence/proof.js';
import type { Machine, View } from '../model/machine.js';
import type { Property } from '../model/model.js';

export type Engine = 'auto' | 'symbolic' | 'explicit';

/** One way to decide a property, with what the scheduler needs to know of it. */
export interface Method<M extends Machine = Machine> {
  name: string;
  engines: readonly Engine[];
  sight: View['sight'];
  /** The property that its "holds" is about. */
  proves?: Property;
  /** The property that its "violated" is about. Without one, such an answer means nothing. */
  refutes?: Property;
  /** The property whose short violations it rules out as it goes. */
  clears?: Property;
  /** Set if it is not one property's own search, so that `--no-shortcuts` leaves it out. */
  shortcut?: boolean;
  /** The milliseconds of its two turns before the race, if not the usual ones. */
  turns?: readonly [number, number];
  /** Whether it is worth a turn. By default it is. */
  suits?(machine: M, engine: Engine): boolean;
  /** Undefined if it has run its course without an answer. */
  run(machine: M, budget: Budget): Answer | undefined;
}
