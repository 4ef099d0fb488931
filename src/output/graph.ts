import { Budget, LimitReached } from '../base/budget.js';
import { lookUp, range } from '../base/lists.js';
import { builtFrom } from '../evidence/cone.js';
import { actionReader, observationReader } from '../evidence/ports.js';
import type { Report, Witness } from '../evidence/report.js';
import { relevantPorts } from '../evidence/trace.js';
import { bisimilarClasses } from '../explicit/res.js';
import { cut } from '../model/cut.js';
import { machineOf } from '../model/machine.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/signal.js';
import type { CircuitModel, System } from '../model/system.js';
import { cellOf, type Table, type TableModel } from '../model/table.js';
import { inputBits, Stuck, unfold } from '../model/unfold.js';
import { type Edge, edgesOf } from './edges.js';
import { findingsOf } from './findings.js';
import { spell, spellValuation } from './phrases.js';

/** A small machine as a picture shows it. State 0 is the initial one. Its text is unescaped. */
export interface StateGraph {
  /** The lines of each state's label. */
  states: string[][];
  edges: Edge[];
  /** The states of the first witness's runs A and B, and those that they may go on to; none if there is no witness. */
  runs: { path: number[]; then: number[] }[];
  /** The classes of the largest unwinding; none unless RES holds. */
  classes: number[][];
}

const MOST_STATES = 200;
const MOST_INPUT_BITS = 10;
const MOST_GATES = 5000;

/** Undefined if the machine is too large to draw. */
export function graphOf(model: Model, report: Report): StateGraph | undefined {
  const witness = findingsOf(report).at(0)?.witness;
  const restrictive = report.results.some(({ property, verdict }) => property === 'res' && verdict === 'holds');
  if (model.kind === 'circuit') return circuitGraph(model, restrictive, witness);
  return model.table.stateCount <= MOST_STATES ? tableGraph(model, restrictive, witness) : undefined;
}

/** Where RES holds, H's action never matters, so the largest unwinding is the bisimulation of what L sees. */
function unwindingOf(table: Table): number[][] {
  const blind = { ...table, highObservations: [''], highSeen: new Int32Array(table.highSeen.length) };
  const classes = new Map<number, number[]>();
  bisimilarClasses(blind, new Budget()).forEach((number, state) => lookUp(classes, number, () => []).push(state));
  return [...classes.values()];
}

function tableGraph({ table, states }: TableModel, restrictive: boolean, witness?: Witness): StateGraph {
  const numbers = new Map(states.map(({ name }, state): [Value | null, number] => [name, state]));
  const numbered = (names: (Value | null)[]): number[] => names.flatMap((name) => numbers.get(name) ?? []);
  const visited = witness?.trace.signals.find(({ role }) => role === 'state');
  const paths = visited ? [visited.values, visited.otherValues ?? visited.values] : [];
  const successors = witness?.kind === 'split' ? witness.successors : undefined;
  const highWatches = states.some(({ high }) => high !== states[0].high);
  // The edges show what L sees next. States of a class must also look the same to L now.
  const byLook = (members: number[]): number[][] =>
    [...new Set(members.map((state) => states[state].low))].map((low) =>
      members.filter((state) => states[state].low === low),
    );
  return {
    states: states.map(({ name, high, low }) => [
      spell(name),
      ...(highWatches ? [`H sees ${spell(high)}`] : []),
      `L sees ${spell(low)}`,
    ]),
    edges: edgesOf(table, { high: table.highActions, low: table.lowActions }),
    runs: paths.map((path, run) => ({ path: numbered(path), then: numbered(successors?.[run] ?? []) })),
    classes: restrictive ? unwindingOf(table).flatMap(byLook) : [],
  };
}

class FewStates extends Budget {
  override hold(states: number): void {
    if (states > MOST_STATES) throw new LimitReached('capacity');
  }
}

function smallTable(system: System): Table | undefined {
  if (inputBits(system) > MOST_INPUT_BITS || system.gates.left.length > MOST_GATES) return undefined;
  try {
    return unfold(system, new FewStates()).table;
  } catch (error) {
    if (error instanceof LimitReached || error instanceof Stuck) return undefined;
    throw error;
  }
}

/** The states of the part of a circuit that can influence L, named by the values of its registers. */
function circuitGraph(model: CircuitModel, restrictive: boolean, witness?: Witness): StateGraph | undefined {
  const whole = model.system;
  const readsInput = builtFrom(whole.gates, [...whole.high, ...whole.low, ...whole.random]);
  const shown = relevantPorts(model, machineOf(model, { sight: 'blind', cut: true }) as System, false);
  const held = shown.filter(({ port, role }) => !role.endsWith('input') && !port.bits.some(readsInput));
  // With the registers put where H's observations were, each edge of the table tells the state that it leaves.
  const ports = held.map(({ port }, i) => ({ ...port, seenAs: port.bits.map((_, position) => `${i} ${position}`) }));
  const stateBits = ports.flatMap(({ bits, seenAs }) => bits.map((lit, i) => ({ lit, name: seenAs[i] })));
  // An input that matters is kept whole, or its values on the edges would be incomplete.
  const inputs = shown.flatMap(({ port, role }) => (role.endsWith('input') ? port.bits : []));
  const system = cut({ ...whole, highSeen: [...stateBits, ...inputs.map((lit) => ({ lit, name: '' }))] });
  const table = smallTable(system);
  if (!table) return undefined;
  const readState = observationReader(ports, system.highSeen);
  const values = range(table.stateCount).map((state) =>
    readState(table.highObservations[table.highSeen[table.first[cellOf(table, state, 0, 0)]]]),
  );
  const late = model.ports.lowObserves.filter((port) => port.bits.some(readsInput));
  const readSeen = observationReader(late, system.lowSeen);
  const edges = edgesOf(table, {
    high: table.highActions.map(actionReader(model, system, 'high')),
    low: table.lowActions.map(actionReader(model, system, 'low')),
    seen: late.length > 0 ? table.lowObservations.map((bits) => spellValuation(readSeen(bits))) : undefined,
  });
  const labelOf = (state: number): string[] =>
    held.map(
      ({ port: { name }, role }) =>
        `${role === 'low-observes' ? 'L sees ' : ''}${name} = ${spell(values[state][name])}`,
    );
  const isSetup = (state: number): boolean => whole.hasSetup && state === 0;
  return {
    states: values.map((_, state) => (isSetup(state) ? ['set-up'] : labelOf(state))),
    edges: edges.map((edge) => (isSetup(edge.from) ? { ...edge, label: [] } : edge)),
    runs: witness ? [0, 1].map((run) => ({ path: pathOf(witness, run, values, edges, whole.hasSetup), then: [] })) : [],
    classes: restrictive ? unwindingOf(table) : [],
  };
}

/** A path whose states have the values that a run has, for as long as the run is known. */
function pathOf(
  witness: Witness,
  run: number,
  states: Record<string, Value>[],
  edges: Edge[],
  setup: boolean,
): number[] {
  const signals = witness.trace.signals.filter(({ name }) => Object.hasOwn(states[0], name));
  const fits = (state: number, time: number): boolean =>
    signals.every(
      ({ name, values, otherValues = values }) => (run ? otherValues : values)[time] === states[state][name],
    );
  const leaving = new Map<number, number[]>();
  for (const { from, to } of edges) lookUp(leaving, from, () => []).push(to);
  /** For each step, the states that fit, each with one that it follows. */
  const layers = [new Map([[0, 0]])];
  for (let time = setup ? 0 : 1; time <= Math.max(0, witness.time); time++) {
    const layer = new Map<number, number>();
    for (const from of layers[layers.length - 1].keys()) {
      for (const to of leaving.get(from) ?? []) if (fits(to, time)) layer.set(to, from);
    }
    if (layer.size === 0) break;
    layers.push(layer);
  }
  const path = [[...layers[layers.length - 1].keys()][0]];
  for (const layer of layers.slice(1).reverse()) path.push(layer.get(path[path.length - 1]) ?? 0);
  return path.reverse();
}
