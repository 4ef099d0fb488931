import type { Budget } from '../../base/budget.js';
import { IntList } from '../../base/lists.js';
import { Rows } from '../../base/rows.js';
import type { Table } from './table.js';

export type Labels = Pick<Table, 'highActions' | 'lowActions' | 'highObservations' | 'lowObservations'>;

/** Builds a table cell by cell, in the order of `cellOf`. */
export class TableBuilder {
  private readonly first: IntList;
  /** Each edge, as the number of its (target, L's observation, H's observation). */
  private readonly edges: IntList;
  private readonly triples: Rows;
  /** Per triple, the last edge that had it. */
  private readonly lastEdge: IntList;
  private readonly triple = new Int32Array(3);

  /** @param counts gets, for each edge, how often it was added. */
  constructor(
    private readonly budget: Budget,
    private readonly counts?: IntList,
  ) {
    this.first = new IntList(budget);
    this.edges = new IntList(budget);
    this.lastEdge = new IntList(budget);
    this.triples = new Rows(3, budget);
    this.first.push(0);
  }

  /** Adds an edge to the current cell, unless it is there already. */
  add(target: number, lowSeen: number, highSeen: number): void {
    this.triple[0] = target;
    this.triple[1] = lowSeen;
    this.triple[2] = highSeen;
    const { first, edges, counts, lastEdge } = this;
    const triple = this.triples.numberOf(this.triple);
    if (triple === lastEdge.length) lastEdge.push(-1);
    if (lastEdge.data[triple] < first.data[first.length - 1]) {
      lastEdge.data[triple] = edges.length;
      edges.push(triple);
      counts?.push(0);
    }
    if (counts) counts.data[lastEdge.data[triple]]++;
  }

  /** Moves on to the next cell, and returns whether this one had an edge. */
  endCell(): boolean {
    this.budget.spend(20);
    this.first.push(this.edges.length);
    return this.edges.length > this.first.data[this.first.length - 2];
  }

  finish(stateCount: number, { highActions, lowActions, highObservations, lowObservations }: Labels): Table {
    this.budget.reserve(12 * this.edges.length + 4 * this.first.length);
    const edges = this.edges.data.subarray(0, this.edges.length);
    const [target, lowSeen, highSeen] = [0, 1, 2].map((column) => edges.map((edge) => this.triples.at(edge, column)));
    const first = this.first.toArray();
    return { stateCount, highActions, lowActions, highObservations, lowObservations, first, target, lowSeen, highSeen };
  }
}
