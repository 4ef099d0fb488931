// The two things that a method is made of: a search, and the transformations that prepare a machine for it.
import type { Budget } from '../base/budget.js';
import type { Correspondence } from '../model/circuit/miter.js';
import type { TransitionSystem } from '../model/machine.js';
import type { Answer } from '../proof/answer.js';
import type { MakeProver } from '../solvers/prover.js';

/** What latch correspondence has found out about two copies of a system. Several searches start from it. */
export interface Correspondences {
  /** The latches that are constant, or equal in both copies, by induction. */
  proved: Correspondence[];
  /** Set if L sees a difference from some pair of states that meets them, so that they alone prove nothing. */
  tooWeak: boolean;
  /** Set if L saw a difference in a run from the initial state. */
  differs: boolean;
}

/** What a search is given besides its machine and its budget. Each search takes only the part that it needs. */
export interface Context {
  /** The engine's prover: SAT, or BDDs in the symbolic engine. */
  makeProver: MakeProver;
  /** Set if the question is PNI, so that the coins which give an outcome must be counted. */
  counted: boolean;
  /** Only for a method that asks for them. */
  correspondences: Correspondences;
}

/** Undefined if it has run its course without an answer. At a limit, the budget throws. */
export type Search<M extends TransitionSystem> = (machine: M, budget: Budget, context: Context) => Answer | undefined;

/** Another machine to search, and the way back. */
export interface Derived<M extends TransitionSystem> {
  machine: M;
  /** What an answer about `machine` says of the original, with evidence to match. Undefined if it says nothing. */
  back(answer: Answer): Answer | undefined;
}

/** Gives the machines that are worth searching in place of this one, the most promising first. There may be none. */
export type Transformation<From extends TransitionSystem, To extends TransitionSystem = From> = (
  machine: From,
  budget: Budget,
) => Iterable<Derived<To>>;

export const unchanged = <M extends TransitionSystem>(machine: M): Derived<M> => ({ machine, back: (same) => same });

/** Runs a search on each machine that a transformation gives, until an answer carries back. */
export const via =
  <From extends TransitionSystem, To extends TransitionSystem>(
    transformation: Transformation<From, To>,
    search: Search<To>,
  ): Search<From> =>
  (original, budget, context) => {
    for (const { machine, back } of transformation(original, budget)) {
      const found = search(machine, budget, context);
      const answer = found && back(found);
      if (answer) return answer;
    }
    return undefined;
  };
