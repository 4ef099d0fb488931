import type { Budget } from '../base/budget.js';
import type { Gates, Lit } from '../model/circuit/aig.js';

/** Values for variables of a graph: those listed are true, and the rest false. */
export type Assignment = ReadonlySet<Lit>;

/** Decides whether literals of one graph, which may grow between calls, can be true. */
export interface Prover {
  /** `effort` bounds the work, with 1 as a few milliseconds. Without it the answer is never 'unknown'. */
  satisfy(goal: Lit, effort?: number): Assignment | 'impossible' | 'unknown';
  /** That one of the goals is true. A prover that can learn remembers it if none can be. */
  satisfyAny(goals: readonly Lit[], effort?: number): Assignment | 'impossible' | 'unknown';
}

/** A prover that has no better way with several goals than to try each in turn. */
export const goalByGoal = (satisfy: Prover['satisfy']): Prover => ({
  satisfy,
  satisfyAny(goals, effort) {
    for (const goal of goals) {
      const found = satisfy(goal, effort);
      if (found !== 'impossible') return found;
    }
    return 'impossible';
  },
});

export type MakeProver = (gates: Gates, budget: Budget) => Prover;
