import type { Leak, Split } from '../../proof/leak.js';
import type { Model, Property } from '../../model/model.js';
import type { System } from '../../model/circuit/system.js';
import { describeCircuitLeak, describeCircuitSplit } from './circuit-witness.js';
import type { LeakWitness, SplitWitness } from '../report.js';
import { describeTableLeak, describeTableSplit } from './table-witness.js';

/**
 * Puts a replayed leak into the model's own names and values. For a circuit, `system` is the model's system or the searched part
 * of it whose lists the leak's bits follow.
 */
export function describeLeak(
  model: Model,
  system: System | undefined,
  leak: Leak,
  { shortest, property }: { shortest: boolean; property: Property },
): LeakWitness {
  const withStrategy = property === 'nds' || leak.plan.kind !== 'sequence';
  const { time, ...rest } =
    model.kind === 'table'
      ? describeTableLeak(model, leak, withStrategy)
      : describeCircuitLeak(model, system ?? model.system, leak, withStrategy);
  return { kind: 'leak', time, shortest, ...rest };
}

/** Does for a violation of RES what {@link describeLeak} does for a leak. */
export function describeSplit(
  model: Model,
  system: System | undefined,
  split: Split,
  { shortest }: { shortest: boolean },
): SplitWitness {
  const { time, ...rest } =
    model.kind === 'table'
      ? describeTableSplit(model, split)
      : describeCircuitSplit(model, system ?? model.system, split);
  return { kind: 'split', time, shortest, ...rest };
}
