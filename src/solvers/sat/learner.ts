import { resized } from './arrays.js';
import { KIND, LITERALS, NO, NONE, OPEN, Propagator, SIZE, USED, YES } from './propagator.js';
import { DecisionQueue } from './queue.js';

/** A learnt clause's kind is its glue: the number of decision levels that it spans. Up to this much, it stays. */
const CORE_GLUE = 2;

/** How conflict analysis marks a variable: it is in the clause or follows from it, or it is known not to follow. */
const IMPLIED = 1;
const NOT_IMPLIED = 2;
const DEEPEST_MINIMISATION = 100;

/** Conflict analysis, backtracking, and the upkeep of the clauses. */
export class Learner extends Propagator {
  protected readonly queue = new DecisionQueue();
  /** Per variable, whether it was last false. */
  protected phases = new Uint8Array(0);
  /** Per decision level, the length of the trail before it. */
  protected readonly starts: number[] = [];
  /** Set once the clauses are known to have no solution at all. */
  protected contradicted = false;
  /** The number of learnt clauses that may be dropped. */
  protected learnt = 0;
  private marks = new Uint8Array(0);
  private marked = new Int32Array(0);
  private markCount = 0;
  /** The clause being made. */
  private draft = new Int32Array(0);
  /** Per decision level, the last conflict whose clause had it. */
  private readonly levelStamps: number[] = [0];
  protected conflicts = 0;

  protected override resize(variables: number): void {
    super.resize(variables);
    const { budget } = this;
    this.queue.resize(variables, budget);
    this.phases = resized(this.phases, variables, budget);
    this.marks = resized(this.marks, variables, budget);
    this.marked = resized(this.marked, variables, budget);
    this.draft = resized(this.draft, variables, budget);
  }

  /** At level 0: adds the clause from `start` to `end` of a list, in which no variable comes twice. */
  protected add(literals: ArrayLike<number>, start: number, end: number, kind: number): void {
    const { draft, values } = this;
    let size = 0;
    for (let i = start; i < end; i++) {
      if (values[literals[i]] === YES) return;
      if (values[literals[i]] !== NO) draft[size++] = literals[i];
    }
    if (size === 0) this.contradicted = true;
    else if (size === 1) this.assign(draft[0], NONE);
    else this.store(draft, size, kind);
    if (kind > CORE_GLUE) this.learnt++;
  }

  protected openLevel(): void {
    this.starts[this.level++] = this.assigned;
    this.levelStamps[this.level] = 0;
  }

  /** @param requeue is false at the end of a question, as the next one fills the queue anew. */
  protected backtrack(level: number, requeue = true): void {
    if (this.level <= level) return;
    const { trail, values, phases, queue } = this;
    const keep = this.starts[level];
    for (let i = this.assigned - 1; i >= keep; i--) {
      const literal = trail[i];
      values[literal] = values[literal ^ 1] = OPEN;
      phases[literal >> 1] = literal & 1;
      if (requeue) queue.insert(literal >> 1);
    }
    this.assigned = this.propagated = keep;
    this.level = level;
  }

  /** Learns a clause from a conflict, and jumps back to where it is unit. Returns its glue. */
  protected learn(conflict: number): number {
    const { draft, levels, levelStamps } = this;
    const resolved = this.resolve(conflict);
    const stamp = ++this.conflicts;
    let glue = 1;
    for (let i = 1; i < resolved; i++) {
      const level = levels[draft[i] >> 1];
      if (levelStamps[level] !== stamp) glue++;
      levelStamps[level] = stamp;
    }
    let size = 1;
    for (let i = 1; i < resolved; i++) {
      const literal = draft[i];
      if (this.isImplied(literal >> 1, 0)) continue;
      // The literal that was assigned last goes second, to be watched.
      const isLatest = size > 1 && levels[literal >> 1] > levels[draft[1] >> 1];
      draft[size++] = isLatest ? draft[1] : literal;
      if (isLatest) draft[1] = literal;
    }
    this.unmarkAll();
    this.backtrack(size > 1 ? levels[draft[1] >> 1] : 0);
    this.assign(draft[0], size > 1 ? this.store(draft, size, glue) : NONE);
    if (glue > CORE_GLUE) this.learnt++;
    this.queue.decay();
    return glue;
  }

  /** The decisions that make these literals false. */
  protected decisionsBehind(literals: readonly number[]): number[] {
    const { marks, marked, levels, reasons, clauses } = this;
    const visit = (variable: number): void => {
      if (marks[variable] === 0 && levels[variable] > 0) this.mark(variable, IMPLIED);
    };
    const decisions: number[] = [];
    for (const literal of literals) visit(literal >> 1);
    for (let i = 0; i < this.markCount; i++) {
      const clause = reasons[marked[i]];
      if (clause === NONE) decisions.push(2 * marked[i] + Number(this.values[2 * marked[i]] === NO));
      else for (let at = clauses[clause + SIZE] - 1; at >= 0; at--) visit(clauses[clause + LITERALS + at] >> 1);
    }
    this.unmarkAll();
    return decisions;
  }

  /** At level 0: drops half of the learnt clauses, first those that no conflict has used and that have most glue. */
  protected forget(): void {
    const { clauses } = this;
    const candidates: number[] = [];
    for (let clause = 0; clause < this.clausesEnd; clause += LITERALS + clauses[clause + SIZE]) {
      if (clauses[clause + KIND] > CORE_GLUE) candidates.push(clause);
    }
    candidates.sort((a, b) => clauses[a + USED] - clauses[b + USED] || clauses[b + KIND] - clauses[a + KIND]);
    const dropped = new Set(candidates.slice(0, candidates.length >> 1));
    this.keepOnly((clause) => clauses[clause + KIND] <= CORE_GLUE || !dropped.has(clause));
  }

  /** At level 0: stores anew the clauses that pass a test, less what is settled in them. */
  protected keepOnly(test: (clause: number) => boolean): void {
    const { clauses, clausesEnd } = this;
    this.dropAll();
    this.learnt = 0;
    for (let clause = 0, end; clause < clausesEnd; clause = end) {
      end = clause + LITERALS + clauses[clause + SIZE];
      if (test(clause)) this.add(clauses, clause + LITERALS, end, clauses[clause + KIND]);
    }
  }

  /** Drafts the clause of the conflict's first unique implication point, which comes first. Returns its size. */
  private resolve(conflict: number): number {
    const { marks, levels, reasons, trail, clauses, draft, queue, level } = this;
    let size = 1;
    let open = 0;
    let index = this.assigned;
    for (let clause = conflict; ; clause = reasons[trail[index] >> 1]) {
      clauses[clause + USED] = 1;
      for (let at = clause + LITERALS, end = at + clauses[clause + SIZE]; at < end; at++) {
        const variable = clauses[at] >> 1;
        if (marks[variable] !== 0 || levels[variable] === 0) continue;
        this.mark(variable, IMPLIED);
        queue.bump(variable);
        if (levels[variable] === level) open++;
        else draft[size++] = clauses[at];
      }
      do index--;
      while (marks[trail[index] >> 1] === 0);
      if (--open === 0) break;
    }
    draft[0] = trail[index] ^ 1;
    return size;
  }

  /** Whether a variable's value follows from the other literals of the draft. */
  private isImplied(variable: number, depth: number): boolean {
    const { marks, levels, clauses } = this;
    const clause = this.reasons[variable];
    if (clause === NONE || depth > DEEPEST_MINIMISATION) return false;
    for (let at = clause + LITERALS, end = at + clauses[clause + SIZE]; at < end; at++) {
      const cause = clauses[at] >> 1;
      if (cause === variable || marks[cause] === IMPLIED || levels[cause] === 0) continue;
      if (marks[cause] === NOT_IMPLIED || this.levelStamps[levels[cause]] !== this.conflicts) return false;
      const follows = this.isImplied(cause, depth + 1);
      this.mark(cause, follows ? IMPLIED : NOT_IMPLIED);
      if (!follows) return false;
    }
    return true;
  }

  private mark(variable: number, mark: number): void {
    this.marks[variable] = mark;
    this.marked[this.markCount++] = variable;
  }

  private unmarkAll(): void {
    while (this.markCount > 0) this.marks[this.marked[--this.markCount]] = 0;
  }
}
