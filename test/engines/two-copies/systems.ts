// Seeded systems with registers and assumptions, and the plain definition of a leak between two copies of one.
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { Aig, not, TRUE } from '../../../src/model/circuit/aig.js';
import { SequentialSimulator } from '../../../src/model/circuit/simulation.js';
import { initialState, litsOf } from '../../../src/model/circuit/step.js';

/** A system of words: `describe` gets the graph and each word's bits, and returns `{ next, seen, assumptions }`. */
export function systemOf({ high = {}, low = {}, registers = {} }, describe, initial = () => false) {
  const [aig, words] = [new Aig(), {}];
  const declare = (widths) =>
    Object.entries(widths).flatMap(([word, width]) => {
      words[word] = range(width).map(() => aig.variable());
      return words[word].map((lit, bit) => ({ lit, name: `${word}[${bit}]`, word, bit, setup: false }));
    });
  const bits = { high: declare(high), low: declare(low), latches: declare(registers) };
  const { next, seen, assumptions = [] } = describe(aig, words);
  return {
    ...bits,
    latches: bits.latches.map(({ lit, name, word, bit }) => ({
      lit,
      name,
      next: next[word][bit],
      initial: initial(),
    })),
    lowSeen: seen.map((lit, i) => ({ lit, name: `seen[${i}]` })),
    assumptions,
    gates: aig.gates(),
    random: [],
    highSeen: [],
    constraints: [],
    hasSetup: false,
  };
}

/** Control bits steer secrets through two registers, which control and L read only now and then. */
export function randomSystem(seed) {
  const random = new Random(seed);
  const widths = { high: { h: 2 }, low: { l: 2 }, registers: { p: 1, q: 1, r: 1, a: 2, b: 2 } };
  const describe = (aig, { h, l, p, q, r, a, b }) => {
    const leaf = (pool) => random.pick(pool) ^ random.below(2);
    const logic = (pool) => {
      const [x, y, z] = range(3).map(() => leaf(pool));
      return random.pick([x, aig.and(x, y), aig.xor(x, y), aig.ite(x, y, z), aig.all([x, y, z])]);
    };
    const control = [...p, ...q, ...r, ...l];
    const rarely = (secret) => aig.ite(aig.and(logic(control), logic(control)), leaf(secret), logic(control));
    const bit = () => [random.below(4) ? logic(control) : rarely([...a, ...b])];
    const word = (sources) => {
      const [select, x, y] = [logic(control), random.pick(sources), random.pick(sources)];
      return x.map((lit, i) => aig.ite(select, lit, y[i]));
    };
    const assumption = () =>
      random.pick([
        aig.or(leaf(l), leaf(control)),
        aig.or(leaf(control), aig.and(leaf([h[0]]), leaf([h[1]]))),
        not(aig.and(logic([...control, ...h]), logic([...control, ...h, ...a]))),
      ]);
    return {
      next: { p: bit(), q: bit(), r: bit(), a: word([h, l, a]), b: word([a, b, l]) },
      seen: [rarely([...a, ...b]), ...(random.below(2) ? p : [TRUE])],
      assumptions: range(random.below(4)).map(assumption),
    };
  };
  return systemOf(widths, describe, () => random.below(4) === 0);
}

const valuesOf = (bits) => range(2 ** bits.length).map((n) => bits.map((_, i) => (n >> i) & 1).join(''));

/** The steps of the shortest two runs that keep the assumptions and show L different things; Infinity if there are none. */
export function shortestDifference(system) {
  const [simulator, known] = [new SequentialSimulator(system), new Map()];
  const movesOf = (state, low) => {
    if (!known.has(state + low)) {
      const moves = valuesOf(system.high).flatMap((high) => {
        simulator.reset(state);
        const next = simulator.step({ high, low, random: '' });
        return simulator.read(system.assumptions).includes('0')
          ? []
          : [{ next, seen: simulator.read(litsOf(system.lowSeen)) }];
      });
      known.set(state + low, moves);
    }
    return known.get(state + low);
  };
  const distances = new Map([[`${initialState(system)} ${initialState(system)}`, 0]]);
  for (const [pair, distance] of distances) {
    for (const low of valuesOf(system.low)) {
      const [first, second] = pair.split(' ').map((state) => movesOf(state, low));
      for (const [x, y] of first.flatMap((x) => second.map((y) => [x, y]))) {
        if (x.seen !== y.seen) return distance + 1;
        if (!distances.has(`${x.next} ${y.next}`)) distances.set(`${x.next} ${y.next}`, distance + 1);
      }
    }
  }
  return Infinity;
}
