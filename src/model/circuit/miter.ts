import { Aig, FALSE, type Lit, TRUE } from './aig.js';
import { copyStep, litsOf } from './step.js';
import type { Bit, System } from './system.js';

/**
 * A fact about two copies of a system that get the same L and random inputs. The latch keeps its initial value in both
 * (`constant`), or is the same in both: always (`equal`), or whenever the first copy's latch `guard` has `value`.
 */
export type Correspondence =
  { kind: 'constant' | 'equal'; latch: number } | { kind: 'guarded'; latch: number; guard: number; value: boolean };

export interface Miter {
  /**
   * The two copies as one system. Its `high` lists the first copy's inputs and then the second's, and a second copy's
   * bit has the name of the first's. Its `lowSeen` is the mismatches: where the copies differ in an observation or a
   * constraint. If none can ever be true, the reachable pairs of states are an unwinding.
   */
  system: System;
  /** Per agreement: true if the step breaks it. If none can be true, they all hold in every reachable pair. */
  breaches: Lit[];
  /** Each copy's next state. */
  next: [Lit[], Lit[]];
}

/** Two copies of a system in a pair of states that meets the agreements, which all hold at the start. */
export function miter(system: System, agreements: readonly Correspondence[] = []): Miter {
  const aig = new Aig();
  const fresh = <T extends Bit>(bit: T): T => ({ ...bit, lit: aig.variable() });
  const constant = new Set(agreements.filter(({ kind }) => kind === 'constant').map(({ latch }) => latch));
  const first = system.latches.map((latch, i) => (constant.has(i) ? Number(latch.initial) : aig.variable()));
  const condition = (agreement: Correspondence, state: Lit[]): Lit =>
    agreement.kind === 'guarded' ? state[agreement.guard] ^ Number(!agreement.value) : TRUE;

  const same = first.map(() => FALSE);
  for (const agreement of agreements)
    same[agreement.latch] = aig.or(same[agreement.latch], condition(agreement, first));
  const own = same.map((lit) => (lit === TRUE ? FALSE : aig.variable()));
  const second = first.map((lit, i) => aig.ite(same[i], lit, own[i]));

  const [high, otherHigh, low, random] = [system.high, system.high, system.low, system.random].map((bits) =>
    bits.map(fresh),
  );
  const shared = { low: litsOf(low), random: litsOf(random) };
  const a = copyStep(system, aig, { latches: first, high: litsOf(high), ...shared });
  const b = copyStep(system, aig, { latches: second, high: litsOf(otherHigh), ...shared });

  const breaches = agreements.map((agreement) => {
    const { latch } = agreement;
    const differs = aig.xor(a.next[latch], b.next[latch]);
    if (agreement.kind !== 'constant') return aig.and(condition(agreement, a.next), differs);
    return aig.or(a.next[latch] ^ Number(system.latches[latch].initial), differs);
  });
  const lowSeen = [
    ...a.lowSeen.map((lit, i) => ({ name: system.lowSeen[i].name, lit: aig.xor(lit, b.lowSeen[i]) })),
    ...a.constraints.map((lit, i) => ({ name: `constraint ${i}`, lit: aig.xor(lit, b.constraints[i]) })),
  ];
  const latches = [
    ...system.latches.map((latch, i) => ({ ...latch, lit: first[i], next: a.next[i] })),
    ...system.latches.map((latch, i) => ({ ...latch, lit: own[i], next: b.next[i] })),
  ].filter(({ lit }) => lit > TRUE);
  return {
    system: {
      ...system,
      gates: aig.gates(),
      latches,
      high: [...high, ...otherHigh],
      low,
      random,
      lowSeen,
      highSeen: [],
      constraints: [],
      assumptions: [...a.assumptions, ...b.assumptions],
    },
    breaches,
    next: [a.next, b.next],
  };
}
