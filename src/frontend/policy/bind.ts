import { InputError } from '../../base/errors.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { coneOfInfluence, trim } from '../../model/circuit/cone.js';
import { machineOf } from '../../model/machine.js';
import type { Policy } from '../../model/policy.js';
import type { Signal } from '../../model/circuit/signal.js';
import { OWNERS } from '../../model/circuit/step.js';
import type { Bit, CircuitModel, Port, System } from '../../model/circuit/system.js';
import { Composer, isSetup } from './compose.js';
import { Names, type Role, type Selection } from './names.js';
import { type Placement, placeInputs, sourcesOf, storedOf } from './placement.js';
import { observedBits, ownedPorts, portsOf } from './ports.js';
import { requirePlaced } from './unplaced.js';
import { policyWarnings } from './warnings.js';

/** Applies a policy to a circuit, or refuses one that is wrong, incomplete or vacuous. */
export function bind(circuit: Circuit, policy: Policy): CircuitModel {
  const names = new Names(circuit);
  const placement = placeInputs(circuit, policy, names);
  const [high, low] = (['high', 'low'] as const).map((agent) =>
    names.select(policy[agent]?.observes, observer(circuit, placement, agent)),
  );
  const model = apply(circuit, policy, placement, { high, low });
  const warnings = [...names.warnings, ...placement.warnings, ...policyWarnings(circuit, placement, model, high)];
  if (model.system.lowSeen.length === 0) {
    throw new InputError(
      'policy',
      'The policy gives L nothing to observe, so every property would hold. Name what L sees with --low-observes.',
    );
  }
  if (!highHasChoice(circuit, placement, model)) {
    const message =
      'The policy gives H no choice, so every property would hold. Name the secrets with --high-input or --high-initial.';
    throw new InputError('policy', [message, ...warnings].join('\n'));
  }
  requirePlaced(model, 'blind');
  model.cutOffByTies = isCutOffByTies(circuit, placement, model, low);
  model.warnings.push(...warnings);
  return model;
}

/** A pattern matches no input, or `*` would show L the secrets themselves. */
function observer({ unobservable, clock }: Circuit, { places }: Placement, agent: 'high' | 'low'): Role {
  const isKnown = (lit: Lit): boolean =>
    lit === clock || places.get(lit) === agent || typeof places.get(lit) === 'boolean';
  return {
    key: `${agent}.observes`,
    suits: ({ kind }) => kind !== 'input',
    excuse: (signal) => (sourcesOf(signal).every(isKnown) ? undefined : 'an input is observed only by its own name'),
    absent: unobservable,
  };
}

/** A circuit with no policy: every input is random, and nobody observes. */
export function bindFree(circuit: Circuit): CircuitModel {
  const placement = placeInputs(circuit, {}, new Names({ signals: [] }));
  return apply(circuit, {}, placement, { high: [], low: [] });
}

function apply(
  circuit: Circuit,
  policy: Policy,
  placement: Placement,
  seen: Record<'high' | 'low', Selection[]>,
): CircuitModel {
  const composer = new Composer(circuit, placement);
  const inSystem = <T extends { bits: Lit[] }>(item: T): T => ({ ...item, bits: item.bits.map(composer.copy) });
  const signals = circuit.signals.map((signal): Signal => {
    const { name, type, bits } = signal;
    return inSystem({ name, type, bits, kind: placement.promoted.has(signal) ? 'input' : signal.kind });
  });
  const [[highInputs, highInitial], [lowInputs, lowInitial], [randomInputs, randomInitial]] = OWNERS.map((owner) =>
    [false, true].map((setup) => ownedPorts(circuit, placement, owner, setup).map(inSystem)),
  );
  const [highPorts, lowPorts] = [portsOf(seen.high), portsOf(seen.low)];
  const [highObserves, lowObserves] = [highPorts.map(inSystem), lowPorts.map(inSystem)];
  const observedFaults = [...new Set([...seen.high, ...seen.low].flatMap(({ signal }) => signal.faults ?? []))];
  const { system, faults, early } = composer.compose(
    observedBits(lowPorts),
    highPorts.flatMap(seenTogether),
    observedFaults,
  );
  const earlyBits = new Set(system.highSeen.filter((_, i) => early[i]).map(({ name }) => name));
  return {
    kind: 'circuit',
    system,
    signals,
    ports: {
      ...{ highInputs, lowInputs, randomInputs, highInitial, lowInitial, randomInitial, lowObserves },
      highObserves: highObserves.flatMap((port) => byTiming(port, earlyBits)),
    },
    policy,
    faults,
    unplaced: unplacedInputs(circuit, placement),
    clock: circuit.inputs.find(({ lit }) => lit === circuit.clock)?.name,
    cutOffByTies: false,
    warnings: [...circuit.warnings],
  };
}

/** The bits of a word are seen one by one. Those of a range or an enumeration mean nothing apart. */
function seenTogether(port: Port): Bit[][] {
  const bits = observedBits([port]);
  return port.type.kind === 'word' ? bits.map((bit) => [bit]) : [bits];
}

/** Marks a port as early or not, and splits it into bits if it is some of each. */
function byTiming(port: Port, earlyBits: ReadonlySet<string>): Port[] {
  const names = port.seenAs ?? [];
  const early = names.map((name) => earlyBits.has(name));
  if (early.every((each) => each === early[0])) return [{ ...port, early: early[0] }];
  return names.map((name, i) => ({
    name,
    type: { kind: 'word', signed: false },
    bits: [port.bits[i]],
    seenAs: [name],
    early: early[i],
  }));
}

function unplacedInputs(circuit: Circuit, { places }: Placement): CircuitModel['unplaced'] {
  const picks = new Map(circuit.latches.map(({ lit, pick }) => [lit, pick]));
  const signalOf = new Map<Lit | undefined, string>();
  for (const signal of circuit.signals) {
    if (signal.kind !== 'wire') for (const lit of storedOf(signal)) signalOf.set(picks.get(lit & ~1), signal.name);
    if (signal.kind === 'input' || signal.kind === 'free')
      for (const lit of sourcesOf(signal)) signalOf.set(lit, signal.name);
  }
  return circuit.inputs
    .filter(({ lit }) => places.get(lit) === 'unplaced' && lit !== circuit.clock)
    .map(({ lit, name, kind }) => ({
      name,
      signal: signalOf.get(lit) ?? (kind === 'undefined' ? name.replace(/\[\d+\]$/, '') : name),
      kind: kind === 'choice' || kind === 'start' ? 'port' : kind,
    }));
}

/** A named input is a choice even if the design ignores it. One that only a default gives H, such as a clock, is not. */
function highHasChoice(circuit: Circuit, { places, named }: Placement, { system }: CircuitModel): boolean {
  const isNamed = circuit.inputs.some(
    (input) => places.get(input.lit) === 'high' && named.has(input.lit) && !isSetup(input),
  );
  return isNamed || trim(system).high.length > 0;
}

function isCutOffByTies(circuit: Circuit, placement: Placement, model: CircuitModel, low: Selection[]): boolean {
  const ties = [...placement.named].filter((lit) => typeof placement.places.get(lit) === 'boolean');
  if (ties.length === 0 || (machineOf(model, { sight: 'blind', cut: true }) as System).high.length > 0) return false;
  const places = new Map(placement.places);
  for (const lit of ties) places.set(lit, 'low');
  const { system } = new Composer(circuit, { ...placement, places }).compose(observedBits(portsOf(low)), [], []);
  return coneOfInfluence(system).high.length > 0;
}
