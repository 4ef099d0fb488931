// Small circuit models with known wiring, and a plain evaluator to hold witnesses against.
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { replay } from '../../../src/proof/replay.js';
import { decideNdi } from '../../../src/engines/explicit/ndi.js';
import { decideNds } from '../../../src/engines/explicit/nds.js';
import { Aig, type Lit } from '../../../src/model/circuit/aig.js';
import type { Leak } from '../../../src/proof/leak.js';
import { isTable, machineOf } from '../../../src/model/machine.js';
import type { Model } from '../../../src/model/model.js';
import type { CircuitModel, Port, System } from '../../../src/model/circuit/system.js';
import { unfold } from '../../../src/model/table/unfold.js';

const WORD = { kind: 'word', signed: false } as const;

export interface Wiring {
  /** Each register's next value. Registers start at 0. */
  next: Record<string, Lit[]>;
  lowSees: Record<string, Lit[]>;
  highSees?: Record<string, Lit[]>;
  constraints?: Lit[];
}

type Widths = Partial<Record<'high' | 'low' | 'random' | 'registers', Record<string, number>>>;

export function build(widths: Widths, wire: (aig: Aig, words: Record<string, Lit[]>) => Wiring): CircuitModel {
  const aig = new Aig();
  const declare = (list: Record<string, number> = {}): Port[] =>
    Object.entries(list).map(([name, width]) => ({ name, type: WORD, bits: range(width).map(() => aig.variable()) }));
  const [high, low, random, registers] = [widths.high, widths.low, widths.random, widths.registers].map(declare);
  const words = Object.fromEntries([...high, ...low, ...random, ...registers].map(({ name, bits }) => [name, bits]));
  const { next, lowSees, highSees = {}, constraints = [] } = wire(aig, words);
  const bitsOf = (ports: Port[]) =>
    ports.flatMap(({ name, bits }) => bits.map((lit, i) => ({ lit, name: `${name}[${i}]`, setup: false })));
  const [lowObserves, highObserves] = [lowSees, highSees].map((list) =>
    Object.entries(list).map(([name, bits]) => ({
      name,
      type: WORD,
      bits,
      seenAs: bits.map((_, i) => `${name}[${i}]`),
    })),
  );
  const nexts = registers.flatMap(({ name }) => next[name]);
  return {
    kind: 'circuit',
    surroundings: {
      ...{ running: 1, resets: [], driven: [], assumptions: [], releases: [], conditions: [], blackBoxes: [] },
      unseen: { duringReset: [], whileHigh: [] },
      stated: {
        resets: [],
        ties: [],
        drives: [],
        holds: [],
        conditions: [],
        cuts: [],
        zeroLatches: [],
        zeroUnknowns: [],
      },
    },
    system: {
      gates: aig.gates(),
      latches: bitsOf(registers).map(({ lit, name }, i) => ({ lit, name, next: nexts[i], initial: false })),
      high: bitsOf(high),
      low: bitsOf(low),
      random: bitsOf(random),
      highSeen: bitsOf(highObserves),
      lowSeen: bitsOf(lowObserves),
      constraints,
      assumptions: [],
      hasSetup: false,
    },
    signals: registers.map((port) => ({ ...port, kind: 'register' })),
    ports: {
      highInputs: high,
      lowInputs: low,
      randomInputs: random,
      highInitial: [],
      lowInitial: [],
      randomInitial: [],
      highObserves,
      lowObserves,
    },
    policy: {},
    faults: [],
    unplaced: [],
    cutOffByTies: false,
    warnings: [],
  };
}

/** With `chance`, it has random inputs under a constraint that can always be met. */
export function randomCircuit(seed: number, chance: boolean): CircuitModel {
  const dice = new Random(seed);
  const widths = {
    high: { h: 2, k: 1 },
    low: { l: 1 },
    random: chance ? { r: 2 } : {},
    registers: { a: 2, b: 2, c: 1 },
  };
  return build(widths, (aig, { h, k, l, r = [], a, b, c }) => {
    const logic = (lits: Lit[], depth = 2): Lit => {
      if (depth === 0) return dice.pick(lits) ^ dice.below(2);
      const [x, y] = [logic(lits, depth - 1), logic(lits, dice.below(depth))];
      return dice.below(3) ? aig.and(x, y) ^ dice.below(2) : aig.xor(x, y);
    };
    return {
      next: {
        a: a.map(() => logic([...h, ...k, ...l, ...r, ...a])),
        b: b.map(() => logic([...a, ...b, ...l, ...r])),
        c: [logic([...a, ...b, ...c])],
      },
      lowSees: { out: [logic([...b, ...c]), logic([...c, ...l])] },
      highSees: { hint: [logic([...r, ...a], 1)] },
      constraints: chance ? [aig.or(aig.iff(r[0], logic([...h, ...a])), aig.and(r[1], b[0]))] : [],
    };
  });
}

/** Runs a model on input values by name, 0 where missing. Gives every port's value, and whether the step was legal. */
export function evaluate({ system, ports, signals }: CircuitModel, inputs: Record<string, unknown>[]) {
  const { left, right } = system.gates;
  const values = new Array<number>(left.length).fill(0);
  const get = (lit: Lit) => values[lit >> 1] ^ (lit & 1);
  return inputs.map((given) => {
    for (const { name, bits } of [...ports.highInputs, ...ports.lowInputs, ...ports.randomInputs]) {
      bits.forEach((lit, i) => (values[lit >> 1] = Number((BigInt((given[name] ?? 0) as number) >> BigInt(i)) & 1n)));
    }
    for (let node = 1; node < left.length; node++)
      if (left[node] >= 0) values[node] = get(left[node]) & get(right[node]);
    const all: Port[] = [signals, ...Object.values(ports)].flat();
    const words = Object.fromEntries(
      all.map(({ name, bits }) => [name, bits.reduce((n, lit, i) => n + get(lit) * 2 ** i, 0)]),
    );
    const legal = system.constraints.every(get);
    system.latches.map(({ lit, next }) => [lit >> 1, get(next)]).forEach(([node, value]) => (values[node] = value));
    return { words, legal };
  });
}

/** A shortest leak, replayed, with the cut that it is for. */
export function findLeak(model: Model, property: 'ndi' | 'nds'): { system?: System; leak: Leak } | undefined {
  const machine = machineOf(model, { sight: property === 'ndi' ? 'blind' : 'own', cut: true });
  const table = isTable(machine) ? machine : unfold(machine, new Budget()).table;
  const answer = (property === 'ndi' ? decideNdi : decideNds)(table, new Budget());
  if (!('leak' in answer) || !answer.leak) return undefined;
  const leak = replay(machine, answer.leak, new Budget());
  if (typeof leak === 'string') throw new Error(leak);
  return { system: isTable(machine) ? undefined : machine, leak };
}

/** Shows L bit 0 of the secret once a counter of `depth` bits has filled. */
export function timeBomb(width: number, depth: number): CircuitModel {
  const widths = { high: { secret: width }, low: { noise: 4 }, registers: { count: depth, held: 1, junk: 4 } };
  return build(widths, (aig, { secret, noise, count, held, junk }) => ({
    next: {
      count: count.map((bit, i) => aig.xor(bit, aig.all(count.slice(0, i)))),
      held: [aig.and(aig.all(count), secret[0])],
      junk: junk.map((bit, i) => aig.xor(bit, noise[i])),
    },
    lowSees: { alarm: held },
  }));
}
