import { Budget } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { copier, type Lit, not } from '../../model/circuit/aig.js';
import { indexOfBit } from '../../model/circuit/signal.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { litsOf } from '../../model/circuit/step.js';
import type { Bits, CircuitModel, Port, System } from '../../model/circuit/system.js';
import type { Unrolling } from '../../model/circuit/unrolling.js';
import { type Bias, fixedBits, type Fraction, variantsOf, type ViewPattern } from '../../proof/bias.js';
import type { Plan } from '../../proof/leak.js';
import { goalsOf } from '../../proof/chance.js';
import { unrollPlan } from '../../proof/replay.js';
import { satProver } from '../../solvers/sat/prover.js';
import type { BiasWitness, HighPlan, Sighting } from '../report.js';
import { Scene, strategyOf } from './circuit-witness.js';
import { actionReader, timeOf, valueOf } from './ports.js';
import { playerOf } from './strategy.js';
import { traceOf } from './trace.js';

/** The most gates to unroll for two runs that show the difference, and the solver's effort on them. */
const [MOST_GATES, EFFORT] = [2_000_000, 10];

/** Puts a bias into the model's own names and values. `searched` is the part of the model whose lists its bits follow. */
export function describeBias(
  model: CircuitModel,
  searched: System,
  found: Bias,
  { shortest }: { shortest: boolean },
): BiasWitness {
  const bias = likelierFirst(found);
  const { lowActions, plans, event, distributions } = bias;
  const coins = tellingCoins(searched, bias);
  const random = coins ?? lowActions.map(() => '0'.repeat(searched.random.length));
  const script = {
    low: lowActions,
    high: actionsUnder(searched, plans[0], lowActions, random),
    random,
    other: playerOf(plans[1], searched.high.length),
    sameCoins: true,
  };
  const scene = new Scene(
    model,
    searched,
    script,
    plans.some(({ kind }) => kind !== 'sequence'),
  );
  const { ports } = model;
  const [readHigh, readLow] = [actionReader(model, searched, 'high'), actionReader(model, searched, 'low')];
  const describePlan = (plan: Plan, run: number): HighPlan => {
    const initial = scene.valuation(ports.highInitial, run, 0);
    return {
      ...(ports.highInitial.length > 0 && { initial }),
      ...(plan.kind === 'sequence'
        ? { actions: scene.cycles.map((step) => readHigh(plan.actions[step])) }
        : { strategy: strategyOf(model, searched, { plan, lowActions }, initial) }),
    };
  };
  return {
    kind: 'bias',
    time: scene.cycles.length - 1,
    shortest,
    ...(ports.lowInitial.length > 0 && { lowInitial: scene.valuation(ports.lowInitial, 0, 0) }),
    lowActions: scene.cycles.map((step) => readLow(lowActions[step])),
    event: sightingsOf(model, searched, event),
    plans: [describePlan(plans[0], 0), describePlan(plans[1], 1)],
    probabilities: bias.probabilities,
    ...(distributions && { distribution: distributionOf(model, searched, event, distributions) }),
    trace: traceOf(model, scene.runs, scene.shown, scene.cycles, []),
    runsTell: coins !== undefined,
  };
}

function likelierFirst(bias: Bias): Bias {
  const [[a, b = 1n], [c, d = 1n]] = bias.probabilities.map((fraction) => fraction.split('/').map(BigInt));
  if (a * d > c * b) return bias;
  const swap = <T>([first, second]: [T, T]): [T, T] => [second, first];
  const { plans, probabilities, distributions } = bias;
  return {
    ...bias,
    plans: swap(plans),
    probabilities: swap(probabilities),
    distributions: distributions && swap(distributions),
  };
}

/** Coins with which the first plan shows the event and the second does not. There are some, but they may be hard to find. */
function tellingCoins(system: System, { lowActions, plans, event }: Bias): Bits[] | undefined {
  if (lowActions.length * system.gates.left.length > MOST_GATES) return undefined;
  const budget = new Budget();
  const [first, second] = plans.map((plan) => unrollPlan(system, lowActions, plan, budget));
  const shows = (run: Unrolling): Lit => run.aig.all(goalsOf(run, event));
  const [coins, otherCoins] = [first, second].map(({ frames }) => frames.flatMap(({ random }) => random));
  const shared = new Map(otherCoins.map((lit, i) => [lit, coins[i]]));
  const secondShows = shows(second);
  const copy = copier(second.aig.gates(), first.aig, (lit) => shared.get(lit) as Lit);
  const goal = first.aig.and(shows(first), not(copy(secondShows)));
  const found = satProver(first.aig, budget).satisfy(goal, EFFORT);
  return typeof found === 'string' ? undefined : first.runOf(found).random;
}

/** What H does under a plan, once the coins are known. */
function actionsUnder(system: System, plan: Plan, low: readonly Bits[], random: readonly Bits[]): Bits[] {
  const [simulator, play] = [new SequentialSimulator(system), playerOf(plan, system.high.length)];
  const seen: Bits[] = [];
  return low.map((_, step) => {
    const high = play(step, seen) ?? '';
    simulator.step({ high, low: low[step], random: random[step] });
    seen.push(simulator.read(litsOf(system.highSeen)));
    return high;
  });
}

function distributionOf(
  model: CircuitModel,
  searched: System,
  event: ViewPattern,
  [first, second]: [Fraction[], Fraction[]],
): BiasWitness['distribution'] {
  return variantsOf(event).flatMap((variant, i) => {
    const values = sightingsOf(model, searched, variant).map(({ value }) => value);
    // An enumeration may have codes that are no value, and so never occur.
    return values.some((value) => value === undefined) ? [] : [{ values, probabilities: [first[i], second[i]] }];
  });
}

/** An event by signal: a whole one where all its bits are fixed, and else each run of neighbouring bits. */
function sightingsOf({ ports }: CircuitModel, searched: System, event: ViewPattern): Sighting[] {
  const places = new Map(
    ports.lowObserves.flatMap((port) => (port.seenAs ?? []).map((name, bit) => [name, { port, bit }])),
  );
  return event.flatMap((pattern, step) => {
    const time = timeOf(searched, step);
    const sightings: Sighting[] = [];
    const byPort = new Map<Port, string[]>();
    for (const { position } of fixedBits([pattern])) {
      const { name } = searched.lowSeen[position];
      const place = places.get(name);
      if (!place) sightings.push({ time, signal: name, value: Number(pattern[position]) });
      else
        lookUp(byPort, place.port, () => range(place.port.bits.length).map(() => '-'))[place.bit] = pattern[position];
    }
    for (const [port, bits] of byPort) {
      for (const { 0: run, index } of bits.join('').matchAll(/[01]+/g)) {
        const isWhole = run.length === bits.length;
        const ends = [...new Set([index + run.length - 1, index])].map((bit) => indexOfBit(port, bit));
        const signal = isWhole ? port.name : `${port.name.replace(/\[-?\d+:-?\d+\]$/, '')}[${ends.join(':')}]`;
        const value = valueOf(isWhole ? port : { ...port, type: { kind: 'word', signed: false } }, run);
        sightings.push({ time, signal, value });
      }
    }
    return sightings;
  });
}
