import { withoutIndex } from '../../model/circuit/signal.js';
import { FALSE, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { mapMemory } from '../../model/circuit/memory.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { CircuitModel, Port } from '../../model/circuit/system.js';
import type { Policy } from '../../model/policy.js';
import { assume, BROKEN, promisesOf } from './assumptions.js';
import type { Binding } from './binding.js';
import { Environment } from './environment.js';
import { byTiming, observedBits, observedPorts, onlyWhile, seenTogether } from './observations.js';
import { isCoded, type Placement, sourcesOf, storedOf } from './placement.js';
import { ownedPorts, wordPort } from './ports.js';
import { probingOf } from './probes.js';
import { blackBoxesOf, statedIn } from './stated.js';
import { UNTREATED } from './treatments.js';

/** Builds the model. `refused` lists the releases that a random value can reach. */
export function apply(binding: Binding, treating = UNTREATED): { model: CircuitModel; refused: string[] } {
  const { circuit, policy, names, placement, seen } = binding;
  const environment = new Environment(circuit, policy, placement, names, treating);
  const { composer, afterReset } = environment;
  const { aig } = composer;
  const signals = circuit.signals.map((signal): Signal => {
    const { name, type, bits, standsFor } = signal;
    const kind = placement.promoted.has(signal) ? 'input' : signal.kind;
    return { name, type, bits: bits.map(composer.copy), kind, ...(standsFor && { standsFor }) };
  });
  const { resets, driven, ...owned } = ownedPorts(circuit, placement, environment);
  const highPorts = observedPorts(seen.high, environment);
  const lowPorts = observedPorts(seen.low, environment);
  let lowObserves = lowPorts.map((port) => onlyWhile(aig, afterReset, port));
  const whileHigh = seen.low.flatMap(({ signal: { name, whileHigh }, positions, when }): Port[] => {
    if (!whileHigh) return [];
    const port = wordPort(
      name,
      positions.map((position) => composer.copy(whileHigh[position])),
    );
    return [when === undefined ? port : onlyWhile(aig, environment.anyOf([when]), port)];
  });
  const promises = promisesOf(circuit, policy, environment);
  const observedFaults = [...seen.high, ...seen.low].flatMap(({ signal }) => signal.faults ?? []);
  const open = openInputs(circuit, policy, placement);
  const { probing, seen: probed = [] } = policy.probes
    ? probingOf(circuit, policy.probes, environment, open.unplaced)
    : {};
  const memories = circuit.memories?.map((memory) => mapMemory(memory, composer.copy));
  const [written, inWindow] = [treating.seen(composer), treating.assumed(composer)];
  const composed = composer.compose(
    [...observedBits(lowObserves), ...written, ...probed],
    highPorts.flatMap(seenTogether),
    [...new Set([...observedFaults, ...environment.expressions.scope.faults])],
  );

  // The reset's latch is false in the set-up step too.
  const running = placement.resets.size > 0 ? afterReset : composed.started;
  const random = circuit.inputs
    .filter(({ lit }) => placement.places.get(lit) === 'random')
    .map(({ lit }) => composer.own(lit));
  const { system, assumptions, releases, broken, refused } = assume(aig, composed.system, running, random, promises);
  if (broken !== FALSE) {
    lowObserves = lowObserves.map((port) => ({
      ...onlyWhile(aig, not(broken), port),
      seenWith: [...(port.seenWith ?? []), BROKEN],
    }));
    lowObserves.push({ ...wordPort(BROKEN, [broken]), seenAs: [BROKEN] });
  }
  // Whichever of its bits L observes, it has to see these too.
  if (written.length > 0)
    lowObserves = lowObserves.map((port) => ({
      ...port,
      seenWith: [...(port.seenWith ?? []), ...written.map(({ name }) => name)],
    }));
  system.assumptions.push(...inWindow.map((lit) => aig.or(not(composed.started), lit)).filter((lit) => lit !== TRUE));
  const conditions = [...environment.conditions].map(([name, lit]) => ({ name, lit }));
  const resetting = aig.and(composed.started, not(running));
  const unseen = {
    duringReset: resetting === FALSE ? [] : lowPorts.map((port) => onlyWhile(aig, resetting, port)),
    whileHigh: whileHigh.map((port) => onlyWhile(aig, running, port)),
  };
  if (aig.size > system.gates.left.length) system.gates = aig.gates();

  const earlyBits = new Set(system.highSeen.filter((_, i) => composed.early[i]).map(({ name }) => name));
  const model: CircuitModel = {
    kind: 'circuit',
    system,
    signals,
    ports: { ...owned, lowObserves, highObserves: highPorts.flatMap((port) => byTiming(port, earlyBits)) },
    policy,
    surroundings: {
      running,
      resets,
      driven,
      assumptions,
      releases,
      conditions,
      unseen,
      blackBoxes: blackBoxesOf(circuit, placement),
      stated: statedIn(binding),
    },
    ...(probing && { probing }),
    faults: composed.faults,
    ...open,
    ...(memories && { memories }),
    clock: circuit.inputs.find(({ lit }) => lit === circuit.clock)?.name,
    cutOffByTies: false,
    warnings: [...circuit.warnings],
    doubts: [...names.doubts],
  };
  return { model, refused };
}

/** The inputs that count as random, and yet are not the policy's fair coins. */
function openInputs(
  circuit: Circuit,
  policy: Policy,
  { places, named, promoted }: Placement,
): Pick<CircuitModel, 'unplaced' | 'notCoins'> {
  const picks = new Map(circuit.latches.map(({ lit, pick }) => [lit, pick]));
  const signalOf = new Map<Lit | undefined, Signal>();
  for (const signal of circuit.signals) {
    if (signal.kind !== 'wire') for (const lit of storedOf(signal)) signalOf.set(picks.get(lit & ~1), signal);
    if (signal.kind === 'input' || signal.kind === 'free')
      for (const lit of sourcesOf(signal)) signalOf.set(lit, signal);
  }
  const unplaced = circuit.inputs
    .filter(({ lit }) => places.get(lit) === 'unplaced' && lit !== circuit.clock)
    .map(({ lit, name, kind, blackBox }): CircuitModel['unplaced'][number] => ({
      name,
      signal: signalOf.get(lit)?.name ?? (kind === 'undefined' ? withoutIndex(name) : name),
      kind: blackBox ? 'blackBox' : kind === 'uninitialised' || kind === 'undefined' ? kind : 'port',
    }));
  const notCoins = circuit.inputs.flatMap(({ lit, name, kind }) => {
    if (places.get(lit) !== 'random') return [];
    const signal = signalOf.get(lit);
    const byPolicy =
      named.has(lit) ||
      (kind === 'start' ? policy.otherInitial === 'random' : kind !== 'choice' || (signal && promoted.has(signal)));
    return byPolicy && !(signal && isCoded(signal))
      ? []
      : [{ name, signal: signal?.name ?? name.replace(/^\w+\((.*)\).*$/, '$1') }];
  });
  return { unplaced, notCoins };
}
