import { type Bitset, bitsetOf, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import type { Table } from '../../model/table/table.js';
import type { TableAnswer } from '../../proof/answer.js';
import { knowledgeMaker, type SimulationPreorder } from '../../proof/table-steps/knowledge.js';
import { Successors } from '../../proof/table-steps/successors.js';
import { sequenceLeak, type Trail } from '../../proof/table-steps/trail.js';
import { cheapPreorder } from './cheap-preorder.js';
import { Frontier, type Node } from './frontier.js';
import { openActions } from './open-actions.js';

/**
 * Decides NDI on a blind table. It follows a real run together with the states that some sequence of H's actions
 * allows for the same view, and looks for that set to become empty.
 */
export function decideNdi(
  table: Table,
  budget: Budget,
  followingOf: (successors: Successors, budget: Budget) => SimulationPreorder = cheapPreorder,
): TableAnswer {
  const successors = new Successors(table, budget);
  const following = followingOf(successors, budget);
  const knowledgeOf = knowledgeMaker(successors, following, budget);
  const frontier = new Frontier(following, budget);

  /** Adds the node's successors to the frontier, unless one of them is a leak. */
  const expand = (node: Node): Trail | undefined => {
    const known = membersOf(node.known.states);
    for (const low of openActions(successors, following, node.states, known)) {
      const possible = successors.ofAnyAction(node.states, low);
      for (const high of successors.hopefulActions(known, low)) {
        const allowed: Bitset[] = [];
        for (const branch of successors.ofAction(known, high, low)) allowed[branch.lowSeen] = branch.states;
        for (const { lowSeen, states } of possible) {
          const trail = { before: node.trail, low, lowSeen, high };
          if (!allowed[lowSeen]) return trail;
          frontier.add(states, [knowledgeOf(allowed[lowSeen])], trail);
        }
      }
    }
    return undefined;
  };

  frontier.add(bitsetOf([0]), [knowledgeOf(bitsetOf([0]))]);
  for (const node of frontier) {
    const trail = expand(node);
    if (trail) return { verdict: 'violated', leak: sequenceLeak(table, trail) };
  }
  return { verdict: 'holds', evidence: frontier.evidence() };
}
