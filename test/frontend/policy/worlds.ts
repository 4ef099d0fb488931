// Random designs with random environments, each with its meaning read straight from the manual, as plain functions.
import { lookUp, range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { CircuitBuilder } from '../../../src/api/builder.js';

/** A formula of one bit: its text in a policy, its value, and how to build it. */
const named = (name) => ({ text: name, value: (now) => now[name], build: (words) => words[name] });
const negated = (a) => ({
  text: `!${a.text}`,
  value: (...at) => 1 - a.value(...at),
  build: (words) => a.build(words).not(),
});
const GATES = { and: ['&&', (a, b) => a & b], or: ['||', (a, b) => a | b], xor: ['^', (a, b) => a ^ b] };
const gate = (kind, a, b) => ({
  text: `(${a.text} ${GATES[kind][0]} ${b.text})`,
  value: (...at) => GATES[kind][1](a.value(...at), b.value(...at)),
  build: (words) => a.build(words)[kind](b.build(words)),
});

/** Every way to give each name a bit. */
const valuations = (names) =>
  range(2 ** names.length).map((bits) => Object.fromEntries(names.map((name, i) => [name, (bits >> i) & 1])));

export function randomWorld(seed) {
  const random = new Random(seed);
  const maybe = (odds) => random.below(odds) === 0;
  const formula = (names, depth = 1) => {
    if (depth === 0) return maybe(3) ? negated(named(random.pick(names))) : named(random.pick(names));
    return gate(
      random.pick(Object.keys(GATES)),
      formula(names, random.below(depth + 1) && depth - 1),
      formula(names, depth - 1),
    );
  };
  const [hasCoin, hasShares, isCut] = [maybe(3), maybe(5), maybe(5)];
  const resetCycles = maybe(3) ? 1 + random.below(2) : 0;
  const registers = ['p', 'q', 's'].slice(0, 2 + random.below(2));
  const inputs = ['h', 'l', ...(hasCoin ? ['r'] : []), ...(hasShares ? ['g'] : [])];
  const wire = formula([...registers, ...inputs]);
  const isDriven = maybe(4);
  const readable = [...registers, ...registers, ...inputs, 'w', ...(isDriven ? ['d', 'd'] : [])];
  const nexts = registers.map(() => {
    const next = formula(maybe(2) ? readable : [...registers, 'l'], 1 + random.below(2));
    return resetCycles && !maybe(4)
      ? gate(
          ...random.pick([
            ['and', negated(named('rst'))],
            ['or', named('rst')],
          ]),
          next,
        )
      : next;
  });
  // A start value that the policy does not place must not matter, whoever has it.
  const starts = registers.map(() =>
    maybe(resetCycles ? 2 : 4) ? random.pick(['high', 'low', 'random']) : random.below(2),
  );
  const placed = registers.filter(() => !resetCycles || maybe(2));
  const startsOf = (owner) => registers.filter((_, i) => starts[i] === owner);
  const placedFor = (owner) => startsOf(owner).filter((name) => placed.includes(name));

  const remembered = random.pick(readable);
  const past = { text: `$past(${remembered})`, value: (_, before) => before };
  const condition = (names) => (maybe(4) ? gate('xor', past, formula(names, 0)) : formula(names, random.below(2)));
  const turn = !hasShares && maybe(3) ? condition([...registers, 'l']) : undefined;
  const [lowSees, lowWhen] = [random.pick([...registers, 'w']), maybe(3) ? condition(readable) : undefined];
  const [highSees, highWhen] = [
    maybe(2) ? random.pick(registers) : undefined,
    maybe(3) ? formula(registers, 0) : undefined,
  ];
  const assumed = range(random.below(3)).map(() => gate('or', condition(readable), formula(readable, 0)));
  const released = maybe(3) ? condition(readable) : undefined;
  const cycle = { text: '$cycle == 1', value: (now) => Number(now.cycle === 1) };
  const driver = isDriven && gate('xor', maybe(2) ? cycle : named('l'), condition([...registers, 'h']));
  const holds = inputs
    .filter(() => maybe(6))
    .map((name) => ({ name, when: maybe(3) ? undefined : formula(registers, 0) }));
  const lastCycle = Math.max(resetCycles, driver ? 2 : Math.min(holds.length, 1));

  const listed = (signal, when) => (when ? { signal, when: when.text } : signal);
  const policy = {
    high: {
      ...(hasShares ? { shares: [['h', 'g']] } : { inputs: [listed('h', turn)] }),
      initial: placedFor('high'),
      observes: highSees ? [listed(highSees, highWhen)] : [],
    },
    low: { initial: placedFor('low'), observes: [listed(lowSees, lowWhen)] },
    random: [...(hasCoin ? ['r'] : []), ...placedFor('random')],
    otherInputs: 'low',
    assume: assumed.map(({ text }) => text),
    release: released ? [released.text] : [],
    drive: driver ? { d: driver.text } : {},
    hold: holds.map(({ name, when }) => listed(name, when)),
    cut: isCut ? ['w'] : [],
    ...(resetCycles > 0 && { reset: { rst: 1 }, resetCycles }),
  };

  function build() {
    const circuit = new CircuitBuilder();
    const words = Object.fromEntries(
      [...inputs, 'rst', ...(isDriven ? ['d'] : [])].map((name) => [name, circuit.input(name)]),
    );
    registers.forEach(
      (name, i) => (words[name] = circuit.register(name, 1, typeof starts[i] === 'number' ? starts[i] : undefined)),
    );
    circuit.output('w', (words.w = wire.build(words)));
    registers.forEach((name, i) => words[name].next(nexts[i].build(words)));
    return circuit.build(policy);
  }

  const hasSetup = starts.some((start) => typeof start === 'string');
  const fixedStarts = Object.fromEntries(registers.map((name, i) => [name, starts[i]]));
  const firstState = (picks) => ({ held: { ...fixedStarts, ...picks }, cycle: 0, before: 0, last: {}, broken: false });
  const highView = ({ held }) => (!highSees || (highWhen && !highWhen.value(held)) ? '-' : held[highSees]);
  const lowInputs = ['l', ...(turn ? ['h'] : []), ...(isCut ? ['w'] : [])];
  const actions = (state) =>
    (state === 'set-up'
      ? ['high', 'low', 'random'].map(startsOf)
      : [['h'], lowInputs, inputs.filter((name) => name === 'r' || name === 'g')]
    ).map(valuations);

  /** `shown` tells which assumptions a random value can reach. */
  function step(state, high, low, coins, shown) {
    if (state === 'set-up') {
      const next = firstState({ ...high, ...low, ...coins });
      return { next, low: '', high: highView(next), keeps: true };
    }
    const { held, cycle, before, last } = state;
    const running = cycle >= resetCycles;
    const keeping = holds.filter(({ when }) => cycle > 0 && (when?.value(held) ?? 1)).map(({ name }) => name);
    const kept = Object.fromEntries(keeping.map((name) => [name, last[name]]));
    const now = { ...held, ...low, ...coins, ...kept, cycle, rst: Number(!running) };
    if (!('h' in kept)) now.h = turn && !turn.value(now, before) ? low.h : high.h ^ (now.g ?? 0);
    else if (hasShares && !('g' in kept)) now.g = high.h ^ now.h;
    if (driver) now.d = driver.value(now, before);
    if (!isCut) now.w = wire.value(now);
    const breaks = (wanted) => running && assumed.some((each, i) => shown[i] === wanted && !each.value(now, before));
    const next = {
      held: Object.fromEntries(registers.map((name, i) => [name, nexts[i].value(now)])),
      cycle: Math.min(cycle + 1, lastCycle),
      last: Object.fromEntries(holds.map(({ name }) => [name, now[name]])),
      before: now[remembered],
      broken: state.broken || breaks(true),
    };
    const hidden = !running || (lowWhen && !lowWhen.value(now, before));
    return {
      next,
      low: next.broken ? 'broken' : hidden ? '-' : now[lowSees],
      high: highView(next),
      keeps: !breaks(false),
      released: running ? released?.value(now, before) : undefined,
    };
  }

  /** The reachable part, as `steps[state][low][high]`: a list with an outcome for each value of the coins. */
  function unfold(shown) {
    const states = [hasSetup ? 'set-up' : firstState({})];
    const numbers = new Map([[JSON.stringify(states[0]), 0]]);
    const numberOf = (state) => lookUp(numbers, JSON.stringify(state), () => states.push(state) - 1);
    const steps = [];
    for (const state of states) {
      const [highs, lows, coins] = actions(state);
      const outcome = (...choices) => {
        const { next, ...rest } = step(state, ...choices, shown);
        return { ...rest, next: numberOf(next) };
      };
      steps.push(lows.map((low) => highs.map((high) => coins.map((coin) => outcome(high, low, coin)))));
    }
    return steps;
  }

  const isDeterministic = !hasCoin && !hasShares && startsOf('random').length === 0;
  return { policy, build, unfold, step, firstState, hasSetup, isDeterministic, registers, lowSees };
}
