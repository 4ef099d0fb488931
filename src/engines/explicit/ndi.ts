import { bitsetOf, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import type { TableAnswer } from '../../proof/answer.js';
import type { Table } from '../../model/table/table.js';
import { type SimulationPreorder, knowledgeMaker } from '../../proof/table-steps/knowledge.js';
import { Successors } from '../../proof/table-steps/successors.js';
import { sequenceLeak } from '../../proof/table-steps/trail.js';
import { trivialPreorder } from './preorder.js';
import { Frontier } from './frontier.js';

/**
 * Decides NDI on a blind table. It follows a real run together with the states that some sequence of H's actions
 * allows for the same view, and looks for that set to become empty.
 */
export function decideNdi(
  table: Table,
  budget: Budget,
  followingOf: (successors: Successors, budget: Budget) => SimulationPreorder = trivialPreorder,
): TableAnswer {
  const successors = new Successors(table, budget);
  const following = followingOf(successors, budget);
  const knowledgeOf = knowledgeMaker(successors, following, budget);
  const frontier = new Frontier(following, budget);
  frontier.add(bitsetOf([0]), [knowledgeOf(bitsetOf([0]))], 0);
  for (const node of frontier) {
    const [real, known] = [[...node.states], membersOf(node.known.states)];
    for (let low = 0; low < table.lowActions.length; low++) {
      const possible = successors.ofAnyAction(real, low);
      for (const high of successors.hopefulActions(known, low)) {
        const allowed = new Map(successors.ofAction(known, high, low).map((branch) => [branch.lowSeen, branch.states]));
        for (const { lowSeen, states } of possible) {
          const trail = { before: node.trail, low, lowSeen, high };
          const set = allowed.get(lowSeen);
          if (!set) return { verdict: 'violated', leak: sequenceLeak(table, trail) };
          frontier.add(states, [knowledgeOf(set)], node.depth + 1, trail);
        }
      }
    }
  }
  return { verdict: 'holds', evidence: frontier.evidence() };
}
