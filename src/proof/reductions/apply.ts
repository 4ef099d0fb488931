// The system that each kind of reduction leads to. Whether that says anything of the original is for the checker to say.
import { Aig, FALSE, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import { coneOfInfluence } from '../../model/circuit/cone.js';
import { constantsOf, copyStep, initialState, litsOf, OWNERS, SOURCES } from '../../model/circuit/step.js';
import type { Bit, StateBit, System } from '../../model/circuit/system.js';
import type { Reduction, Rewrite } from '../evidence/reductions.js';
import { loadLogic } from './logic.js';

export function applyReduction(system: System, reduction: Reduction): System {
  const reduced = coneOfInfluence(changed(system, reduction));
  // Any input may now be read in any step.
  const [high, low, random] = OWNERS.map((owner) => reduced[owner].map((bit) => ({ ...bit, setup: false })));
  return { ...reduced, high, low, random };
}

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
    while (readers[nodeOf(chain[0])] === 1 && carrier.has(chain[0]))
      chain.unshift(latches[(last = carrier.get(chain[0]) as number)].lit);
    if (last !== undefined) chains.set(last, chain);
  }
  return chains;
}

/** Each chain passes on zeros instead, with a flag beside it that tells when the random input would have arrived. */
function delayed(system: System, ends: readonly number[]): System {
  const aig = new Aig();
  const [latches, high, low, random] = SOURCES.map((source) => fresh<Bit>(aig, system[source]));
  const own = new Map(SOURCES.flatMap((source) => litsOf(system[source])).map((lit, i) => [lit, 2 * (i + 1)]));
  const chains = coinChains(system);
  const flags: StateBit[] = [];
  const arrived = (steps: number): Lit => {
    while (flags.length < steps) {
      const next = flags.at(-1)?.lit ?? TRUE;
      flags.push({ lit: aig.variable(), name: `(after step ${latches.length}.${flags.length})`, initial: false, next });
    }
    return flags[steps - 1].lit;
  };
  const [state, coins] = [litsOf(latches), new Map(litsOf(random).map((lit) => [lit, lit]))];
  for (const end of ends) {
    const chain = chains.get(end) as Lit[];
    const coin = own.get(chain[chain.length - 1]) as Lit;
    state[end] = aig.ite(arrived(chain.length - 1), coin, latches[end].lit);
    coins.set(coin, FALSE);
  }
  const step = copyStep(system, aig, {
    latches: state,
    high: litsOf(high),
    low: litsOf(low),
    random: [...coins.values()],
  });
  const inputs = <T extends Bit>(old: T[], bits: Bit[]): T[] => old.map((bit, i) => ({ ...bit, lit: bits[i].lit }));
  return {
    ...system,
    latches: [...inputs(system.latches, latches).map((latch, i) => ({ ...latch, next: step.next[i] })), ...flags],
    high: inputs(system.high, high),
    low: inputs(system.low, low),
    random: inputs(system.random, random),
    lowSeen: system.lowSeen.map(({ name }, i) => ({ name, lit: step.lowSeen[i] })),
    highSeen: [],
    constraints: step.constraints,
    assumptions: step.assumptions,
    gates: aig.gates(),
  };
}
