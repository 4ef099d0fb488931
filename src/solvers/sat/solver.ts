import type { Budget } from '../../base/budget.js';
import { IntList } from '../../base/lists.js';
import { ActivityHeap } from './heap.js';

/** A clause is stored as its size, its glue (0 unless learnt), the next clause in each watch list, and its literals. */
const [SIZE, GLUE, NEXT, LITERALS] = [0, 1, 2, 4];
const NONE = -1;
const UNSET = 2;

/** A conflict-driven clause-learning SAT solver. A literal is twice a variable, plus one if negated. */
export class Solver {
  /** After `solve` has said false: assumptions that are enough for that. */
  core: ReadonlySet<number> = new Set();
  private readonly clauses: IntList;
  /** Per literal: 1, 0 or UNSET, and the first clause that watches it. */
  private readonly values: number[] = [];
  private readonly watches: number[] = [];
  /** Per variable. */
  private readonly levels: number[] = [];
  private readonly reasons: number[] = [];
  private readonly phases: number[] = [];
  private readonly seen: number[] = [];
  private readonly heap = new ActivityHeap();
  private readonly trail: number[] = [];
  private readonly decisions: number[] = [];
  private propagated = 0;
  private learnt = 0;
  private learntLimit = 4000;

  constructor(private readonly budget: Budget) {
    this.clauses = new IntList(budget);
  }

  addVariable(): number {
    this.values.push(UNSET, UNSET);
    this.watches.push(NONE, NONE);
    this.reasons.push(NONE);
    this.phases.push(1);
    this.seen.push(0);
    this.heap.addVariable();
    return this.levels.push(0) - 1;
  }

  /** Adds a clause, which must leave the clauses satisfiable. */
  addClause(literals: readonly number[], glue = 0): void {
    this.backtrack(0);
    if (literals.some((literal) => this.values[literal] === 1)) return;
    const open = literals.filter((literal) => this.values[literal] === UNSET);
    if (open.length === 1) this.assign(open[0], NONE);
    else this.store(open, glue);
  }

  /** The variable's value in the assignment that `solve` has just found; false if it has none. */
  value(variable: number): boolean {
    return this.values[2 * variable] === 1;
  }

  /**
   * Whether the assumptions can all be true, or undefined after `conflicts` conflicts. Only the variables of `domain`
   * are decided: the caller knows that any conflict-free assignment to them extends to the rest.
   */
  solve(assumptions: readonly number[], domain: readonly number[], conflicts: number): boolean | undefined {
    this.backtrack(0);
    this.heap.restrictTo(domain);
    for (let spent = 0, restartAt = this.learnt > this.learntLimit ? 0 : 100; ;) {
      const conflict = this.propagate();
      const level = this.decisions.length;
      if (conflict !== NONE) {
        if (level === 0) throw new Error('the clauses must be satisfiable');
        this.learn(conflict);
        if (++spent > conflicts) return undefined;
      } else if (spent >= restartAt) {
        restartAt = spent + 100 + Math.sqrt(spent);
        this.backtrack(0);
        if (this.learnt > this.learntLimit) this.forget();
      } else {
        const decision = level < assumptions.length ? assumptions[level] : this.choose();
        if (decision === NONE) return true;
        if (this.values[decision] === 0) {
          this.core = this.causesOf(decision);
          return false;
        }
        this.decisions.push(this.trail.length);
        if (this.values[decision] === UNSET) this.assign(decision, NONE);
      }
    }
  }

  /** A false assumption, with the earlier ones that make it false. */
  private causesOf(assumption: number): Set<number> {
    const core = new Set([assumption]);
    const variables = new Set([assumption >> 1]);
    for (const variable of variables) {
      if (this.levels[variable] === 0) continue;
      if (this.reasons[variable] === NONE) core.add(2 * variable + Number(!this.value(variable)));
      else for (const literal of this.literalsOf(this.reasons[variable])) variables.add(literal >> 1);
    }
    return core;
  }

  private choose(): number {
    for (let variable = this.heap.pop(); variable !== undefined; variable = this.heap.pop()) {
      if (this.values[2 * variable] === UNSET) return 2 * variable + this.phases[variable];
    }
    return NONE;
  }

  private assign(literal: number, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = 0;
    this.levels[literal >> 1] = this.decisions.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  private backtrack(level: number): void {
    if (this.decisions.length <= level) return;
    const keep = this.decisions[level];
    for (let i = this.trail.length - 1; i >= keep; i--) {
      const literal = this.trail[i];
      this.values[literal] = this.values[literal ^ 1] = UNSET;
      this.phases[literal >> 1] = literal & 1;
      this.heap.insert(literal >> 1);
    }
    this.trail.length = this.propagated = keep;
    this.decisions.length = level;
  }

  /** Stores a clause that watches its first two literals. */
  private store(literals: readonly number[], glue: number): number {
    const { clauses, watches } = this;
    const clause = clauses.length;
    clauses.push(literals.length);
    clauses.push(glue);
    for (let side = 0; side < 2; side++) {
      clauses.push(watches[literals[side]]);
      watches[literals[side]] = clause;
    }
    for (const literal of literals) clauses.push(literal);
    if (glue > 0) this.learnt++;
    return clause;
  }

  /** Assigns what the clauses force, and returns a false clause if there is one. */
  private propagate(): number {
    const { values, watches, trail } = this;
    const { data } = this.clauses;
    while (this.propagated < trail.length) {
      this.budget.spend(30);
      const falsified = trail[this.propagated++] ^ 1;
      let link = NONE;
      for (let clause = watches[falsified], next; clause !== NONE; clause = next) {
        const first = clause + LITERALS;
        const side = data[first] === falsified ? 0 : 1;
        const other = data[first + 1 - side];
        next = data[clause + NEXT + side];
        if (values[other] !== 1) {
          const end = first + data[clause + SIZE];
          let spare = first + 2;
          while (spare < end && values[data[spare]] === 0) spare++;
          if (spare < end) {
            const watched = (data[first + side] = data[spare]);
            data[spare] = falsified;
            if (link === NONE) watches[falsified] = next;
            else data[link] = next;
            data[clause + NEXT + side] = watches[watched];
            watches[watched] = clause;
            continue;
          }
          if (values[other] === 0) return clause;
          this.assign(other, clause);
        }
        link = clause + NEXT + side;
      }
    }
    return NONE;
  }

  private literalsOf(clause: number): Int32Array {
    const { data } = this.clauses;
    return data.subarray(clause + LITERALS, clause + LITERALS + data[clause + SIZE]);
  }

  /** Resolves the conflict back to its first unique implication point, and jumps to where that clause is unit. */
  private learn(conflict: number): void {
    const { seen, levels, reasons, trail } = this;
    const { data } = this.clauses;
    const earlier: number[] = [];
    let [clause, open, index, pivot] = [conflict, 0, trail.length, NONE];
    do {
      for (let at = clause + LITERALS, end = at + data[clause + SIZE]; at < end; at++) {
        const variable = data[at] >> 1;
        if (data[at] === pivot || seen[variable] || levels[variable] === 0) continue;
        seen[variable] = 1;
        this.heap.bump(variable);
        if (levels[variable] === this.decisions.length) open++;
        else earlier.push(data[at]);
      }
      do pivot = trail[--index];
      while (!seen[pivot >> 1]);
      seen[pivot >> 1] = 0;
      clause = reasons[pivot >> 1];
    } while (--open > 0);

    const isImplied = (literal: number): boolean =>
      reasons[literal >> 1] !== NONE &&
      this.literalsOf(reasons[literal >> 1]).every((cause) => seen[cause >> 1] || levels[cause >> 1] === 0);
    const rest = earlier.filter((literal) => !isImplied(literal)).sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    for (const literal of earlier) seen[literal >> 1] = 0;
    const glue = 1 + rest.filter((literal, i) => i === 0 || levels[literal >> 1] !== levels[rest[i - 1] >> 1]).length;
    this.backtrack(rest.length > 0 ? levels[rest[0] >> 1] : 0);
    this.assign(pivot ^ 1, rest.length > 0 ? this.store([pivot ^ 1, ...rest], glue) : NONE);
    this.heap.decay();
  }

  /** At level 0: drops the half of the learnt clauses that span the most decision levels. */
  private forget(): void {
    const old = this.clauses.toArray();
    const starts: number[] = [];
    for (let clause = 0; clause < old.length; clause += LITERALS + old[clause + SIZE]) starts.push(clause);
    const worstFirst = starts.filter((clause) => old[clause + GLUE] > 3).sort((a, b) => old[b + GLUE] - old[a + GLUE]);
    const dropped = new Set(worstFirst.slice(0, this.learnt >> 1));
    this.clauses.length = this.learnt = 0;
    this.learntLimit *= 1.1;
    this.watches.fill(NONE);
    for (const clause of starts) {
      const literals = Array.from(old.subarray(clause + LITERALS, clause + LITERALS + old[clause + SIZE]));
      if (!dropped.has(clause)) this.addClause(literals, old[clause + GLUE]);
    }
  }
}
