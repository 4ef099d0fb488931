import { lookUp } from '../base/lists.js';
import { listed } from '../base/words.js';
import type { Report, Witness } from '../evidence/report.js';
import type { Model } from '../model/model.js';
import { cellOf, type Table, type TableModel } from '../model/table.js';
import { findingsOf } from './findings.js';
import { spell } from './phrases.js';

/** A small machine as a picture shows it. State 0 is the initial one. Its text is unescaped. */
export interface StateGraph {
  /** The lines of each state's label. */
  states: string[][];
  edges: { from: number; to: number; label: string[] }[];
  /** The states of the first witness's runs A and B, and those that they may go on to; none if there is no witness. */
  runs: { path: number[]; then: number[] }[];
  /** The classes of the largest unwinding; none unless RES holds. */
  classes: number[][];
}

export const MOST_STATES = 200;
const MOST_LABEL_LINES = 3;

/** Undefined if the machine is too large to draw. */
export function graphOf(model: Model, report: Report): StateGraph | undefined {
  if (model.kind !== 'table' || model.table.stateCount > MOST_STATES) return undefined;
  return tableGraph(model, report, findingsOf(report)[0]?.witness);
}

function tableGraph({ table, states }: TableModel, report: Report, witness?: Witness): StateGraph {
  const numbers = new Map(states.map(({ name }, state) => [name, state]));
  const numbered = (names: readonly unknown[]): number[] => names.flatMap((name) => numbers.get(name as string) ?? []);
  const visited = witness?.trace.signals.find(({ role }) => role === 'state');
  const paths = visited ? [visited.values, visited.otherValues ?? visited.values] : [];
  const successors = witness?.kind === 'split' ? witness.successors : undefined;
  const highWatches = states.some(({ high }) => high !== states[0].high);
  return {
    states: states.map(({ name, high, low }) => [
      spell(name),
      ...(highWatches ? [`H sees ${spell(high)}`] : []),
      `L sees ${spell(low)}`,
    ]),
    edges: edgesOf(
      table,
      table.highActions.map((action) => spell(action)),
      table.lowActions.map((action) => spell(action)),
    ),
    runs: paths.map((path, run) => ({ path: numbered(path), then: numbered(successors?.[run] ?? []) })),
    classes: (report.results.find(({ unwinding }) => unwinding)?.unwinding ?? []).map(numbered),
  };
}

/** One edge for each pair of states, labelled with the actions that allow it. An agent who has no say is left out. */
function edgesOf(table: Table, highNames: string[], lowNames: string[]): StateGraph['edges'] {
  const edges: StateGraph['edges'] = [];
  const part = (agent: string, actions: number[], names: string[]): string[] =>
    actions.length === names.length
      ? []
      : [
          `${agent}: ${listed(
            actions.map((i) => names[i]),
            'or',
            3,
          )}`,
        ];
  for (let from = 0; from < table.stateCount; from++) {
    /** By target and H's action: L's actions. */
    const allowed = new Map<number, Map<number, Set<number>>>();
    for (const high of highNames.keys()) {
      for (const low of lowNames.keys()) {
        const cell = cellOf(table, from, high, low);
        for (const to of table.target.subarray(table.first[cell], table.first[cell + 1])) {
          const byHigh = lookUp(allowed, to, () => new Map<number, Set<number>>());
          lookUp(byHigh, high, () => new Set<number>()).add(low);
        }
      }
    }
    for (const [to, byHigh] of allowed) {
      const groups = new Map<string, { highs: number[]; lows: number[] }>();
      for (const [high, set] of byHigh)
        lookUp(groups, [...set].join(), () => ({ highs: [], lows: [...set] })).highs.push(high);
      const lines = [...groups.values()].map(({ highs, lows }) =>
        [...part('H', highs, highNames), ...part('L', lows, lowNames)].join('; '),
      );
      edges.push({
        from,
        to,
        label: lines.length > MOST_LABEL_LINES ? [...lines.slice(0, MOST_LABEL_LINES - 1), '...'] : lines,
      });
    }
  }
  return edges;
}
