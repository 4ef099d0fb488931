import { roomFor } from './arrays.js';
import { Learner } from './learner.js';
import { IGNORED, KIND, NO, NONE, OPEN, YES } from './propagator.js';

/** The kinds of clause that are not learnt. */
const PERMANENT = 0;
const RETRACTABLE = -1;

const RESTART_UNIT = 100;
const FEWEST_LEARNT = 2000;

/**
 * A conflict-driven clause-learning SAT solver for many questions about parts of one formula. It assigns only the
 * variables of its domain: the caller knows that any conflict-free assignment to those extends to the rest.
 */
export class Solver extends Learner {
  /** After `solve` has said false: assumptions that are enough for that. */
  core: readonly number[] = [];
  private variables = 0;
  private readonly domain: number[] = [];
  private isQueueFilled = false;

  /** A new variable, outside the domain. */
  addVariable(): number {
    if (this.variables === this.levels.length) this.resize(roomFor(Math.max(32, this.variables)));
    this.phases[this.variables] = 1;
    return this.variables++;
  }

  /** Adds the first `size` literals as a clause. No variable may come twice. */
  addClause(literals: ArrayLike<number>, size = literals.length, retractable = false): void {
    this.backtrack(0, false);
    this.add(literals, 0, size, retractable ? RETRACTABLE : PERMANENT);
  }

  /** Drops the retractable clauses. What was learnt from them stays. */
  retract(): void {
    this.backtrack(0, false);
    this.keepOnly((clause) => this.clauses[clause + KIND] !== RETRACTABLE);
  }

  /** Forgets the last solution, and cuts the domain back to the first `size` variables that were put in it. */
  shrinkDomain(size: number): void {
    const { domain, values } = this;
    this.backtrack(0, false);
    for (let i = size; i < domain.length; i++) {
      if (values[2 * domain[i]] === OPEN) values[2 * domain[i]] = values[2 * domain[i] + 1] = IGNORED;
    }
    domain.length = size;
  }

  /** Adds a variable to the domain, after `shrinkDomain`. */
  include(variable: number): void {
    const { values } = this;
    this.domain.push(variable);
    if (values[2 * variable] === IGNORED) values[2 * variable] = values[2 * variable + 1] = OPEN;
  }

  /** The variable's value in the assignment that `solve` has just found; false if it has none. */
  value(variable: number): boolean {
    return this.values[2 * variable] === YES;
  }

  /**
   * Whether the assumptions can all be true, along with one of `anyOf` if that is given; or undefined after `conflicts`
   * conflicts. Nothing that is learnt rests on either.
   */
  solve(assumptions: readonly number[], conflicts: number, anyOf?: readonly number[]): boolean | undefined {
    this.backtrack(0, false);
    this.isQueueFilled = false;
    this.core = [];
    const start = this.conflicts;
    for (let round = 1; this.conflicts - start <= conflicts; round++) {
      const spent = this.conflicts - start;
      if (this.learnt > FEWEST_LEARNT + 30 * Math.sqrt(this.conflicts) + this.clausesEnd / 400) {
        this.backtrack(0);
        this.forget();
      }
      this.backtrack(assumptions.length);
      const until = this.conflicts + Math.min(RESTART_UNIT * (round & -round), conflicts + 1 - spent);
      const found = this.search(assumptions, until, anyOf);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private search(assumptions: readonly number[], until: number, anyOf?: readonly number[]): boolean | undefined {
    const { values } = this;
    let met = NONE;
    while (!this.contradicted) {
      const conflict = this.propagate();
      if (conflict !== NONE) {
        if (this.level === 0) this.contradicted = true;
        else this.learn(conflict);
        continue;
      }
      if (this.conflicts >= until) return undefined;
      let decision: number;
      if (this.level < assumptions.length) {
        decision = assumptions[this.level];
        if (values[decision] === NO) {
          this.core = [decision, ...this.decisionsBehind([decision])];
          return false;
        }
      } else if (anyOf && (met === NONE || values[met] !== YES)) {
        decision = met = this.bestOf(anyOf);
        if (decision === NONE) {
          this.core = this.decisionsBehind(anyOf);
          return false;
        }
      } else if ((decision = this.choose()) === NONE) return true;
      this.openLevel();
      if (values[decision] !== YES) this.assign(decision, NONE);
    }
    return false;
  }

  /** A literal that is true, or else one that can be, preferably in its last phase. */
  private bestOf(literals: readonly number[]): number {
    let best = NONE;
    for (const literal of literals) {
      const value = this.values[literal];
      if (value === YES) return literal;
      if (value === OPEN && (best === NONE || this.phases[literal >> 1] === (literal & 1))) best = literal;
    }
    return best;
  }

  private choose(): number {
    const { queue, values, domain } = this;
    // Many questions are settled by their assumptions alone, and need no queue.
    if (!this.isQueueFilled) {
      this.isQueueFilled = true;
      queue.clear();
      for (let i = 0; i < domain.length; i++) if (values[2 * domain[i]] === OPEN) queue.insert(domain[i]);
    }
    for (let variable = queue.pop(); variable !== NONE; variable = queue.pop()) {
      if (values[2 * variable] === OPEN) return 2 * variable + this.phases[variable];
    }
    return NONE;
  }
}
