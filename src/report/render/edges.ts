import { lookUp } from '../../base/lists.js';
import { listed } from '../../base/words.js';
import type { Valuation } from '../report.js';
import { cellOf, type Table } from '../../model/table/table.js';
import { spell, spellValuation } from './phrases.js';

export interface Edge {
  from: number;
  to: number;
  /** The lines of its label. */
  label: string[];
}

/** The states of a run, and for a split those that its last step can lead to. */
export interface Walk {
  path: number[];
  then: number[];
}

/** What a table's numbers stand for. */
export interface Meanings {
  high: Valuation[];
  low: Valuation[];
  /** For each of L's observations, the part that belongs on an edge, since no state shows it. */
  seen?: string[];
}

const MOST_LINES = 3;

/** Joins a table's edges that have the same ends and observation, and labels them with the actions that allow them. */
export function edgesOf(table: Table, meanings: Meanings): Edge[] {
  const edges: Edge[] = [];
  for (let from = 0; from < table.stateCount; from++) {
    const joined = new Map<string, { to: number; seen: string; lowsByHigh: Map<number, Set<number>> }>();
    for (const high of meanings.high.keys()) {
      for (const low of meanings.low.keys()) {
        const cell = cellOf(table, from, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
          const [to, seen] = [table.target[i], meanings.seen?.[table.lowSeen[i]] ?? ''];
          const { lowsByHigh } = lookUp(joined, `${to} ${seen}`, () => ({ to, seen, lowsByHigh: new Map() }));
          lookUp(lowsByHigh, high, () => new Set<number>()).add(low);
        }
      }
    }
    for (const { to, seen, lowsByHigh } of joined.values()) {
      edges.push({ from, to, label: [...linesOf(lowsByHigh, meanings), ...(seen ? [`L sees ${seen}`] : [])] });
    }
  }
  return edges;
}

function linesOf(lowsByHigh: Map<number, Set<number>>, meanings: Meanings): string[] {
  const groups = new Map<string, { highs: number[]; lows: number[] }>();
  for (const [high, lows] of lowsByHigh) {
    lookUp(groups, [...lows].join(), () => ({ highs: [], lows: [...lows] })).highs.push(high);
  }
  const lines = [...groups.values()]
    .map(({ highs, lows }) =>
      [...condition('H', highs, meanings.high), ...condition('L', lows, meanings.low)].join('; '),
    )
    .filter(Boolean);
  return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), '...'] : lines;
}

/** Describes some of an agent's actions, without the signals that make no difference. Empty for all actions. */
function condition(agent: string, chosen: number[], all: Valuation[]): string[] {
  const actions = chosen.map((i) => all[i]);
  const countOf = (list: Valuation[]): number => new Set(list.map((action) => JSON.stringify(action))).size;
  if (countOf(actions) === countOf(all)) return [];
  const [first] = actions;
  if (typeof first !== 'string') {
    const valuesOf = (list: Valuation[], name: string): string[] => [
      ...new Set(list.map((action) => spell((action as typeof first)[name]))),
    ];
    const names = Object.keys(first);
    if (names.reduce((count, name) => count * valuesOf(actions, name).length, 1) === countOf(actions)) {
      const bound = names.filter((name) => valuesOf(actions, name).length < valuesOf(all, name).length);
      return [`${agent}: ${bound.map((name) => `${name} = ${listed(valuesOf(actions, name), 'or', 4)}`).join(', ')}`];
    }
  }
  return [`${agent}: ${listed([...new Set(actions.map(spellValuation))], 'or', 3)}`];
}
