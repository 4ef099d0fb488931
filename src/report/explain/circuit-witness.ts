import { unquoted } from '../../base/words.js';
import type { Leak, Split } from '../../proof/leak.js';
import { TRUE } from '../../model/circuit/aig.js';
import type { Value } from '../../model/circuit/signal.js';
import type { Bits, CircuitModel, Port, System } from '../../model/circuit/system.js';
import { chainOf } from './chain.js';
import { builtFrom } from '../../model/circuit/cone.js';
import { brokenDuringReset } from './during-reset.js';
import { expressionsOf } from './expressions.js';
import { Budget } from '../../base/budget.js';
import { matchingInputs } from '../../proof/replay.js';
import { satProver } from '../../solvers/sat/prover.js';
import { actionReader, observationReader, timeOf } from './ports.js';
import type { LeakWitness, SplitWitness, Strategy } from '../report.js';
import { Runs, type Script } from './runs.js';
import { playerOf, rulesOf } from './strategy.js';
import { relevantPorts, type Shown, traceOf, valuesOf } from './trace.js';

/** The two runs of a witness, with the signals to show and the steps that are cycles. */
export class Scene {
  readonly shown: Shown[];
  readonly runs: Runs;
  readonly cycles: number[];

  constructor(model: CircuitModel, searched: System, script: Script, highWatches: boolean) {
    this.shown = relevantPorts(model, searched, highWatches);
    const ports = [...this.shown.map(({ port }) => port), ...model.ports.highInitial, ...model.ports.lowInitial];
    const watched = ports.flatMap(({ bits, when = TRUE }) => [...bits, when]);
    this.runs = new Runs(model.system, searched, script, watched);
    this.cycles = script.low.map((_, step) => step).slice(Number(searched.hasSetup));
  }

  valuation(ports: readonly Port[], run: number, time: number): Record<string, Value> {
    return Object.fromEntries(ports.map((port) => [port.name, valuesOf(this.runs, port, run, [this.cycles[time]])[0]]));
  }
}

/** The most gates to unroll for a mimicking run, and the solver's effort on them. */
const [MOST_GATES, EFFORT] = [200_000, 10];

/**
 * Random inputs under which H's sequence shows L the leak's view in all steps but the last, if they are cheap to find.
 * A run that parts from the view sooner suggests a leak that is not there.
 */
function mimickingInputs(system: System, leak: Leak): Bits[] | undefined {
  if (leak.plan.kind !== 'sequence' || leak.lowActions.length * system.gates.left.length > MOST_GATES) return undefined;
  const earlier = { ...leak, lowActions: leak.lowActions.slice(0, -1) };
  const found = matchingInputs(system, earlier, new Budget(), satProver, EFFORT);
  return typeof found === 'string' ? undefined : found;
}

export function describeCircuitLeak(
  model: CircuitModel,
  searched: System,
  leak: Leak,
  withStrategy: boolean,
): Omit<LeakWitness, 'kind' | 'shortest'> {
  const { ports } = model;
  const { plan, lowActions } = leak;
  const other = playerOf(plan, searched.high.length);
  const script = { low: lowActions, high: leak.run.high ?? [], random: leak.run.random ?? [], other };
  let scene = new Scene(model, searched, script, plan.kind !== 'sequence');
  const otherRandom =
    scene.runs.partedEarly && searched.random.length > 0 ? mimickingInputs(searched, leak) : undefined;
  if (otherRandom) scene = new Scene(model, searched, { ...script, otherRandom }, false);
  const { cycles, runs } = scene;
  const [readHigh, readLow] = [actionReader(model, searched, 'high'), actionReader(model, searched, 'low')];
  const highInitial = scene.valuation(ports.highInitial, 1, 0);
  const seen = ports.lowObserves.map((port) => valuesOf(runs, port, 0, cycles));
  const chain = searched.random.length === 0 ? chainOf(model, runs, cycles) : undefined;
  const broken = brokenDuringReset(model, searched, leak).map(unquoted);
  return {
    time: cycles.length - 1,
    lowView: {
      ...(ports.lowInitial.length > 0 && { initial: scene.valuation(ports.lowInitial, 0, 0) }),
      actions: cycles.map((step) => readLow(lowActions[step])),
      observations: cycles.map((_, time) =>
        Object.fromEntries(ports.lowObserves.map((p, i) => [p.name, seen[i][time]])),
      ),
    },
    ...(ports.highInitial.length > 0 && { highInitial }),
    ...(plan.kind === 'sequence' && { highActions: cycles.map((step) => readHigh(plan.actions[step])) }),
    ...(withStrategy && { strategy: strategyOf(model, searched, leak, highInitial) }),
    trace: traceOf(model, runs, scene.shown, cycles, chain?.map((link) => link.signal) ?? []),
    ...(chain && { chain }),
    ...(broken.length > 0 && { brokenDuringReset: broken }),
  };
}

export function strategyOf(
  model: CircuitModel,
  searched: System,
  leak: Pick<Leak, 'plan' | 'lowActions'>,
  initial: Record<string, Value>,
): Strategy {
  const { plan, lowActions } = leak;
  if (plan.kind === 'functions' || plan.kind === 'circuit')
    return expressionsOf(model, searched, plan, lowActions.length, initial);
  const observed = model.ports.highObserves;
  const readAction = actionReader(model, searched, 'high');
  const readSeen = observationReader(observed, searched.highSeen);
  const readSeenFirst = observationReader(
    observed.filter((port) => port.early),
    searched.highSeen,
  );
  return rulesOf(plan, lowActions.length, {
    time: (step) => timeOf(searched, step),
    action: (action, step) => (timeOf(searched, step) < 0 ? initial : readAction(action)),
    observation: (bits, step) => (timeOf(searched, step) < 0 ? readSeenFirst(bits) : readSeen(bits)),
  });
}

export function describeCircuitSplit(
  model: CircuitModel,
  searched: System,
  { path, lowAction, highActions }: Split,
): Omit<SplitWitness, 'kind' | 'shortest'> {
  const { ports, system: whole } = model;
  const time = timeOf(searched, path.low.length);
  const [high, otherHigh] = highActions.map((action) => [...path.high, action]);
  // Start values are read in cycle 0, so a set-up step needs a step after it.
  const low = [...path.low, lowAction, ...(time < 0 ? [''] : [])];
  const scene = new Scene(
    model,
    searched,
    { low, high, random: path.random ?? [], other: (i) => otherHigh[i] ?? '' },
    false,
  );
  const trace = traceOf(model, scene.runs, scene.shown, scene.cycles, []);
  // A split is about all outcomes of its last step. Values that belong to just one of them would mislead.
  const undecided = builtFrom(whole.gates, time < 0 ? [...whole.high, ...whole.low, ...whole.random] : whole.random);
  const portOf = new Map(scene.shown.map(({ port, role }) => [`${role} ${port.name}`, port]));
  for (const { role, name, values, otherValues } of trace.signals) {
    const picked = role === 'high-initial' || role === 'low-initial';
    if (time < 0 ? !picked : portOf.get(`${role} ${name}`)?.bits.some(undecided)) {
      for (const list of [values, otherValues]) list?.fill(null, -1);
    }
  }
  if (time < 0) {
    const [first, second] = [0, 1].map((run) => scene.valuation(ports.highInitial, run, 0));
    return { time, state: {}, lowAction: scene.valuation(ports.lowInitial, 0, 0), highActions: [first, second], trace };
  }
  const readsInput = builtFrom(whole.gates, [...whole.high, ...whole.low, ...whole.random]);
  const held = scene.shown
    .filter(({ role, kind }) => role !== 'reset' && role !== 'released' && !kind)
    .map(({ port }) => port)
    .filter((port) => !port.bits.some(readsInput));
  const readHigh = actionReader(model, searched, 'high');
  return {
    time,
    state: scene.valuation(held, 0, time),
    lowAction: actionReader(model, searched, 'low')(lowAction),
    highActions: [readHigh(highActions[0]), readHigh(highActions[1])],
    trace,
  };
}
