// Models in which L observes only some of its bits.
import { lookUp } from '../../base/lists.js';
import type { Model } from '../model.js';
import { nodeOf } from './aig.js';
import type { CircuitModel, Port } from './system.js';

/** Names in `lowSeen` that show L the same: one wire, or its negation, with the same conditions. */
export interface BitGroup {
  names: string[];
}

export function bitGroups({ ports }: CircuitModel): BitGroup[] {
  const groups = new Map<string, BitGroup>();
  for (const { bits, seenAs = [], seenWith } of ports.lowObserves)
    bits.forEach((lit, i) =>
      lookUp(groups, JSON.stringify([nodeOf(lit), seenWith]), () => ({ names: [] })).names.push(seenAs[i]),
    );
  return [...groups.values()];
}

/** The model in which L observes these bits, with the conditions that come with them, and nothing else. */
export function watching(model: CircuitModel, names: readonly string[]): CircuitModel {
  const { system, ports } = model;
  const kept = new Set(names);
  const known = new Set(system.lowSeen.map(({ name }) => name));
  // Watching a bit that is not there would prove it safe.
  if (!names.every((name) => known.has(name))) throw new Error('L observes no such bit');
  const isKept = (name: string): boolean => kept.has(name);
  for (const { seenWith = [] } of ports.lowObserves.filter(({ seenAs }) => seenAs?.some(isKept)))
    for (const name of seenWith) kept.add(name);
  const narrowed = (port: Port): Port[] => {
    const { seenAs = [] } = port;
    if (seenAs.every(isKept)) return [port];
    const bitAt = (name: string, i: number): Port => ({
      ...port,
      ...{ name, bits: [port.bits[i]], seenAs: [name], shows: port.shows && [port.shows[i]] },
      type: { kind: 'word', signed: false },
    });
    return seenAs.flatMap((name, i) => (isKept(name) ? [bitAt(name, i)] : []));
  };
  return {
    ...model,
    system: { ...system, lowSeen: system.lowSeen.filter(({ name }) => isKept(name)) },
    ports: { ...ports, lowObserves: ports.lowObserves.flatMap(narrowed) },
    narrowed: true,
  };
}

/** The same, for any model. With no names it is the model itself. */
export const observing = <M extends Model>(model: M, names?: readonly string[]): M | CircuitModel =>
  names && model.kind === 'circuit' ? watching(model, names) : model;
