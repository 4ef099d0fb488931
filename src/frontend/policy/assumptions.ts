// Assumptions and releases. The engines know only one kind of assumption: that which no random value can reach.
import { Budget } from '../../base/budget.js';
import { type Aig, conjunctsOf, copier, FALSE, type Lit, nodeOf, not, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import type { Assumption, Port, System } from '../../model/circuit/system.js';
import type { Policy } from '../../model/policy.js';
import { satProver } from '../../solvers/sat/prover.js';
import type { Environment } from './environment.js';
import { wordPort } from './ports.js';

/** The name under which L sees that an assumption which a random value can reach has been broken. */
export const BROKEN = '(assumption broken)';

const EFFORT = 3;

export interface Promises {
  assumptions: Pick<Assumption, 'text' | 'lit'>[];
  releases: Port[];
}

/** The policy's assumptions and the source's, and the released values, as they stand in any cycle. */
export function promisesOf(
  circuit: Circuit,
  { assume = [], release = [] }: Policy,
  environment: Environment,
): Promises {
  const { expressions, composer } = environment;
  return {
    assumptions: [
      ...(circuit.assumptions ?? []).map(({ lit, text }) => ({ text, lit: composer.copy(lit) })),
      ...assume.map((text) => ({ text: `"${text}"`, lit: expressions.condition(text, 'assume') })),
    ],
    releases: [...new Set(release)].map((text) => wordPort(text, expressions.word(text, 'release'))),
  };
}

export interface Assumed extends Promises {
  assumptions: Assumption[];
  system: System;
  /** True from the cycle in which an assumption that is shown to L is broken. */
  broken: Lit;
  /** The releases that a random value can reach, which must be refused. */
  refused: string[];
}

/**
 * Puts promises into a system whose graph is `aig`. They apply while `running` is true.
 *
 * A release becomes inputs by which L claims the value, and the assumption that the claim is right. A compared run has
 * the real one's actions of L, so it is excused as soon as it releases another value.
 */
export function assume(aig: Aig, system: System, running: Lit, random: readonly Lit[], promises: Promises): Assumed {
  if (promises.assumptions.length + promises.releases.length === 0)
    return { assumptions: [], releases: [], system, broken: FALSE, refused: [] };
  const withoutChance = chanceRemover(aig, system, random);
  const whileRunning = (lit: Lit): Lit => aig.or(not(running), lit);
  const kept: Lit[] = [];
  const assumptions = promises.assumptions.map(({ text, lit }): Assumption => {
    const certain = withoutChance(lit);
    // Engines gain from small assumptions, as they do from small constraints.
    if (certain !== undefined) kept.push(...conjunctsOf(aig, certain));
    return { text, lit: whileRunning(lit), bare: lit, shown: certain === undefined };
  });

  const [low, refused, claimed] = [[...system.low], new Set<string>(), new Set([nodeOf(FALSE)])];
  for (const { name, bits } of promises.releases) {
    bits.forEach((bit, i) => {
      const value = withoutChance(bit) ?? (refused.add(name), bit);
      if (claimed.has(nodeOf(value))) return;
      claimed.add(nodeOf(value));
      const claim = aig.variable();
      low.push({ lit: claim, name: `(released) ${name}[${i}]`, setup: false });
      kept.push(aig.iff(claim, value));
    });
  }
  const releases = promises.releases.map((port) => ({ ...port, when: running }));

  const breaks = not(aig.all(assumptions.filter(({ shown }) => shown).map(({ lit }) => lit)));
  let { latches, lowSeen } = system;
  let broken = FALSE;
  if (breaks !== FALSE) {
    const earlier = aig.variable();
    broken = aig.or(earlier, breaks);
    latches = [...latches, { lit: earlier, name: BROKEN, initial: false, next: broken }];
    lowSeen = [
      ...lowSeen.map(({ name, lit }) => ({ name, lit: aig.and(not(broken), lit) })),
      { name: BROKEN, lit: broken },
    ];
  }
  const excusing = [...new Set(kept.map(whileRunning))].filter((lit) => lit !== TRUE);
  const assumed = { ...system, latches, low, lowSeen, assumptions: excusing, gates: aig.gates() };
  return { system: assumed, assumptions, releases, broken, refused: [...refused] };
}

/**
 * Gives an equal literal that no random input reaches, if it finds one. Masks often cancel within a cycle: the XOR of
 * all the shares is wired to random inputs, and yet is H's own choice.
 */
function chanceRemover(aig: Aig, system: System, random: readonly Lit[]): (lit: Lit) => Lit | undefined {
  const isReached = reachedFrom(
    system,
    random.map((lit) => ({ lit })),
  );
  const withZeros = copier(system.gates, aig, (variable) => (isReached(variable) ? FALSE : variable));
  const prover = satProver(aig, new Budget());
  return (lit) => {
    if (!isReached(lit)) return lit;
    return prover.satisfy(aig.xor(lit, withZeros(lit)), EFFORT) === 'impossible' ? withZeros(lit) : undefined;
  };
}
