import { InputError } from '../../base/errors.js';
import { listQuoted } from '../../base/words.js';
import { support } from '../../model/circuit/aig.js';
import type { Circuit, Input } from '../../model/circuit/circuit.js';
import { coneOfInfluence, trim } from '../../model/circuit/cone.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import type { Policy } from '../../model/policy.js';
import { apply } from './apply.js';
import type { Binding } from './binding.js';
import { isSetup } from './compose.js';
import { expressionError } from './expressions/compile.js';
import { Names } from './names.js';
import { selectObserved } from './observations.js';
import { namesFor } from './old-indices.js';
import { placeInputs } from './placement.js';
import { tiedReset } from './resets.js';
import { requirePlaced } from './unplaced.js';
import { policyWarnings, wordsOf } from './warnings.js';
import { wipedOut } from './wiped.js';

/** Applies a policy to a circuit whose cuts have been made, or refuses one that is wrong, incomplete or vacuous. */
export function bind(circuit: Circuit, policy: Policy): CircuitModel {
  const names = namesFor(circuit, policy);
  const clash = Object.keys(policy.define ?? {}).find(
    (name) => names.find(name, { key: 'define', suits: () => true }).length > 0,
  );
  if (clash) throw new InputError('policy', `define: "${clash}" is already the name of a signal.`);
  const placement = placeInputs(circuit, policy, names);
  const [high, low] = (['high', 'low'] as const).map((agent) =>
    selectObserved(circuit, policy, placement, names, agent),
  );
  const binding = { circuit, policy, names, placement, seen: { high, low } };
  const first = apply(binding);
  const { model, refused } = placement.resets.size > 0 && dropWiped(binding, first.model) ? apply(binding) : first;
  model.tiedReset = tiedReset(circuit, placement);

  const warnings = [...names.warnings, ...placement.warnings, ...policyWarnings(circuit, placement, model, high)];
  if (low.length === 0 || model.system.lowSeen.length === 0) {
    throw new InputError(
      'policy',
      'The policy gives L nothing to observe, so every property would hold. Name what L sees with --low-observes.',
    );
  }
  if (!highHasChoice(binding, first.model)) {
    const message =
      'The policy gives H no choice, so every property would hold. Name the secrets with --high-input or --high-initial.';
    throw new InputError('policy', [message, ...warnings].join('\n'));
  }
  requirePlaced(model, 'blind');
  if (refused.length > 0) {
    const message =
      'A random value can reach this. Release the secret that it is made from, or cut the signal instead.';
    throw expressionError('release', refused[0], message);
  }
  model.cutOffByTies = isCutOffByTies(binding, model);
  model.warnings.push(...warnings);
  return model;
}

/** A circuit with no policy: every input is random, nobody observes, and every run counts. */
export function bindFree(circuit: Circuit): CircuitModel {
  const names = new Names({ signals: [] });
  const placement = placeInputs(circuit, {}, names);
  return apply({ circuit: { ...circuit, assumptions: [] }, policy: {}, names, placement, seen: { high: [], low: [] } })
    .model;
}

/**
 * Ties the start values that the reset wipes out to zero, so that they need no place and cost the engines nothing. Those
 * that the policy names for an agent stay. Tells whether there were any.
 */
function dropWiped({ circuit, policy, placement }: Binding, model: CircuitModel): boolean {
  const { places, named } = placement;
  const wiped = wipedOut(model, policy.resetCycles ?? 1);
  const constrained = new Set(support(circuit.gates, circuit.start.constraints));
  const inputs = circuit.inputs.filter(
    (input) => isSetup(input) && wiped.has(input.name) && !constrained.has(input.lit),
  );
  const isPicked = ({ lit }: Input): boolean => named.has(lit) && places.get(lit) !== 'random';
  const secrets = inputs.filter((input) => isPicked(input) && places.get(input.lit) === 'high');
  if (secrets.length > 0)
    placement.warnings.push(
      `high.initial: the reset wipes out all or part of the start value of ${listQuoted(wordsOf(secrets.map(({ name }) => name)))}.`,
    );
  const dropped = inputs.filter((input) => !isPicked(input));
  for (const { lit } of dropped) {
    places.set(lit, false);
    named.delete(lit);
  }
  return dropped.length > 0;
}

/** A named input is a choice even if the design ignores it. One that only a default gives H, such as a clock, is not. */
function highHasChoice({ circuit, placement: { places, named } }: Binding, { system }: CircuitModel): boolean {
  const isNamed = circuit.inputs.some(
    (input) => places.get(input.lit) === 'high' && named.has(input.lit) && !isSetup(input),
  );
  return isNamed || trim(system).high.length > 0;
}

function isCutOffByTies(binding: Binding, model: CircuitModel): boolean {
  const { placement } = binding;
  const reachesLow = ({ system }: CircuitModel): boolean =>
    coneOfInfluence({ ...system, highSeen: [], assumptions: [] }).high.length > 0;
  const ties = [...placement.named].filter(
    (lit) => typeof placement.places.get(lit) === 'boolean' && !placement.resets.has(lit),
  );
  if (ties.length === 0 || reachesLow(model)) return false;
  const places = new Map(placement.places);
  for (const lit of ties) places.set(lit, 'low');
  return reachesLow(
    apply({ ...binding, placement: { ...placement, places }, seen: { ...binding.seen, high: [] } }).model,
  );
}
