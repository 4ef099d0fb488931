import { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { Report, Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import type { Value } from '../../model/circuit/signal.js';
import type { Table, TableModel } from '../../model/table/table.js';
import { bisimilarClasses } from '../../proof/table-steps/partition.js';
import { circuitGraph } from './circuit-graph.js';
import { type Edge, edgesOf, type Walk } from './edges.js';
import { findingsOf } from './findings.js';
import { spell } from './phrases.js';

/** A small machine as a picture shows it. State 0 is the initial one. Its text is unescaped. */
export interface StateGraph {
  /** The lines of each state's label. */
  states: string[][];
  edges: Edge[];
  /** The first witness's runs A and B; none if there is no witness. */
  runs: Walk[];
  /** The classes of the largest unwinding; none unless RES holds. */
  classes: number[][];
}

const MOST_STATES = 200;

/** Undefined if the machine is too large to draw. */
export function graphOf(model: Model, report: Report): StateGraph | undefined {
  const witness = findingsOf(report).at(0)?.witness;
  const restrictive = report.results.some(({ property, verdict }) => property === 'res' && verdict === 'holds');
  if (model.kind === 'circuit') {
    const graph = circuitGraph(model, witness, MOST_STATES);
    return graph && { ...graph, classes: restrictive ? unwindingOf(graph.table) : [] };
  }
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
