import { InputError } from '../../base/errors.js';
import { listQuoted } from '../../base/words.js';
import { support, TRUE } from '../../model/circuit/aig.js';
import type { Circuit, Input } from '../../model/circuit/circuit.js';
import { coneOfInfluence, trim } from '../../model/circuit/cone.js';
import { bitsIn, type Memory, MODEST_BITS, nameOfSpan, type Treatment } from '../../model/circuit/memory.js';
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
import { requireFixedWords, WordsNeeded } from './stand-ins.js';
import { canBeTreated, treatingOf } from './treatments.js';
import { requirePlaced, unplacedIn } from './unplaced.js';
import { policyWarnings, wordsOf } from './warnings.js';
import { wipedOut } from './wiped.js';

/**
 * Applies a policy to a circuit whose cuts have been made, or refuses one that is wrong, incomplete or vacuous. The
 * model has no `treatment` if the one asked for would not be sound.
 */
export function bind(circuit: Circuit, policy: Policy, treatment?: Treatment): CircuitModel {
  if ([policy.high?.initial, policy.low?.initial, policy.random].some((list) => list?.length))
    requireFixedWords(circuit.memories);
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
  if ((low.length === 0 && !policy.probes) || model.system.lowSeen.length === 0) {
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
  requireExactReach(model, refused);
  requirePlaced(model, 'blind');
  if (refused.length > 0) {
    const message =
      'A random value can reach this. Release the secret that it is made from, or cut the signal instead.';
    throw expressionError('release', refused[0], message);
  }
  model.cutOffByTies = isCutOffByTies(binding, model);
  model.warnings.push(...warnings);
  return treatment && canBeTreated(model, treatment.kind) ? treated(binding, model, treatment) : model;
}

function treated(binding: Binding, untreated: CircuitModel, treatment: Treatment): CircuitModel {
  const { circuit, placement, seen } = binding;
  // A proof that holds though L picks the coins is a coupling, whatever H observes.
  const places = new Map(
    [...placement.places].map(
      ([lit, place]) => [lit, place === 'random' || place === 'unplaced' ? 'low' : place] as const,
    ),
  );
  const own =
    treatment.kind === 'window'
      ? binding
      : { ...binding, placement: { ...placement, places }, seen: { ...seen, high: [] } };
  const { model } = apply(own, treatingOf(treatment, circuit, placement, untreated));
  const standIns = new Set(circuit.signals.filter(({ standsFor }) => standsFor).map(({ name }) => name));
  // No run in a window reads the words that have a stand-in, so a witness need not say how they start.
  for (const key of treatment.kind === 'window' ? (['highInitial', 'lowInitial'] as const) : [])
    model.ports[key] = model.ports[key].filter(({ name }) => !standIns.has(name));
  const { tiedReset, cutOffByTies, warnings } = untreated;
  return { ...model, tiedReset, cutOffByTies, warnings, treatment };
}

/**
 * Through stand-ins, all that is written reaches all that is read. That is more than can where, say, a port has a fixed
 * digit in its address. So before a policy is refused for what reaches what, a modest memory is made registers.
 */
function requireExactReach(model: CircuitModel, refused: readonly string[]): void {
  const { memories = [] } = model;
  const memory = memories.find((each) => bitsIn([each]) <= MODEST_BITS);
  if (!memory || refused.length + unplacedIn(model, 'own').length === 0) return;
  const unplaced = unplacedIn(model, 'blind');
  const lacksStarts = (each: Memory): boolean =>
    each.stretches.every(({ start }) => start.every((lit) => lit > TRUE)) &&
    unplaced.some(({ signal }) => signal === nameOfSpan(each, { first: 0, last: each.size - 1 }));
  // Whichever words of such a memory are read, the policy is refused.
  if (!memories.some(lacksStarts)) throw new WordsNeeded(memory.name, [{ first: 0, last: memory.size - 1 }]);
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
