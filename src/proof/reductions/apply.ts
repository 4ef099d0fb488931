// The system that each kind of reduction leads to. Whether that says anything of the original is for the checker to say.
import { Aig, FALSE, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import { coneOfInfluence } from '../../model/circuit/cone.js';
import { constantsOf, copyStep, initialState, litsOf, OWNERS } from '../../model/circuit/step.js';
import type { Bit, StateBit, System } from '../../model/circuit/system.js';
import type { Reduction, Rewrite } from '../evidence/reductions.js';
import { loadLogic } from './logic.js';

const LONGEST_CHAIN = 8;

export function applyReduction(system: System, reduction: Reduction): System {
  const reduced = coneOfInfluence(changed(system, reduction));
  // Any input may now be read in any step.
  const [high, low, random] = OWNERS.map((owner) => reduced[owner].map((bit) => ({ ...bit, setup: false })));
  return { ...reduced, high, low, random };
}

/** The cone of some of L's observations and some of H's, by position. */
export const partOf = (
  system: System,
  { observations, highObservations = [] }: { observations: number[]; highObservations?: number[] },
): System =>
  applyReduction(
    { ...system, highSeen: highObservations.map((i) => system.highSeen[i]) },
    { kind: 'part', observations },
  );

function changed(system: System, reduction: Reduction): System {
  switch (reduction.kind) {
    case 'rewrite':
      return rewritten(system, reduction);
    case 'localise':
      return localised(system, new Set(reduction.latches));
    case 'delay':
      return delayed(system, reduction.latches);
    case 'part':
      return { ...system, lowSeen: reduction.observations.map((i) => system.lowSeen[i]) };
  }
}

const fresh = <T extends Bit>(aig: Aig, bits: readonly T[]): T[] =>
  bits.map((bit) => ({ ...bit, lit: aig.variable() }));

function rewritten(system: System, { coins, before, after }: Rewrite): System {
  const aig = new Aig();
  const count = before.roots.length - coins.length;
  const inputCount = system.high.length + system.low.length + system.random.length;
  const initial = loadLogic(before, new Aig(), constantsOf(initialState(system) + '0'.repeat(inputCount)));
  const state = before.roots.slice(0, count).map(() => aig.variable());
  const [high, low, random] = OWNERS.map((owner) => fresh(aig, system[owner]));
  const roots = loadLogic(after, aig, [...state, ...litsOf([...high, ...low, ...random])]);
  let taken = count;
  const take = (): Lit => roots[taken++];
  return {
    latches: state.map((lit, i) => {
      const name = system.latches[nodeOf(before.roots[i]) - 1]?.name ?? `(retimed ${before.gates.length}.${i})`;
      return { lit, name, initial: initial[i] === TRUE, next: roots[i] };
    }),
    high,
    low,
    random,
    lowSeen: system.lowSeen.map(({ name }) => ({ name, lit: take() })),
    highSeen: system.highSeen.map(({ name }) => ({ name, lit: take() })),
    constraints: system.constraints.map(take),
    assumptions: system.assumptions.map(take),
    hasSetup: system.hasSetup,
    gates: aig.gates(),
  };
}

function localised(system: System, chosen: ReadonlySet<number>): System {
  const inputs = system.latches.filter((_, i) => chosen.has(i));
  return {
    ...system,
    latches: system.latches.filter((_, i) => !chosen.has(i)),
    high: [...system.high, ...inputs.map(({ lit, name }) => ({ lit, name: `(latch) ${name}`, setup: false }))],
  };
}

/**
 * The latches that are the last of a chain which a random input passes along, unchanged and read by nothing else. Each
 * chain is listed from that latch back, and ends with the input.
 */
export function coinChains(system: System): Map<number, Lit[]> {
  const { gates, latches, lowSeen, highSeen, constraints, assumptions } = system;
  const roots = [
    ...latches.map(({ next }) => next),
    ...litsOf([...lowSeen, ...highSeen]),
    ...constraints,
    ...assumptions,
  ];
  const readers = new Int32Array(gates.left.length);
  for (const lits of [roots, gates.left, gates.right]) for (const lit of lits) if (lit >= 0) readers[nodeOf(lit)]++;
  const carrier = new Map(latches.map(({ next }, i) => [next & ~1, i]));
  const chains = new Map<number, Lit[]>();
  for (const coin of system.random) {
    const chain = [coin.lit];
    let last: number | undefined;
    while (chain.length <= LONGEST_CHAIN && readers[nodeOf(chain[0])] === 1 && carrier.has(chain[0]))
      chain.unshift(latches[(last = carrier.get(chain[0]) as number)].lit);
    if (last !== undefined) chains.set(last, chain);
  }
  return chains;
}

/**
 * The system in which each chain passes on zeros, and its coin is read in place of its last latch. In the first steps
 * the coin would not have arrived there yet, so each of those steps gets its own copy of the logic, chosen by a flag.
 * Selecting among whole copies keeps a multiplexer from standing between a mask and its sum.
 */
function delayed(system: System, ends: readonly number[]): System {
  const aig = new Aig();
  const [high, low, random] = OWNERS.map((owner) => fresh(aig, system[owner]));
  const latches = fresh(aig, system.latches);
  const chains = [...coinChains(system)].filter(([end]) => ends.includes(end));
  const coins = new Map(system.random.map(({ lit }, i) => [lit, random[i].lit]));
  const drawn = new Map(
    chains.map(([end, chain]) => [end, { coin: coins.get(chain[chain.length - 1]) as Lit, steps: chain.length - 1 }]),
  );
  for (const [, chain] of chains) coins.set(chain[chain.length - 1], FALSE);
  const stepAfter = (elapsed: number, known: readonly Lit[]): Lit[] => {
    const state = latches.map(({ lit }, i) => {
      const { coin = lit, steps = Infinity } = drawn.get(i) ?? {};
      return steps <= elapsed ? coin : known[i] <= TRUE ? known[i] : lit;
    });
    const step = copyStep(system, aig, {
      latches: state,
      high: litsOf(high),
      low: litsOf(low),
      random: [...coins.values()],
    });
    return [...step.next, ...step.lowSeen, ...step.constraints, ...step.assumptions];
  };

  const longest = [...drawn.values()].reduce((most, { steps }) => Math.max(most, steps), 0);
  const flags: StateBit[] = [];
  let roots = stepAfter(0, longest > 0 ? constantsOf(initialState(system)) : []);
  for (let elapsed = 1, step = roots; elapsed <= longest; elapsed++) {
    const [lit, next] = [aig.variable(), flags.at(-1)?.lit ?? TRUE];
    flags.push({ lit, next, name: `(after ${elapsed} steps)`, initial: false });
    step = stepAfter(elapsed, elapsed < longest ? step : []);
    roots = step.map((root, i) => aig.ite(lit, root, roots[i]));
  }
  const take = (): Lit => roots.shift() as Lit;
  return {
    latches: [...latches.map((latch) => ({ ...latch, next: take() })), ...flags],
    high,
    low,
    random,
    lowSeen: system.lowSeen.map(({ name }) => ({ name, lit: take() })),
    highSeen: [],
    constraints: system.constraints.map(take),
    assumptions: system.assumptions.map(take),
    hasSetup: system.hasSetup,
    gates: aig.gates(),
  };
}
