// A goal says that some rows have the same odds under all secrets. Its rows read the latches of one step, and spare
// variables that stand for the inputs of later steps. A step back turns it into a goal of the step before that implies it.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { nodeOf } from '../../model/circuit/aig.js';
import { eliminate, linearise } from './elimination.js';
import { Enumerator } from './enumeration.js';
import { KNOWN, type Mode, type Phase } from './phases.js';
import type { Question } from './question.js';
import { addRows, echelon, type Row, SECRET, type Terms } from './terms.js';

export interface Goal {
  id: number;
  rows: readonly Row[];
  /** The nodes of the latches that it reads. */
  latches: number[];
  hasSecret: boolean;
}

/** How hard a proof tries. */
export interface Effort {
  /** A goal with more nodes is made linear. With 0, all are. */
  nodes: number;
  /** The most variables to enumerate. */
  variables: number;
}

export class Goals {
  readonly enumerator: Enumerator;
  /** The goal with no row, and the one that the rules cannot prove. */
  readonly met: Goal;
  readonly failed: Goal = { id: -1, rows: [], latches: [], hasSecret: true };
  private readonly terms: Terms;
  private readonly known = new Map<string, Goal>();
  private readonly results = new Map<string, Goal>();

  constructor(
    private readonly question: Question,
    private readonly budget: Budget,
  ) {
    this.terms = question.terms;
    this.enumerator = new Enumerator(this.terms, budget);
    this.met = this.goalOf([]);
  }

  /** The goal before a step, if L also sees some of that step's bits. Most steps repeat in many phases. */
  before(goal: Goal, mode: Mode, bits: readonly number[], effort: Effort): Goal {
    const { terms, question } = this;
    let key = `${goal.id} ${effort.nodes}`;
    for (const latch of goal.latches) key += ` ${mode.next[latch - 1]}`;
    for (const bit of bits) key += `,${mode.shown[bit]}`;
    return lookUp(this.results, key, () => {
      const rows = terms.replaced(goal.rows, (node) => (question.isLatch(node) ? mode.next[node - 1] : undefined));
      return this.simplified([...rows, ...bits.map((bit) => terms.rowOf(mode.shown[bit]))], effort);
    });
  }

  /** The goal without the latches that are public in a phase. */
  within(goal: Goal, { values }: Phase, effort: Effort): Goal {
    const isKept = (latch: number): boolean => values[latch - 1] > KNOWN;
    if (goal.latches.every(isKept)) return goal;
    const key = `${goal.id} ${effort.nodes} within ${goal.latches.filter(isKept).join()}`;
    return lookUp(this.results, key, () => this.simplified(this.terms.anonymous(goal.rows, isKept), effort));
  }

  /** Whether rows that read no latch surely have the same odds under all secrets. */
  areSafe(rows: readonly Row[], { variables }: Effort): boolean {
    const { terms } = this;
    return !(terms.rolesIn(linearise(terms, rows)) & SECRET) || this.enumerator.isIndependent(rows, variables);
  }

  private simplified(given: readonly Row[], effort: Effort): Goal {
    const { terms } = this;
    const rows = eliminate(terms, echelon(given));
    const cone = [...terms.coneOf(rows)];
    this.budget.spend(200 + 100 * cone.length);
    if (effort.nodes > 0 && !cone.some((node) => this.isPrivateLatch(node)))
      return this.areSafe(rows, effort) ? this.met : this.failed;
    const isLinear = rows.every((row) => row.every((node) => terms.isVariable(node)));
    if (isLinear || cone.length > effort.nodes) return this.linear(linearise(terms, rows));
    return this.goalOf(echelon(terms.anonymous(rows, () => true)));
  }

  /**
   * The one form of a goal on sums of latches and secrets. Secrets sort last, so each row with a secret has one for its
   * pivot, and they are as free as spare ones. The goal fails if some sum of those rows has no latch left to mask it.
   */
  private linear(given: readonly Row[]): Goal {
    const { terms, question } = this;
    const rows = echelon(given);
    const plain = rows.filter((row) => question.isLatch(row[row.length - 1]));
    const masks = echelon(rows.slice(plain.length).map((row) => row.filter((node) => question.isLatch(node))));
    if (plain.length + masks.length < rows.length) return this.failed;
    return this.goalOf([...plain, ...masks.map((mask, i) => addRows(mask, [nodeOf(terms.spare(SECRET, i))]))]);
  }

  private isPrivateLatch(node: number): boolean {
    return this.question.isLatch(node) && !this.terms.isPublic(node);
  }

  private goalOf(rows: readonly Row[]): Goal {
    return lookUp(this.known, rows.join(';'), () => ({
      id: this.known.size,
      rows,
      latches: [...this.terms.coneOf(rows)].filter((node) => this.isPrivateLatch(node)),
      hasSecret: (this.terms.rolesIn(rows) & SECRET) !== 0,
    }));
  }
}
