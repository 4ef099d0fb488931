import { type Bitset, bitsetOf, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { TableAnswer } from '../../proof/answer.js';
import { cellOf, type Table } from '../../model/table/table.js';
import { Options } from '../../proof/table-steps/options.js';
import { Successors } from '../../proof/table-steps/successors.js';
import { branchesOn, type Letter, stepsOf, strategyLeak } from '../../proof/table-steps/trail.js';
import { largestPreorder } from './preorder.js';
import { Frontier } from './frontier.js';

/**
 * Decides NDS. It follows a real run together with the knowledge sets that some strategy of H leaves for the same
 * view, and looks for none to be left.
 */
export function decideNds(table: Table, budget: Budget): TableAnswer {
  const successors = new Successors(table, budget);
  const following = largestPreorder(successors, budget);
  const options = new Options(successors, following, budget);
  const frontier = new Frontier(following, budget);
  frontier.add(bitsetOf([0]), [options.knowledgeOf(bitsetOf([0]))]);
  for (const node of frontier) {
    const real = node.states;
    for (const low of options.lowActions(real, node.known.sets)) {
      for (const { lowSeen, states } of successors.ofAnyAction(real, low)) {
        const trail = { before: node.trail, low, lowSeen };
        for (const sets of options.after(node.known.sets, trail, states)) {
          if (sets.length === 0) {
            const view = stepsOf(trail);
            return { verdict: 'violated', leak: strategyLeak(successors, view, solver(successors, view, budget)) };
          }
          frontier.add(states, sets, trail);
        }
      }
    }
  }
  return { verdict: 'holds', evidence: frontier.evidence() };
}

/** With the view fixed, H plays a finite game on knowledge sets. This says which of them it wins. */
function solver(
  successors: Successors,
  view: readonly Letter[],
  budget: Budget,
): (step: number, states: Bitset) => boolean {
  const sure = sureStates(successors, view, budget);
  const solved = new Map<string, boolean>();
  const wins = (step: number, states: Bitset): boolean => {
    const members = membersOf(states);
    if (members.some((state) => sure[step].has(state))) return false;
    const works = (high: number): boolean =>
      branchesOn(successors, states, high, view[step]).every((branch) => wins(step + 1, branch.states));
    return lookUp(solved, `${step}:${states.join()}`, () =>
      successors.hopefulActions(members, view[step].low).some(works),
    );
  };
  return wins;
}

/** Per step, the states that the view allows there, and from which the rest of it stays possible whatever H does. */
function sureStates(successors: Successors, view: readonly Letter[], budget: Budget): Set<number>[] {
  const { table } = successors;
  const possible = [[0]];
  for (const [step, { low, lowSeen }] of view.entries()) {
    const branch = successors.ofAnyAction(possible[step], low).find((each) => each.lowSeen === lowSeen);
    possible.push(membersOf(branch?.states ?? []));
  }
  const sure = possible.map((states) => new Set(states));
  for (const [step, { low, lowSeen }] of [...view.entries()].reverse()) {
    const goesOn = (cell: number): boolean => {
      budget.spend(20 * (table.first[cell + 1] - table.first[cell]));
      for (let i = table.first[cell]; i < table.first[cell + 1]; i++) {
        if (table.lowSeen[i] === lowSeen && sure[step + 1].has(table.target[i])) return true;
      }
      return false;
    };
    for (const state of possible[step]) {
      if (!successors.hopefulActions([state], low).every((high) => goesOn(cellOf(table, state, high, low))))
        sure[step].delete(state);
    }
  }
  return sure;
}
