import { Budget, LimitReached } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { builtFrom } from '../../model/circuit/cone.js';
import { actionReader, observationReader } from '../explain/ports.js';
import type { Valuation, Witness } from '../report.js';
import { relevantPorts } from '../explain/trace.js';
import { coneOfInfluence } from '../../model/circuit/cone.js';
import { machineOf } from '../../model/machine.js';
import type { Value } from '../../model/circuit/signal.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';
import { cellOf, type Table } from '../../model/table/table.js';
import { inputBits, Stuck, unfold } from '../../model/table/unfold.js';
import { type Edge, edgesOf, type Walk } from './edges.js';
import { spell, spellValuation } from './phrases.js';

const MOST_INPUT_BITS = 10;
const MOST_GATES = 20_000;

function smallTable(system: System, mostStates: number): Table | undefined {
  class FewStates extends Budget {
    override hold(states: number): void {
      if (states > mostStates) throw new LimitReached('capacity');
    }
  }

  if (inputBits(system) > MOST_INPUT_BITS) return undefined;
  try {
    return unfold(system, new FewStates()).table;
  } catch (error) {
    if (error instanceof LimitReached || error instanceof Stuck) return undefined;
    throw error;
  }
}

/** The states of the part of a circuit that can influence L, named by the values of its registers. */
export function circuitGraph(
  model: CircuitModel,
  witness: Witness | undefined,
  mostStates: number,
): { table: Table; states: string[][]; edges: Edge[]; runs: Walk[] } | undefined {
  const whole = model.system;
  // Under assumptions, what an action leads to depends on the run that it is compared with, which no graph shows.
  if (whole.gates.left.length > MOST_GATES || whole.assumptions.length > 0) return undefined;
  const readsInput = builtFrom(whole.gates, [...whole.high, ...whole.low, ...whole.random]);
  const shown = relevantPorts(model, machineOf(model, { sight: 'blind', cut: true }) as System, false);
  const held = shown.filter(({ port, role }) => !role.endsWith('input') && !port.bits.some(readsInput));
  // With the registers put where H's observations were, each edge of the table tells the state that it leaves.
  const ports = held.map(({ port }, i) => ({ ...port, seenAs: port.bits.map((_, position) => `${i} ${position}`) }));
  const stateBits = ports.flatMap(({ bits, seenAs }) => bits.map((lit, i) => ({ lit, name: seenAs[i] })));
  // An input that matters is kept whole, or its values on the edges would be incomplete.
  const inputs = shown.flatMap(({ port, role }) => (role.endsWith('input') ? port.bits : []));
  const system = coneOfInfluence({ ...whole, highSeen: [...stateBits, ...inputs.map((lit) => ({ lit, name: '' }))] });
  const table = smallTable(system, mostStates);
  if (!table) return undefined;
  const readState = observationReader(ports, system.highSeen);
  const values = range(table.stateCount).map((state) =>
    readState(table.highObservations[table.highSeen[table.first[cellOf(table, state, 0, 0)]]]),
  );
  const late = model.ports.lowObserves.filter((port) => port.bits.some(readsInput));
  const readSeen = observationReader(late, system.lowSeen);
  const high = table.highActions.map(actionReader(model, system, 'high'));
  const low = table.lowActions.map(actionReader(model, system, 'low'));
  const edges = edgesOf(table, {
    high,
    low,
    seen: late.length > 0 ? table.lowObservations.map((bits) => spellValuation(readSeen(bits))) : undefined,
  });
  const labelOf = (state: number): string[] =>
    held.map(
      ({ port: { name }, role }) =>
        `${role === 'low-observes' ? 'L sees ' : ''}${name} = ${spell(values[state][name])}`,
    );
  const runOf = (evidence: Witness, run: number): Walk => {
    const path = pathOf(evidence, run, values, edges, whole.hasSetup);
    if (evidence.kind !== 'split') return { path, then: [] };
    const agrees = (part: Valuation, all: Record<string, Value>): boolean =>
      Object.entries(part).every(([name, value]) => !Object.hasOwn(all, name) || all[name] === value);
    const [highAction, lowAction] = [evidence.highActions[run], evidence.lowAction];
    if (evidence.time < 0) {
      const starts = edges.filter(({ from }) => from === 0).map(({ to }) => to);
      return {
        path: [0],
        then: starts.filter((to) => agrees(highAction, values[to]) && agrees(lowAction, values[to])),
      };
    }
    const [h, l] = [high.findIndex((all) => agrees(highAction, all)), low.findIndex((all) => agrees(lowAction, all))];
    const cell = cellOf(table, path[path.length - 1], h, l);
    return { path, then: h < 0 || l < 0 ? [] : [...table.target.subarray(table.first[cell], table.first[cell + 1])] };
  };
  const isSetup = (state: number): boolean => whole.hasSetup && state === 0;
  return {
    states: values.map((_, state) => (isSetup(state) ? ['set-up'] : labelOf(state))),
    edges: edges.map((edge) => (isSetup(edge.from) ? { ...edge, label: [] } : edge)),
    runs: witness ? [runOf(witness, 0), runOf(witness, 1)] : [],
    table,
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
