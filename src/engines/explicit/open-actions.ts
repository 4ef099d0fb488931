import { has } from '../../base/bitset.js';
import { cellOf, type Table } from '../../model/table/table.js';
import type { SimulationPreorder } from '../../proof/table-steps/knowledge.js';
import type { Successors } from '../../proof/table-steps/successors.js';

/** Only so many known states, and edges of each, are tried as answers. Where any answers a step, most do. */
const [MOST_ASKED, MOST_EDGES] = [4, 64];

/**
 * The actions of L after which a leak may still come. An action is closed if each real step is answered, whatever H
 * does, by a known state's step into one that follows it. With a large alphabet most are, and this builds no set.
 */
export function openActions(
  successors: Successors,
  following: SimulationPreorder,
  real: readonly number[],
  known: readonly number[],
): number[] {
  const { table } = successors;
  const { first } = table;
  const realHighs = successors.highActions(real);
  const knownHighs = successors.highActions(known);
  const open: number[] = [];
  actions: for (let low = 0; low < table.lowActions.length; low++) {
    for (let i = 0; i < real.length; i++) {
      for (let h = 0; h < realHighs.length; h++) {
        const cell = cellOf(table, real[i], realHighs[h], low);
        for (let edge = first[cell]; edge < first[cell + 1]; edge++) {
          for (let k = 0; k < knownHighs.length; k++) {
            if (isAnswered(table, following, edge, known, cellOf(table, 0, knownHighs[k], low))) continue;
            open.push(low);
            continue actions;
          }
        }
      }
    }
  }
  return open;
}

/** `offset` is the place, among a state's cells, of the one to answer from. */
function isAnswered(
  table: Table,
  following: SimulationPreorder,
  edge: number,
  known: readonly number[],
  offset: number,
): boolean {
  const { first, target, lowSeen } = table;
  for (let i = 0; i < known.length && i < MOST_ASKED; i++) {
    const cell = cellOf(table, known[i], 0, 0) + offset;
    const end = Math.min(first[cell + 1], first[cell] + MOST_EDGES);
    for (let answer = first[cell]; answer < end; answer++) {
      if (lowSeen[answer] === lowSeen[edge] && has(following[target[answer]], target[edge])) return true;
    }
  }
  return false;
}
