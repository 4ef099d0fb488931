import { lookUp } from '../../base/lists.js';
import { Aig, type Lit, TRUE } from './aig.js';
import { type Equivalence, merge, type Merged } from './merge.js';
import { copyStep, litsOf, SOURCES } from './step.js';
import type { Bit, System } from './system.js';

/**
 * A fact about two copies of a system that get the same L and random inputs. The latch keeps its initial value in both
 * (`constant`), or is the same in both: always (`equal`), or whenever the first copy's latch `guard` has `value`.
 */
export type Correspondence =
  { kind: 'constant' | 'equal'; latch: number } | { kind: 'guarded'; latch: number; guard: number; value: boolean };

/**
 * Two copies as one system: its self-composition. `latches` and `high` list the first copy's and then the second's,
 * under the same names. `lowSeen` marks the bad states, in which the copies differ in an observation or a constraint.
 * If none is reachable, the reachable pairs of states are an unwinding. Each copy's assumptions are one literal.
 */
export function miter(system: System): System {
  if (!miters.has(system)) miters.set(system, sideBySide(system));
  return miters.get(system) as System;
}

const miters = new WeakMap<System, System>();

function sideBySide(system: System): System {
  const aig = new Aig();
  const fresh = <T extends Bit>(bits: T[]): T[] => bits.map((bit) => ({ ...bit, lit: aig.variable() }));
  const [low, random] = [fresh(system.low), fresh(system.random)];
  const [a, b] = [0, 1].map(() => {
    const own = { latches: fresh(system.latches), high: fresh(system.high), low, random };
    const [latches, high, ...shared] = SOURCES.map((source) => litsOf(own[source]));
    const step = copyStep(system, aig, { latches, high, low: shared[0], random: shared[1] });
    return { ...step, high: own.high, latches: own.latches.map((latch, i) => ({ ...latch, next: step.next[i] })) };
  });
  const lowSeen = [
    ...a.lowSeen.map((lit, i) => ({ name: system.lowSeen[i].name, lit: aig.xor(lit, b.lowSeen[i]) })),
    ...a.constraints.map((lit, i) => ({ name: `constraint ${i}`, lit: aig.xor(lit, b.constraints[i]) })),
  ];
  const assumptions = [a, b].map((copy) => aig.all(copy.assumptions)).filter((lit) => lit !== TRUE);
  return {
    ...system,
    gates: aig.gates(),
    latches: [...a.latches, ...b.latches],
    high: [...a.high, ...b.high],
    low,
    random,
    lowSeen,
    highSeen: [],
    constraints: [],
    assumptions,
  };
}

/** What correspondences say of a miter's latches. They all hold at the start. */
export function equivalencesOf({ latches }: System, correspondences: readonly Correspondence[]): Equivalence[] {
  const found = new Map<Lit, Equivalence & { guards: Lit[] }>();
  const add = (latch: Lit, leader: Lit, guard: Lit): unknown =>
    lookUp(found, latch, () => ({ latch, leader, guards: [] })).guards.push(guard);
  for (const each of correspondences) {
    const [first, second] = [latches[each.latch], latches[each.latch + latches.length / 2]];
    if (each.kind === 'constant') add(first.lit, Number(first.initial), TRUE);
    add(second.lit, first.lit, each.kind === 'guarded' ? latches[each.guard].lit ^ Number(!each.value) : TRUE);
  }
  return [...found.values()];
}

/** The converse. It leaves out a latch that is constant in the first copy, unless the second follows it. */
export function correspondencesOf({ latches }: System, equivalences: readonly Equivalence[]): Correspondence[] {
  const positions = new Map(latches.map(({ lit }, i) => [lit, i]));
  const merged = new Set(equivalences.map(({ latch }) => latch));
  return equivalences.flatMap(({ leader, guards }) => {
    const latch = positions.get(leader);
    if (latch === undefined) return [];
    return guards.map((lit): Correspondence => {
      const guard = positions.get(lit & ~1);
      if (guard === undefined) return { kind: merged.has(leader) ? 'constant' : 'equal', latch };
      return { kind: 'guarded', latch, guard, value: (lit & 1) === 0 };
    });
  });
}

/** A miter in any pair of states that meets the correspondences. */
export const mergeCopies = (both: System, correspondences: readonly Correspondence[]): Merged =>
  merge(both, equivalencesOf(both, correspondences));

/** For each register, a list of one copy's latches: true if the copies differ in it, in this state of their miter. */
export const differences = (aig: Aig, state: readonly Lit[], registers: readonly (readonly number[])[]): Lit[] =>
  registers.map((latches) => aig.any(latches.map((latch) => aig.xor(state[latch], state[latch + state.length / 2]))));
