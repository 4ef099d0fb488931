import type { Budget } from '../../base/budget.js';
import { resized, roomFor } from './arrays.js';

/** A clause is stored as its size, its kind, whether a conflict has lately used it, and its literals. */
export const SIZE = 0;
export const KIND = 1;
export const USED = 2;
export const LITERALS = 3;

/** A literal's value. An `IGNORED` variable is no part of the question, and its clauses count as met. */
export const IGNORED = 0;
export const YES = 1;
export const NO = 2;
export const OPEN = 3;

export const NONE = -1;

/** Clauses, a partial assignment, and unit propagation. A literal is twice a variable, plus one if negated. */
export class Propagator {
  protected clauses = new Int32Array(256);
  protected clausesEnd = 0;
  /** Per literal. */
  protected values = new Uint8Array(0);
  /** Per assigned variable: its decision level, and the clause that forced it. */
  protected levels = new Int32Array(0);
  protected reasons = new Int32Array(0);
  /** The true literals, in the order in which they were assigned. */
  protected trail = new Int32Array(0);
  protected assigned = 0;
  protected propagated = 0;
  protected level = 0;
  /** A watch is another literal of a clause, and the clause, complemented if it has no third literal. */
  private watches = new Int32Array(256);
  private watchesEnd = 0;
  /** Per literal, at four times its number: where its watches start, where they end, and where their room ends. */
  private lists = new Int32Array(0);

  constructor(protected readonly budget: Budget) {}

  protected resize(variables: number): void {
    const { budget } = this;
    this.values = resized(this.values, 2 * variables, budget);
    this.lists = resized(this.lists, 8 * variables, budget);
    this.levels = resized(this.levels, variables, budget);
    this.reasons = resized(this.reasons, variables, budget);
    this.trail = resized(this.trail, variables, budget);
  }

  protected assign(literal: number, reason: number): void {
    this.values[literal] = YES;
    this.values[literal ^ 1] = NO;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal >> 1] = reason;
    this.trail[this.assigned++] = literal;
  }

  /** Stores the first `size` literals as a clause, which watches the first two. */
  protected store(literals: Int32Array, size: number, kind: number): number {
    const clause = this.clausesEnd;
    this.clausesEnd += LITERALS + size;
    if (this.clausesEnd > this.clauses.length)
      this.clauses = resized(this.clauses, roomFor(this.clausesEnd), this.budget);
    const { clauses } = this;
    clauses[clause + SIZE] = size;
    clauses[clause + KIND] = kind;
    clauses[clause + USED] = 0;
    for (let i = 0; i < size; i++) clauses[clause + LITERALS + i] = literals[i];
    this.watch(literals[0], literals[1], size === 2 ? ~clause : clause);
    this.watch(literals[1], literals[0], size === 2 ? ~clause : clause);
    return clause;
  }

  /** Drops every clause. Each can still be read until as many as came before it have been stored again. */
  protected dropAll(): void {
    const { lists } = this;
    for (let list = 0; list < lists.length; list += 4) lists[list + 1] = lists[list];
    this.clausesEnd = 0;
  }

  /** Assigns what the clauses force, and returns a false clause if there is one. */
  protected propagate(): number {
    const { values, clauses, lists, trail } = this;
    // What is assigned at level 0 stays for later questions, so there no variable may be ignored.
    const ignored = this.level > 0 ? IGNORED : YES;
    let conflict = NONE;
    let work = 0;
    while (conflict === NONE && this.propagated < this.assigned) {
      const falsified = trail[this.propagated++] ^ 1;
      const end = lists[4 * falsified + 1];
      let { watches } = this;
      let from = lists[4 * falsified];
      let to = from;
      work += 4 + end - from;
      while (from < end) {
        let other = watches[from];
        const clause = watches[from + 1];
        from += 2;
        let value = values[other];
        if (value !== YES && value !== ignored && conflict === NONE) {
          if (clause >= 0) {
            const first = clause + LITERALS;
            other = clauses[first] ^ clauses[first + 1] ^ falsified;
            value = values[other];
            if (value !== YES) {
              const last = first + clauses[clause + SIZE];
              let spare = first + 2;
              while (spare < last && values[clauses[spare]] === NO) spare++;
              if (spare < last) {
                const watched = clauses[spare];
                clauses[first] = other;
                clauses[first + 1] = watched;
                clauses[spare] = falsified;
                this.watch(watched, other, clause);
                watches = this.watches;
                continue;
              }
            }
          }
          if (value === NO) conflict = clause < 0 ? ~clause : clause;
          else if (value !== YES && value !== ignored) this.assign(other, clause < 0 ? ~clause : clause);
        }
        watches[to] = other;
        watches[to + 1] = clause;
        to += 2;
      }
      lists[4 * falsified + 1] = to;
    }
    this.budget.spend(3 * work);
    return conflict;
  }

  private watch(literal: number, other: number, clause: number): void {
    const { lists } = this;
    const list = 4 * literal;
    if (lists[list + 1] === lists[list + 2]) this.makeRoom(list);
    const end = lists[list + 1];
    this.watches[end] = other;
    this.watches[end + 1] = clause;
    lists[list + 1] = end + 2;
  }

  /** Moves a full list of watches to a place twice as large. */
  private makeRoom(list: number): void {
    const { lists } = this;
    const from = lists[list];
    const length = lists[list + 1] - from;
    const start = this.watchesEnd;
    this.watchesEnd += Math.max(8, 2 * length);
    if (this.watchesEnd > this.watches.length)
      this.watches = resized(this.watches, roomFor(this.watchesEnd), this.budget);
    const { watches } = this;
    for (let i = 0; i < length; i++) watches[start + i] = watches[from + i];
    lists[list] = start;
    lists[list + 1] = start + length;
    lists[list + 2] = this.watchesEnd;
  }
}
