import { listed } from '../../base/words.js';
import type { Model } from '../../model/model.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { constantValues } from './constants.js';
import { valueOf } from './ports.js';

/** A sentence on why every property holds for a reason that the user may not intend; undefined if none is found. */
export function explainVacuity(model: Model): string | undefined {
  if (model.kind === 'circuit') return constantObservations(model) ?? cutOff(model);
  const { low } = model.states[0];
  if (model.states.some((state) => state.low !== low)) return undefined;
  return `L's observation never changes: it is ${JSON.stringify(low)} in every reachable state.`;
}

function constantObservations(model: CircuitModel): string | undefined {
  const ports = model.ports.lowObserves;
  const bits = constantValues(
    model.system,
    ports.flatMap((port) => port.bits),
  );
  if (bits === undefined || ports.length === 0) return undefined;
  let end = 0;
  const values = ports.map((port) => `${port.name} = ${valueOf(port, bits.slice(end, (end += port.bits.length)))}`);
  const ties = tiesOf(model);
  return `L's observations never change: ${listed(values)} in every cycle${ties && `, with the policy's ties (${ties})`}.`;
}

function cutOff(model: CircuitModel): string | undefined {
  if (!model.cutOffByTies) return undefined;
  return `The policy's ties (${tiesOf(model)}) cut H off from everything that L observes.`;
}

function tiesOf({ policy }: CircuitModel): string {
  return listed(Object.entries(policy.tie ?? {}).map(([name, value]) => `${name} = ${value}`));
}
