// Makes the evidence for a leak as small as it can be: the probes that matter, each on the wire nearest to the fault.
import type { Budget } from '../../base/budget.js';
import { bitsShownBy, ownObservations, type Probe, type ProbedModel } from '../../model/circuit/probing.js';
import { fanIn, obscurity } from '../../model/circuit/wiring.js';
import { fixedBits } from '../../proof/bias.js';
import { Odds } from '../../proof/chance.js';
import { byNames } from '../../proof/checker/leaks.js';
import { restricted } from '../../proof/event.js';
import type { BiasEvidence } from '../../proof/evidence/bias.js';
import type { ProbedBias } from '../../proof/evidence/probes.js';
import { probesPlaced } from '../../proof/probes/observer.js';
import { plainBias } from '../plans/biases.js';

/** Of the wires behind a probe, the one with the least logic behind it that still shows these bits. */
function nearestWire({ probing }: ProbedModel, wire: number, needed: readonly string[]): number {
  const { wires, probed, glitches } = probing;
  const behind = glitches ? fanIn(wires, wire) : new Set([wire]);
  const showsAll = (each: number): boolean => {
    const names = new Set(bitsShownBy(probing, each).map(({ name }) => name));
    return needed.every((name) => names.has(name));
  };
  const sizeOf = (each: number): number => [...fanIn(wires, each)].filter((one) => wires[one].kind !== 'named').length;
  const [best] = probed
    .filter((each) => behind.has(each) && showsAll(each))
    .map((each) => ({ each, size: sizeOf(each) }))
    .sort((a, b) => a.size - b.size || obscurity(wires[a.each]) - obscurity(wires[b.each]));
  return best.each;
}

export function probedBias(
  model: ProbedModel,
  placed: readonly Probe[],
  { bias, names }: Omit<BiasEvidence, 'kind'>,
): ProbedBias {
  let left = fixedBits(bias.event);
  const probes = placed.flatMap(({ wire, cycle }) => {
    const shown = new Set(bitsShownBy(model.probing, wire).map(({ name }) => name));
    const own = left.filter(
      ({ step, position }) => step === cycle + Number(model.system.hasSetup) && shown.has(names.lowSeen[position]),
    );
    left = left.filter((bit) => !own.includes(bit));
    const needed = own.map(({ position }) => names.lowSeen[position]);
    return own.length > 0 ? [{ wire: model.probing.wires[nearestWire(model, wire, needed)].name, cycle }] : [];
  });
  return { kind: 'probed', probes: probes.sort((a, b) => a.cycle - b.cycle), bias, names };
}

/** The same for a bias of the model in which L places the probes. Its inputs for that go, and so do the bits left unprobed. */
export function biasOfObserver(
  model: ProbedModel,
  wire: number | undefined,
  { bias, names: all }: Omit<BiasEvidence, 'kind'>,
  budget: Budget,
): ProbedBias | undefined {
  const { system, probing } = model;
  const probes = probesPlaced(model, wire, all.low, bias.lowActions);
  const isSeen = (name: string, step: number): boolean =>
    probes
      .filter(({ cycle }) => cycle === step - Number(system.hasSetup))
      .flatMap((probe) => bitsShownBy(probing, probe.wire))
      .some((bit) => bit.name === name) || ownObservations(system).some((bit) => bit.name === name);
  const seen = fixedBits(bias.event).filter(({ step, position }) => isSeen(all.lowSeen[position], step));
  const inputs = new Set(system.low.map(({ name }) => name));
  const names = { ...all, low: all.low.filter((name) => inputs.has(name)) };
  const lowActions = bias.lowActions.map((action) => [...action].filter((_, i) => inputs.has(all.low[i])).join(''));
  const odds = new Odds(byNames(system, names), lowActions, bias.plans, budget);
  const plain = plainBias(odds, restricted(bias.event, seen), budget);
  return plain && probedBias(model, probes, { bias: plain, names });
}
