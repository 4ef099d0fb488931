import type { Circuit } from '../../model/circuit/circuit.js';
import type { Policy } from '../../model/policy.js';
import type { ConditionalSelection } from './conditions.js';
import type { Names } from './names.js';
import type { Placement } from './placement.js';

/** A policy whose names have been looked up in a circuit. */
export interface Binding {
  circuit: Circuit;
  policy: Policy;
  names: Names;
  placement: Placement;
  seen: Record<'high' | 'low', ConditionalSelection[]>;
}
