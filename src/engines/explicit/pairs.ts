import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { cellOf, type Table } from '../../model/table/table.js';
import type { TableAnswer } from '../../proof/answer.js';
import { distinctHighs, pairKey, type UnmatchedStep, unmatchedStep } from '../../proof/table-steps/matching.js';
import type { Influence } from '../../proof/table-steps/partition.js';
import { splitAt } from '../../proof/table-steps/paths.js';

interface StatePair {
  states: [number, number];
  /** The pairs that matched a step by landing here. */
  users: Set<StatePair>;
  /** Set once no unwinding can have the pair. */
  failure?: UnmatchedStep;
}

/**
 * Decides RES on a blind table under assumptions, where the largest unwinding need not be transitive and so has no
 * classes. This is a local greatest fixpoint. Starting from the initial pair, it takes each pair that it needs as
 * related until that pair fails a step, and then looks again at those that relied on it.
 */
export function decideByPairs(table: Table, budget: Budget): TableAnswer {
  const highsOf = distinctHighs(table, budget);
  const [pairs, pending, dropped] = [new Map<number, StatePair>(), new Set<StatePair>(), new Array<StatePair>()];
  const pairOf = (s: number, t: number): StatePair =>
    lookUp(pairs, pairKey(table, s, t), () => {
      const pair: StatePair = { states: [s, t], users: new Set() };
      pending.add(pair);
      return pair;
    });

  const initial = pairOf(0, 0);
  for (const pair of pending) {
    pending.delete(pair);
    budget.hold(pairs.size);
    if (pair.failure) continue;
    const relyOn = (s: number, t: number): boolean => {
      const next = pairOf(s, t);
      if (!next.failure) next.users.add(pair);
      return !next.failure;
    };
    const [s, t] = pair.states;
    pair.failure = unmatchedStep(table, [s, t], relyOn, highsOf, budget);
    if (s !== t) pair.failure ??= unmatchedStep(table, [t, s], relyOn, highsOf, budget);
    if (!pair.failure) continue;
    dropped.push(pair);
    if (pair === initial) {
      const influence = influenceBehind(table, (state) => pairOf(state, state).failure as UnmatchedStep);
      const evidence = { kind: 'dropped', pairs: dropped.flatMap(({ states }) => states) } as const;
      return { verdict: 'violated', evidence, split: splitAt(table, influence) };
    }
    for (const user of pair.users) pending.add(user);
  }
  const related = [...pairs.values()].flatMap(({ states, failure }) => (failure ? [] : states));
  return { verdict: 'holds', evidence: { kind: 'pairs', pairs: related } };
}

/**
 * Where H's action matters, given why states are not related to themselves. If both actions have the unmatched edge,
 * the cause lies beyond it, in a state that was dropped earlier.
 */
function influenceBehind(table: Table, failureOf: (state: number) => UnmatchedStep): Influence {
  const { first, target, lowSeen } = table;
  for (let state = 0; ;) {
    const { low, highs, edge } = failureOf(state);
    const answers = cellOf(table, state, highs[1], low);
    const isSameEdge = (to: number, i: number): boolean =>
      to === target[edge] && lowSeen[first[answers] + i] === lowSeen[edge];
    if (!target.subarray(first[answers], first[answers + 1]).some(isSameEdge)) return { state, low, highs };
    state = target[edge];
  }
}
