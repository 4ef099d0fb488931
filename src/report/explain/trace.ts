import { type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Value } from '../../model/circuit/signal.js';
import type { Bit, CircuitModel, Port, System } from '../../model/circuit/system.js';
import { builtFrom, coneOf, within } from '../../model/circuit/cone.js';
import { valueOf } from './ports.js';
import type { Trace, TraceRole, TraceSignal } from '../report.js';
import { constraintsOn, type Runs } from './runs.js';

/** A trace keeps no more registers than this, and fewer if they would add more values than that. */
const MOST_REGISTERS = 64;
const MOST_REGISTER_VALUES = 50_000;

export interface Shown {
  port: Port;
  role: TraceRole;
  kind?: TraceSignal['kind'];
  /** Set if only its value in cycle 0 is known. */
  startOnly?: boolean;
}

/** An input as the design reads it, which under a hold need not be what its owner chose. */
const asRead = (port: Port): Port => (port.shows ? { ...port, bits: port.shows } : port);

/** The ports and registers that can influence what L sees, or also what H sees, and that the searched part has kept. */
export function relevantPorts(model: CircuitModel, searched: System, highWatches: boolean): Shown[] {
  const { system: whole, ports, surroundings } = model;
  const seen = [...whole.lowSeen, ...(highWatches ? within(whole.highSeen, searched.highSeen) : [])];
  const constraints = constraintsOn(whole, searched);
  const cone = coneOf(whole, [...seen.map((bit) => bit.lit), ...constraints, ...whole.assumptions]);
  const variables = (['latches', 'high', 'low', 'random'] as const).flatMap((list) =>
    within<Bit>(whole[list], searched[list]),
  );
  const [inside, kept] = [variables.filter((bit) => cone.has(bit.lit)), new Set(variables)];
  const matters = builtFrom(whole.gates, inside);
  // Outside the searched part no constraint is enforced, so a register there may hold a value that the model rules out.
  const outside = constraints.length < whole.constraints.length ? whole.latches.filter((bit) => !kept.has(bit)) : [];
  const doubtful = builtFrom(whole.gates, outside);
  const relevant = (list: readonly Port[]): Port[] =>
    list.filter((port) => port.bits.some(matters) && !port.bits.some(doubtful));
  const readsPick = builtFrom(
    whole.gates,
    [...whole.high, ...whole.low].filter((bit) => bit.setup && kept.has(bit) && cone.has(bit.lit)),
  );
  // A pick can act through the constraints on other start values alone, which leaves its own register outside.
  const picked = new Set(whole.latches.filter(({ next }) => readsPick(next)).map(({ lit }) => lit));
  const isPicked = (lit: Lit): boolean => matters(lit) || picked.has(lit);
  const picks = (list: readonly Port[]): Port[] => list.filter((port) => port.bits.some(isPicked));
  const byRole: [TraceRole, Port[]][] = [
    ['reset', surroundings.resets],
    ['high-initial', picks(ports.highInitial)],
    ['high-input', relevant(ports.highInputs).map(asRead)],
    ['low-initial', picks(ports.lowInitial)],
    ['low-input', relevant(ports.lowInputs).map(asRead)],
    ['random', relevant(ports.randomInputs).map(asRead)],
    ['released', surroundings.releases],
    ['high-observes', highWatches ? relevant(ports.highObserves) : []],
    ['low-observes', ports.lowObserves],
  ];
  const taken = new Set(byRole.flatMap(([, list]) => list.map(({ bits, shows = bits }) => shows.join())));
  const registers = relevant(registersOf(model)).filter((port) => !taken.has(port.bits.join()));
  const observed = new Set(ports.lowObserves.map(({ name }) => name));
  const conditions = surroundings.conditions
    .filter(({ name }) => !observed.has(name))
    .map(({ name, lit }): Port => ({ name, type: { kind: 'word', signed: false }, bits: [lit] }));
  const ofPolicy = (kind: Shown['kind'], list: Port[]): Shown[] =>
    relevant(list).map((port) => ({ port, role: 'state', kind }));
  const shown = (entries: typeof byRole): Shown[] =>
    entries.flatMap(([role, list]) =>
      list.map((port) => ({ port, role, startOnly: role.endsWith('initial') && port.bits.some(doubtful) })),
    );
  const isNamed = ({ name }: Port): boolean =>
    [...conditions, ...surroundings.driven].some((port) => port.name === name);
  return [
    ...ofPolicy('condition', conditions),
    ...shown(byRole.slice(0, -3)),
    ...ofPolicy('driven', surroundings.driven),
    ...shown([['state', registers.filter((port) => !isNamed(port))], ...byRole.slice(-3)]),
  ];
}

/** The model's registers, and the outputs that are nothing else. Of several names for the same bits, the shortest. */
export function registersOf(model: CircuitModel): Port[] {
  const byBits = new Map<string, Port>();
  const latches = new Set(model.system.latches.map(({ lit }) => lit));
  const isLatched = (bits: Lit[]): boolean => bits.every((lit) => lit <= TRUE || latches.has(lit & ~1));
  for (const signal of model.signals) {
    if (signal.kind !== 'register' && (signal.kind === 'wire' || !isLatched(signal.bits))) continue;
    const known = byBits.get(signal.bits.join());
    if (!known || signal.name.length < known.name.length) byBits.set(signal.bits.join(), signal);
  }
  return [...byBits.values()];
}

/** A port's value in every cycle of one run, whether or not the run is known that far. */
export function valuesOf(runs: Runs, port: Port, run: number, steps: readonly number[]): Value[] {
  const read = runs.reader(port.bits);
  let last: { bits: string; value: Value } | undefined;
  return steps.map((step) => {
    const bits = read(step, run);
    if (last?.bits !== bits) last = { bits, value: valueOf(port, bits) };
    return last.value;
  });
}

/** Leaves out `otherValues` if they add nothing. */
export function traceSignal(signal: TraceSignal, otherValues: (Value | null)[]): TraceSignal {
  return otherValues.every((value, time) => value === signal.values[time]) ? signal : { ...signal, otherValues };
}

/** The trace of `shown` over `steps`. Where registers are too many, those named in `first` are kept first. */
export function traceOf(model: CircuitModel, runs: Runs, shown: Shown[], steps: number[], first: string[]): Trace {
  const kept = keptRegisters(runs, shown, steps, first);
  const { gates, high, low, random } = model.system;
  const [readsRandom, readsInput] = [builtFrom(gates, random), builtFrom(gates, [...high, ...low, ...random])];
  const signals = shown
    .filter(({ port, role, kind }) => role !== 'state' || kind || kept.has(port))
    .map(({ port, role, kind, startOnly }) => {
      // Where a run could not be continued, its last state is still known, and so is what the agents did there.
      const early = !port.bits.some(role === 'high-input' || role === 'low-input' ? readsRandom : readsInput);
      const [values, otherValues] = [0, 1].map((run) => {
        const end = runs.known[run] + Number(early && (run === 0 || role !== 'high-input'));
        const applies = runs.reader([port.when ?? TRUE]);
        return valuesOf(runs, port, run, steps).map((value, time) =>
          steps[time] < end && !(startOnly && time > 0) && applies(steps[time], run) === '1' ? value : null,
        );
      });
      const sized = port.type.kind === 'word' || port.type.kind === 'boolean';
      const labels = port.type.kind === 'word' ? port.type.labels : undefined;
      const signal = {
        name: port.name,
        role,
        ...(kind && { kind }),
        ...(sized && { width: port.bits.length }),
        ...(labels && { labels }),
        values,
      };
      return role === 'low-input' && port.when === undefined && !port.shows ? signal : traceSignal(signal, otherValues);
    });
  return { signals };
}

/** Prefers registers that differ between the runs, and then those that change. */
function keptRegisters(runs: Runs, shown: Shown[], steps: number[], first: string[]): Set<Port> {
  const registers = shown.filter(({ role, kind }) => role === 'state' && !kind).map(({ port }) => port);
  const room = Math.min(MOST_REGISTERS, Math.ceil(MOST_REGISTER_VALUES / steps.length));
  if (registers.length <= room) return new Set(registers);
  const wanted = new Set(first);
  const sample = steps.filter((_, i) => (steps.length - 1 - i) % Math.ceil(steps.length / 64) === 0);
  const rankOf = (port: Port): number => {
    if (wanted.has(port.name)) return 0;
    const read = runs.reader(port.bits);
    if (sample.some((step) => read(step, 0) !== read(step, 1))) return 1;
    return new Set(sample.map((step) => read(step, 0))).size > 1 ? 2 : 3;
  };
  const ranked = registers.map((port) => ({ port, rank: rankOf(port) })).sort((a, b) => a.rank - b.rank);
  return new Set(ranked.slice(0, room).map(({ port }) => port));
}
