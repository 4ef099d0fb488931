import { type Bitset, bitsetOf, membersOf } from '../base/bitset.js';
import type { Budget } from '../base/budget.js';
import { lookUp, range } from '../base/lists.js';
import type { TableAnswer } from '../evidence/proof.js';
import { Options } from '../tables/options.js';
import { Successors } from '../tables/successors.js';
import { cellOf, type Table } from '../model/table.js';
import { branchesOn, type Letter, stepsOf, strategyLeak } from '../tables/trail.js';
import { largestFollowing } from './following.js';
import { Frontier } from './frontier.js';

/**
 * Decides NDS. It follows a real run together with the knowledge sets that some strategy of H leaves for the same
 * view, and looks for none to be left.
 */
export function decideNds(table: Table, budget: Budget): TableAnswer {
  const successors = new Successors(table, budget);
  const following = largestFollowing(successors, budget);
  const options = new Options(successors, following, budget);
  const frontier = new Frontier(following, budget);
  frontier.add(bitsetOf([0]), [options.knowledgeOf(bitsetOf([0]))], 0);
  for (const node of frontier) {
    const real = [...node.states];
    for (const low of options.lowActions(real, node.sets)) {
      for (const { lowSeen, states } of successors.ofAnyAction(real, low)) {
        const trail = { before: node.trail, low, lowSeen };
        for (const sets of options.after(node.sets, trail, states)) {
          if (sets.length > 0) frontier.add(states, sets, node.depth + 1, trail);
          else
            return {
              verdict: 'violated',
              leak: strategyLeak(successors, stepsOf(trail), solver(successors, stepsOf(trail))),
            };
        }
      }
    }
  }
  return { verdict: 'holds', evidence: frontier.evidence() };
}

/** With the view fixed, H plays a finite game on knowledge sets. This says which of them it wins. */
function solver(successors: Successors, view: readonly Letter[]): (step: number, states: Bitset) => boolean {
  const sure = sureStates(successors.table, view);
  const solved = new Map<string, boolean>();
  const wins = (step: number, states: Bitset): boolean => {
    const members = membersOf(states);
    if (members.some((state) => sure[step][state])) return false;
    const works = (high: number): boolean =>
      branchesOn(successors, states, high, view[step]).every((branch) => wins(step + 1, branch.states));
    return lookUp(solved, `${step}:${states.join()}`, () => successors.highActions(members).some(works));
  };
  return wins;
}

/** Per step, the states from which the rest of the view stays possible even if H sees the state. */
function sureStates(table: Table, view: readonly Letter[]): Uint8Array[] {
  const highs = range(table.highActions.length);
  const sure = [new Uint8Array(table.stateCount).fill(1)];
  for (const { low, lowSeen } of view.toReversed()) {
    const later = sure[sure.length - 1];
    const goesOn = (cell: number): boolean => {
      for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
        if (table.lowSeen[i] === lowSeen && later[table.target[i]]) return true;
      }
      return false;
    };
    sure.push(later.map((_, state) => Number(highs.every((high) => goesOn(cellOf(table, state, high, low))))));
  }
  return sure.reverse();
}
