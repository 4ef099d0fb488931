// Seeded random machines and circuits, small enough for the plain definitions.
import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { machineFromObject } from '../../src/frontend/formats/json/index.js';
import { Aig, FALSE, not, TRUE } from '../../src/model/circuit/aig.js';
import { copyStep, litsOf } from '../../src/model/circuit/step.js';
import { add } from '../../src/model/circuit/words.js';
import { bind } from '../../src/frontend/policy/bind.js';

/** A table with no structure. Most such machines either leak at once or are restrictive. */
function unstructured(random, prefix, size, actions) {
  const names = range(size).map((i) => `${prefix}${i}`);
  const states = names.map((name) => [name, { H: random.below(2), L: Number(random.below(4) === 0) }]);
  const targets = () => range(1 + random.below(3)).map(() => random.pick(names));
  const transitions = names.flatMap((from) =>
    actions.L.flatMap((L) =>
      random.below(2) ? [{ from, L, to: targets() }] : actions.H.map((H) => ({ from, H, L, to: targets() })),
    ),
  );
  return { states, transitions };
}

/** A key is drawn, and H's action is later shown under it. What H sees of the key decides between NDI and NDS. */
function masked(random, actions) {
  const keys = range(actions.H.length);
  const sight = random.below(3);
  const states = [['s0', { H: 0, L: 0 }]];
  const transitions = [{ from: 's0', to: keys.map((key) => `k${key}`) }];
  for (const key of keys) {
    states.push(
      [`k${key}`, { H: [0, key, random.below(2)][sight], L: 0 }],
      [`c${key}`, { H: random.below(2), L: key }],
    );
    transitions.push(...actions.H.map((H) => ({ from: `k${key}`, H, to: `c${(key + H) % keys.length}` })));
    transitions.push({ from: `c${key}`, to: random.pick(['s0', `c${key}`, ['s0', `c${key}`]]) });
  }
  const names = states.map(([name]) => name);
  for (let extra = random.below(3); extra > 0; extra--) {
    transitions.push({
      from: random.pick(names),
      H: random.pick(actions.H),
      L: random.pick(actions.L),
      to: random.pick(names),
    });
  }
  return { states, transitions };
}

export function randomDescription(seed) {
  const random = new Random(seed);
  const actions = { H: range(2 + random.below(2)), L: range(1 + random.below(2)) };
  const { states, transitions } = random.below(2)
    ? masked(random, actions)
    : unstructured(random, 's', 2 + random.below(4), actions);
  return { actions, initial: 's0', states: Object.fromEntries(states), transitions };
}

export const randomTable = (seed) => machineFromObject(randomDescription(seed));

/**
 * A circuit and policy with random inputs, chosen start values, constraints, and outputs that depend on the inputs.
 * Masking gates are common, so that secrets are often hidden.
 */
export function randomDesign(seed) {
  const random = new Random(seed);
  const aig = new Aig();
  const inputs = [];
  const input = (name, kind) => {
    inputs.push({ lit: aig.variable(), name, kind });
    return inputs.at(-1).lit;
  };
  const isRandom = random.below(3) > 0;
  const [high, low, noise] = [
    1 + random.below(2) * random.below(3),
    random.below(2),
    isRandom ? 1 + random.below(2) : 0,
  ].map((count, owner) => range(count).map((i) => input(`${'hlr'[owner]}${i}`, 'port')));
  const policy = {
    high: { inputs: high.map((_, i) => `h${i}`), initial: [], observes: [] },
    low: { inputs: low.map((_, i) => `l${i}`), initial: [], observes: [] },
    random: noise.map((_, i) => `r${i}`),
  };
  const state = range(2 + random.below(3) + 3 * Number(random.below(4) === 0)).map(() => aig.variable());
  const leaf = (pool) => random.pick(pool) ^ random.below(2);
  const logic = (pool, depth) => {
    if (depth === 0) return leaf(pool);
    const [a, b] = [logic(pool, depth - 1), logic(pool, random.below(depth))];
    return random.pick([aig.and(a, b), aig.xor(a, b), aig.ite(leaf(pool), a, b), a]);
  };
  const open = [...state, ...state, ...low];
  const all = [...open, ...high, ...noise];
  const value = () => {
    const style = random.below(6);
    if (style === 0 && isRandom) return random.pick(noise);
    if (style === 1) return aig.xor(random.pick(high), random.pick([...noise, ...state]));
    return logic(style < 4 ? open : all, random.below(3));
  };
  const latches = state.map((lit, i) => {
    const latch = { lit, name: `q${i}`, next: value(), start: random.pick([FALSE, TRUE]) };
    if (random.below(6) > 0) return latch;
    random.pick([policy.high.initial, policy.low.initial, ...(isRandom ? [policy.random] : [])]).push(latch.name);
    const pick = input(`q${i}`, 'uninitialised');
    return { ...latch, start: pick, pick };
  });
  const outputs = range(3).map((i) => ({ name: `o${i}`, lit: random.below(3) ? random.pick(state) : value() }));
  // Half of the random designs draw a key a cycle before they use it, which is what sets the properties apart.
  if (isRandom && random.below(2)) {
    latches[0].next = noise[0];
    latches[1].next = aig.xor(high[0], state[0]);
    outputs[0].lit = state[1];
    outputs[2].lit = random.pick([state[0], noise[0], outputs[2].lit]);
    if (latches[0].pick === undefined) {
      policy.random.push('q0');
      latches[0].start = latches[0].pick = input('q0', 'uninitialised');
    }
  }
  policy.low.observes.push('o0', ...(random.below(4) ? [] : ['o1']));
  if (random.below(3)) policy.high.observes.push('o2');
  // Setting the last random input always meets the constraint, so the circuit stays input-enabled.
  const constraints = isRandom && random.below(4) === 0 ? [not(aig.and(not(noise.at(-1)), logic(all, 1)))] : [];
  const signal = (kind) => (bit) => ({ name: bit.name, kind, type: { kind: 'word', signed: false }, bits: [bit.lit] });
  const circuit = {
    gates: aig.gates(),
    inputs,
    latches,
    signals: [
      ...inputs.filter(({ kind }) => kind === 'port').map(signal('input')),
      ...latches.map(signal('register')),
      ...outputs.map(signal('output')),
    ],
    start: { constraints: [], faults: [] },
    step: { constraints, faults: [] },
    warnings: [],
  };
  return { circuit, policy };
}

export function randomCircuit(seed) {
  const { circuit, policy } = randomDesign(seed);
  return bind(circuit, policy);
}

/** A model of a bare system, which is enough for the methods and the checker. */
export const modelOfSystem = (system) => ({ kind: 'circuit', system });

/** Two systems with the same actions and nothing else in common, of which H observes the first. */
export function sideBySide(...systems) {
  const aig = new Aig();
  const fresh = (bits, suffix = '') => bits.map((bit) => ({ ...bit, name: bit.name + suffix, lit: aig.variable() }));
  const [high, low] = ['high', 'low'].map((owner) =>
    fresh(systems.map((each) => each[owner]).sort((a, b) => b.length - a.length)[0]),
  );
  const [first, second] = systems.map((system, i) => {
    const [latches, random] = [fresh(system.latches, `_${i}`), fresh(system.random, `_${i}`)];
    const step = copyStep(system, aig, {
      latches: litsOf(latches),
      high: litsOf(high),
      low: litsOf(low),
      random: litsOf(random),
    });
    const seen = (list) => system[list].map(({ name }, j) => ({ name: `${name}_${i}`, lit: step[list][j] }));
    return {
      latches: latches.map((latch, j) => ({ ...latch, next: step.next[j] })),
      random,
      lowSeen: seen('lowSeen'),
      highSeen: seen('highSeen'),
    };
  });
  const [latches, random, lowSeen] = ['latches', 'random', 'lowSeen'].map((list) => [...first[list], ...second[list]]);
  return { ...systems[0], gates: aig.gates(), latches, high, low, random, lowSeen, highSeen: first.highSeen };
}

/**
 * A pipeline on two shares of two bits, with sums on words, gadgets that may lack their fresh mask, and an enable or a
 * reset. It is what the reductions are for.
 */
export function randomPipeline(seed) {
  const random = new Random(seed);
  const aig = new Aig();
  const [high, low, coins] = [inputsOf(aig, 'h', 2), inputsOf(aig, 'l', 1), inputsOf(aig, 'r', 3)];
  const latches = [];
  const control = random.pick(['none', 'none', 'enable', 'reset']);
  const stored = (value) => {
    const lit = aig.variable();
    const next = control === 'none' ? value : aig.ite(low[0].lit, value, control === 'enable' ? lit : FALSE);
    latches.push({ lit, next, name: `q${latches.length}`, initial: random.below(4) === 0 });
    return lit;
  };
  const sum = (...lits) => lits.reduce((a, b) => aig.xor(a, b));
  const early = random.below(4) === 0;
  const masks = litsOf(coins.slice(0, 2)).map((lit) => (early ? stored(lit) : lit));
  const a = random.below(3) ? masks.map((lit, i) => sum(lit, high[i].lit)) : add(aig, masks, litsOf(high));
  const fresh = random.pick([coins[2].lit, coins[2].lit, FALSE, aig.and(coins[2].lit, masks[0])]);
  const [inner, cross] = [stored(aig.and(a[0], a[1])), stored(sum(aig.and(a[0], masks[1]), fresh))];
  const results = [
    sum(inner, cross),
    stored(a[1]),
    random.below(2) ? stored(sum(inner, cross)) : stored(sum(masks[1], fresh)),
  ];
  const seen = (prefix, count, pool) => range(count).map((i) => ({ name: `${prefix}${i}`, lit: random.pick(pool) }));
  const [lowSeen, highSeen] = [
    seen('o', 1 + random.below(2), results),
    seen('p', random.below(2), [...results, ...masks, fresh]),
  ];
  return unconstrainedSystem(aig, { latches, high, low, random: coins, lowSeen, highSeen });
}

export const inputsOf = (aig, prefix, count) =>
  range(count).map((i) => ({ lit: aig.variable(), name: `${prefix}[${i}]`, setup: false }));

export const unconstrainedSystem = (aig, lists) => ({
  gates: aig.gates(),
  ...lists,
  constraints: [],
  assumptions: [],
  hasSetup: false,
});
