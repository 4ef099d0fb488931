// What the reads of large memories give. docs/memories.md has the argument for each treatment.
import { bitsFor, range } from '../../base/lists.js';
import { type Aig, FALSE, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { within } from '../../model/circuit/cone.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { bySpan, type Memory, type Region, type Treatment } from '../../model/circuit/memory.js';
import type { Bit, CircuitModel, System } from '../../model/circuit/system.js';
import { constantWord, type Word } from '../../model/circuit/words.js';
import { machineOf } from '../../model/machine.js';
import type { Composer } from './compose.js';
import type { Placement } from './placement.js';

/** What a treatment adds to a circuit. */
export interface Treating {
  /** Call it before the composer copies anything. */
  drive(composer: Composer): void;
  /** What L sees besides, in the reset too. */
  seen(composer: Composer): Bit[];
  /** What every cycle has to keep besides, in the reset too. */
  assumed(composer: Composer): Lit[];
}

export const UNTREATED: Treating = { drive: () => undefined, seen: () => [], assumed: () => [] };

const inRegion = (aig: Aig, region: Region, digits: Word): Lit =>
  typeof region === 'boolean'
    ? Number(region)
    : aig.ite(digits[region.digit] ?? FALSE, inRegion(aig, region.one, digits), inRegion(aig, region.zero, digits));

/** Computes a value on its first use. */
function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function cutLinks({ inputs }: Circuit, composer: Composer): void {
  for (const { lit, kind } of inputs) if (kind === 'link') composer.drive(lit, () => FALSE);
}

/**
 * H decides what is read from the secret region. L decides what is read from the rest, as a function of the index that
 * can give any two indices any two values, and sees all that is written there. If L then sees no difference, that
 * rest is the same in both of two real runs, so some choice of L gives both of them what they really read.
 */
function abstracting(circuit: Circuit, { places }: Placement, secret: readonly Region[]): Treating {
  const { memories = [] } = circuit;
  /** Per bit of a word. What H picks the start of is secret, whatever the region says. */
  const secrecy = (aig: Aig, memory: Memory, index: Word): Lit[] => {
    const { stretches, suffixes } = memory;
    const region = secret.at(memories.indexOf(memory)) ?? true;
    const picked = (start: Word): Word => start.map((lit) => Number(lit > TRUE && places.get(lit) === 'high'));
    const starts = bySpan(
      aig,
      index,
      stretches,
      ({ start }) => picked(start),
      suffixes.map(() => FALSE),
    );
    const positionOf = (bit: number): Word => constantWord(BigInt(bit), bitsFor(suffixes.length));
    return starts.map((lit, bit) => aig.or(lit, inRegion(aig, region, [...positionOf(bit), ...index])));
  };

  const drive = (composer: Composer): void => {
    const { aig } = composer;
    cutLinks(circuit, composer);
    memories.forEach((memory, m) =>
      memory.reads.forEach(({ index: own, data }, port) => {
        const name = `${memory.name}, port ${m}.${port}`;
        const word = once(() => {
          const index = own.map(composer.copy);
          const isFirst = aig.any(
            index.map((lit, i) => aig.and(lit, composer.addInput('low', `(mask of ${name})[${i}]`))),
          );
          const firsts = range(data.length).map((bit) => composer.addInput('low', `(public in ${name})[${bit}]`));
          return secrecy(aig, memory, index).map((isSecret, bit) => {
            const hidden = isSecret === FALSE ? FALSE : composer.addInput('high', `(secret in ${name})[${bit}]`);
            return aig.ite(isSecret, hidden, aig.ite(isFirst, firsts[bit], composer.own(data[bit])));
          });
        });
        data.forEach((lit, bit) => composer.drive(lit, () => word()[bit]));
      }),
    );
  };

  const seen = ({ aig, copy }: Composer): Bit[] =>
    memories.flatMap((memory, m) =>
      memory.writes.flatMap((write, port) => {
        const index = write.index.map(copy);
        const [inStretch] = bySpan(aig, index, memory.stretches, () => [TRUE], [FALSE]);
        const enable = secrecy(aig, memory, index).map((lit, bit) =>
          aig.all([not(lit), inStretch, copy(write.enable[bit])]),
        );
        const isActive = aig.any(enable);
        const lits = [
          ...new Set(enable),
          ...enable.map((lit, bit) => aig.and(lit, copy(write.data[bit]))),
          ...index.map((lit) => aig.and(isActive, lit)),
        ];
        return lits
          .filter((lit) => lit > TRUE)
          .map((lit, i) => ({ lit, name: `(written to ${memory.name}, port ${m}.${port})[${i}]` }));
      }),
    );
  return { ...UNTREATED, drive, seen };
}

/** A run counts only while each port that can reach L reads a register, so it is a real run. */
function windowing(circuit: Circuit, untreated: CircuitModel): Treating {
  const reaching = new Set((machineOf(untreated, { sight: 'blind', cut: true }) as System).low.map(({ name }) => name));
  const matters = new Set(circuit.inputs.filter(({ name }) => reaching.has(name)).map(({ lit }) => lit));
  const reads = (circuit.memories ?? []).flatMap((memory) => memory.reads);
  return {
    ...UNTREATED,
    drive(composer) {
      cutLinks(circuit, composer);
      for (const lit of reads.flatMap(({ data }) => data)) composer.drive(lit, () => FALSE);
    },
    assumed: ({ copy }) =>
      reads.filter(({ data }) => data.some((lit) => matters.has(lit))).map(({ enable }) => not(copy(enable))),
  };
}

/** @param untreated is the model of the same circuit and policy. */
export const treatingOf = (
  treatment: Treatment,
  circuit: Circuit,
  placement: Placement,
  untreated: CircuitModel,
): Treating =>
  treatment.kind === 'window' ? windowing(circuit, untreated) : abstracting(circuit, placement, treatment.secret);

/**
 * Whether a treatment's verdict is the design's. It is not where L is shown an assumption, since a treatment changes
 * which values are random.
 *
 * A window also needs a model with no coins, whose leak is one pair of runs. And the search for that pair needs the `x`
 * that two writes leave to be tied: each word has an `x` of its own, and a port only one.
 */
export function canBeTreated(untreated: CircuitModel, kind: Treatment['kind']): boolean {
  const { system, surroundings, memories = [] } = untreated;
  if (surroundings.assumptions.some(({ shown }) => shown)) return false;
  if (kind === 'abstract') return true;
  const cone = machineOf(untreated, { sight: 'blind', cut: true }) as System;
  const isOpen = reachedFrom(system, [...within(system.high, cone.high), ...within(system.low, cone.low)]);
  const clashes = memories.flatMap(({ writes }) => writes.filter(({ isClash }) => isClash));
  return cone.random.length === 0 && !clashes.some(({ data }) => data.some(isOpen));
}
