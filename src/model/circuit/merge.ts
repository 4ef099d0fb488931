import { Aig, FALSE, type Lit, nodeOf, TRUE } from './aig.js';
import { copyStep, litsOf, OWNERS } from './step.js';
import type { System } from './system.js';

/** A latch equals `leader` whenever one of `guards` is true. Those are constants, or literals of earlier latches. */
export interface Equivalence {
  latch: Lit;
  leader: Lit;
  guards: readonly Lit[];
}

export interface Merged {
  /**
   * Without the latches that are always equal to their leaders. It takes only the steps that keep the assumptions, which
   * are its constraints.
   */
  system: System;
  /** Per equivalence, and per observation: true if a step that keeps the assumptions breaks it, or makes it true. */
  breaches: Lit[];
  badStates: Lit[];
  /** True if the step keeps the assumptions. */
  kept: Lit;
  /** The system's graph, to build on. */
  aig: Aig;
  /** Per latch of the whole system, its value before and after the step. */
  state: Lit[];
  next: Lit[];
}

/** A system in any state that meets the equivalences, of which each latch has at most one. Breaches are of `checked`. */
export function merge(whole: System, equivalences: readonly Equivalence[], checked = equivalences): Merged {
  const aig = new Aig();
  const positions = new Map(whole.latches.map(({ lit }, i) => [nodeOf(lit), i]));
  const valueIn = (state: Lit[], lit: Lit): Lit => (state[positions.get(nodeOf(lit)) ?? -1] ?? FALSE) ^ (lit & 1);
  const applies = (state: Lit[], guards: readonly Lit[]): Lit => aig.any(guards.map((lit) => valueIn(state, lit)));

  const byLatch = new Map(equivalences.map((each) => [each.latch, each]));
  const state: Lit[] = [];
  const own = whole.latches.map(({ lit }) => {
    const { leader = FALSE, guards = [] } = byLatch.get(lit) ?? {};
    const follows = applies(state, guards);
    const variable = follows === TRUE ? FALSE : aig.variable();
    state.push(aig.ite(follows, valueIn(state, leader), variable));
    return variable;
  });
  const [high, low, random] = OWNERS.map((owner) => whole[owner].map((bit) => ({ ...bit, lit: aig.variable() })));
  const step = copyStep(whole, aig, { latches: state, high: litsOf(high), low: litsOf(low), random: litsOf(random) });
  const { next, assumptions } = step;
  const kept = aig.all(assumptions);
  const badStates = step.lowSeen.map((lit) => aig.and(kept, lit));
  const breaches = checked.map(({ latch, leader, guards }) =>
    aig.all([applies(next, guards), aig.xor(valueIn(next, latch), valueIn(next, leader)), kept]),
  );
  const latches = whole.latches.flatMap((latch, i) => (own[i] ? [{ ...latch, lit: own[i], next: next[i] }] : []));
  const lowSeen = whole.lowSeen.map((bit, i) => ({ ...bit, lit: badStates[i] }));
  const parts = { latches, high, low, random, lowSeen, highSeen: [], constraints: assumptions, assumptions: [] };
  return { system: { ...whole, ...parts, gates: aig.gates() }, breaches, badStates, kept, aig, state, next };
}
