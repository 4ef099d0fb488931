// Puts a leak through probes into the design's own names.
import { coneOfInfluence } from '../../model/circuit/cone.js';
import { bitsShownBy, type Probe, type ProbedModel, wiresShownBy } from '../../model/circuit/probing.js';
import type { Bit, Port } from '../../model/circuit/system.js';
import { fixedBits } from '../../proof/bias.js';
import { byNames } from '../../proof/checker/leaks.js';
import type { ProbedBias } from '../../proof/evidence/probes.js';
import type { BiasWitness, Result, WireInCycle } from '../report.js';
import { describeBias } from './bias.js';

export function describeProbing({ probing }: ProbedModel): Result['probing'] {
  const { order, glitches, transitions, probed, cycles } = probing;
  return { order, glitches, transitions, wires: probed.length, ...(cycles !== undefined && { cycles }) };
}

function describeProbe({ probing }: ProbedModel, { wire, cycle }: Probe): WireInCycle {
  const { name, kind, place: { file, line } = {} } = probing.wires[wire];
  const path = kind === 'operator' ? name.replace(/^\(.*? in /, '') : name;
  const instance = path.slice(0, Math.max(0, path.lastIndexOf('.')));
  return { wire: name, cycle, instance, ...(file !== undefined && { file }), ...(line !== undefined && { line }) };
}

/** @param leaking has the last probes of all leaks that were found. */
export function describeProbedBias(
  model: ProbedModel,
  { probes: named, bias, names }: ProbedBias,
  leaking: readonly Probe[],
  options: { shortest: boolean },
): BiasWitness {
  const { system: whole, probing, ports } = model;
  const { wires } = probing;
  const probes = named.map(({ wire, cycle }) => ({ wire: wires.findIndex(({ name }) => name === wire), cycle }));
  const bits = new Map(probes.flatMap(({ wire }) => bitsShownBy(probing, wire)).map((bit) => [bit.name, bit]));
  const telling = new Set(fixedBits(bias.event).map(({ position }) => names.lowSeen[position]));

  // The trace has the wires of the event, and only the part of the design that can reach those.
  const shown = [...new Set([...telling].flatMap((name) => bits.get(name)?.wire ?? []))].map((wire): Port => ({
    name: wires[wire].name,
    type: { kind: 'word', signed: false },
    bits: [wires[wire].lit],
  }));
  const only = (list: readonly Bit[], kept: Iterable<string>): Bit[] => {
    const isKept = new Set(kept);
    return list.filter(({ name }) => isKept.has(name));
  };
  const traced = {
    ...model,
    system: { ...whole, lowSeen: only(whole.lowSeen, telling) },
    ports: { ...ports, lowObserves: [...ports.lowObserves, ...shown] },
  };
  const [lowSeen, highSeen] = [only(whole.lowSeen, names.lowSeen), only(whole.highSeen, names.highSeen)];
  const witness = describeBias(traced, byNames(coneOfInfluence({ ...whole, lowSeen, highSeen }), names), bias, options);

  const event = witness.event.map(({ signal, time, value }) => {
    const bit = bits.get(signal);
    return bit ? { time: time - Number(bit.isBefore), signal: wires[bit.wire].name, value } : { time, signal, value };
  });
  for (const signal of witness.trace.signals
    .filter(({ role }) => role === 'low-observes')
    .slice(ports.lowObserves.length)) {
    const isSeen = (time: number): boolean => event.some((each) => each.signal === signal.name && each.time === time);
    for (const values of [signal.values, signal.otherValues ?? []])
      for (const time of values.keys()) if (!isSeen(time)) values[time] = null;
  }
  const isOther = ({ wire }: Probe, i: number): boolean =>
    leaking.findIndex((other) => other.wire === wire) === i && !probes.some((probe) => probe.wire === wire);
  const otherLeaks = leaking.filter(isOther).map((probe) => describeProbe(model, probe));
  return {
    ...witness,
    event,
    probes: probes.map((probe) => ({
      ...describeProbe(model, probe),
      sees: wiresShownBy(probing, probe.wire).map((wire) => wires[wire].name),
    })),
    ...(otherLeaks.length > 0 && { otherLeaks }),
  };
}
