// Small circuits and tables as plain functions from a state and two actions to outcomes, for reading definitions on.
import { lookUp, range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { Aig, TRUE } from '../../src/model/circuit/aig.js';
import { SequentialSimulator } from '../../src/model/circuit/simulation.js';
import { initialState, litsOf } from '../../src/model/circuit/step.js';
import { edgesOf } from './definitions.js';

const everyValue = (bits) => range(2 ** bits.length).map((value) => bits.map((_, i) => (value >> i) & 1).join(''));

/** `outcomes` has an entry for each value of the random inputs, and none if the step breaks an assumption. */
export function stepsOfSystem(system) {
  const simulator = new SequentialSimulator(system);
  const known = new Map();
  const outcomes = (state, high, low) =>
    lookUp(known, `${state} ${high} ${low}`, () =>
      everyValue(system.random).flatMap((random) => {
        simulator.reset(state);
        const to = simulator.step({ high, low, random });
        if (simulator.read([...system.assumptions, ...system.constraints]).includes('0')) return [];
        return [{ to, low: simulator.read(litsOf(system.lowSeen)), high: simulator.read(litsOf(system.highSeen)) }];
      }),
    );
  return { initial: initialState(system), highs: everyValue(system.high), lows: everyValue(system.low), outcomes };
}

export const stepsOfTable = (table) => ({
  initial: 0,
  highs: range(table.highActions.length),
  lows: range(table.lowActions.length),
  outcomes: (state, high, low) => edgesOf(table, state, high, low),
});

/**
 * A circuit whose random inputs are coins. Keys, masks and biased masks are common, as they set the properties apart.
 * Its assumptions read only the actions and a latch that no coin reaches.
 */
export function randomSystem(seed, assumptionCount = 0) {
  const random = new Random(seed);
  const aig = new Aig();
  const variables = (count) => range(count).map(() => aig.variable());
  const [high, low, coins] = [1 + Number(random.below(3) === 0), random.below(2), 1 + random.below(2)].map(variables);
  const [mode, key, masked, spare] = variables(4);
  const leaf = (pool) => random.pick(pool) ^ random.below(2);
  const logic = (pool, depth = random.below(3)) => {
    if (depth === 0) return leaf(pool);
    const [a, b] = [logic(pool, depth - 1), logic(pool, random.below(depth))];
    return random.pick([aig.and(a, b) ^ random.below(2), aig.xor(a, b), aig.ite(leaf(pool), a, b)]);
  };
  const sure = [mode, ...high, ...low];
  const all = [...sure, key, masked, spare, ...coins];
  const mostly = (usual) => (random.below(5) > 0 ? usual : logic(all));
  const mask = random.pick([key, key, coins[0], aig.and(coins[0], coins.at(-1)), aig.and(key, coins.at(-1))]);
  const latches = [
    [mode, random.below(2) ? TRUE : logic(sure)],
    [key, mostly(coins[0])],
    [masked, mostly(aig.xor(aig.and(mode, logic(high, 0)), mask))],
    [spare, random.pick([masked, key, logic(all)])],
  ];
  const named = (prefix, lits) => lits.map((lit, i) => ({ lit, name: `${prefix}${i}`, setup: false }));
  const lowSeen = [mostly(random.pick([masked, spare])), ...(random.below(4) ? [] : [logic(all)])];
  const highSeen = random.below(3) ? [random.pick([coins[0], coins[0], logic(all)])] : [];
  const assumptions = range(assumptionCount).map(() => aig.or(logic(sure), leaf(sure)));
  return {
    gates: aig.gates(),
    latches: latches.map(([lit, next], i) => ({ lit, next, name: `q${i}`, initial: false })),
    high: named('h', high),
    low: named('l', low),
    random: named('r', coins),
    lowSeen: named('o', lowSeen),
    highSeen: named('p', highSeen),
    constraints: [],
    assumptions,
    hasSetup: false,
  };
}
