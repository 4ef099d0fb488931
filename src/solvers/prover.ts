import type { Budget } from '../base/budget.js';
import type { Gates, Lit } from '../model/circuit/aig.js';

/** Values for variables of a graph: those listed are true, and the rest false. */
export type Assignment = ReadonlySet<Lit>;

/** Decides whether literals of one graph, which may grow between calls, can be true. */
export interface Prover {
  /** `effort` bounds the work, with 1 as a few milliseconds. Without it the answer is never 'unknown'. */
  satisfy(goal: Lit, effort?: number): Assignment | 'impossible' | 'unknown';
}

export type MakeProver = (gates: Gates, budget: Budget) => Prover;

/** A search with its prover chosen. */
export const using =
  <M, A>(makeProver: MakeProver, search: (machine: M, budget: Budget, makeProver: MakeProver) => A) =>
  (machine: M, budget: Budget): A =>
    search(machine, budget, makeProver);
