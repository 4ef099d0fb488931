import type { Budget } from '../../base/budget.js';
import { IntList, range } from '../../base/lists.js';
import { Partition } from '../../base/partition.js';
import { Rows } from '../../base/rows.js';
import { cellOf, type Table } from '../../model/table/table.js';

/**
 * Keeps a table's states grouped by signature while its classes are split, at a cost of the edges into the states that
 * change class. This is Paige and Tarjan's method: a **tally** counts the edges that one state has with one label into
 * one class, and so tells whether any are left without a look at them. A label is both actions and both observations.
 */
export class Refinement {
  /** Two states share a block if they have had the same signature for all classes so far. At first there is one class. */
  readonly blocks: Partition;
  /** The tallies of the edges into state s are from `firstInto[s]` up to `firstInto[s + 1]` in `tallyOf`. */
  private readonly firstInto: Int32Array;
  private readonly tallyOf: Int32Array;
  private readonly source: IntList;
  private readonly label: IntList;
  private readonly count: IntList;
  /** Per tally, during a split: how many of its edges lead into the new class, and then the tally that takes them. */
  private readonly moving: IntList;
  /** During a split, the tallies with moving edges are in a linked list for each label. Tally 0 ends a list. */
  private readonly next: IntList;
  private readonly heads: Int32Array;

  /** @param highCount is how many of H's actions, from the first, the signatures are about. */
  constructor(
    table: Table,
    highCount: number,
    private readonly budget: Budget,
  ) {
    const { first, target, lowSeen, highSeen, stateCount } = table;
    const [stride, cellCount] = [cellOf(table, 1, 0, 0), cellOf(table, 0, highCount, 0)];
    const firstInto = (this.firstInto = new Int32Array(stateCount + 1));
    for (let cell = 0; cell < stateCount * stride; cell += stride) {
      for (let edge = first[cell]; edge < first[cell + cellCount]; edge++) firstInto[target[edge]]++;
    }
    for (let state = 1; state <= stateCount; state++) firstInto[state] += firstInto[state - 1];
    budget.reserve(4 * firstInto[stateCount] + 28 * stateCount);
    this.tallyOf = new Int32Array(firstInto[stateCount]);
    this.blocks = new Partition(stateCount);
    [this.source, this.label, this.count, this.moving, this.next] = range(5).map(() => new IntList(budget));
    this.addTally(-1, -1, 0);

    const [labels, row, latest] = [new Rows(3, budget), new Int32Array(3), new IntList(budget)];
    for (let state = 0; state < stateCount; state++) {
      for (let offset = 0, cell = state * stride; offset < cellCount; offset++, cell++) {
        budget.spend(20 * (first[cell + 1] - first[cell]));
        for (let edge = first[cell]; edge < first[cell + 1]; edge++) {
          row[0] = offset;
          row[1] = lowSeen[edge];
          row[2] = highSeen[edge];
          const label = labels.numberOf(row);
          if (label === latest.length) latest.push(0);
          if (this.source.data[latest.data[label]] !== state) latest.data[label] = this.addTally(state, label, 0);
          this.count.data[latest.data[label]]++;
          this.tallyOf[--firstInto[target[edge]]] = latest.data[label];
        }
      }
    }
    this.heads = new Int32Array(labels.count);
    this.separate(range(stateCount));
  }

  /** Makes a class of these states, which must be different and share one now, and splits the blocks to match. */
  separate(states: readonly number[]): void {
    // Each loop is a function of its own. V8 compiles a long first loop alone, and then bails out after it on every call.
    const labels: number[] = [];
    states.forEach((state) => this.countMoving(state, labels));
    labels.forEach((label) => this.splitBy(this.heads[label]));
    states.forEach((state) => this.moveEdges(state));
    labels.forEach((label) => this.clear(label));
  }

  /** Counts the edges into a state as moving, and lists each label that is new among them. */
  private countMoving(state: number, labels: number[]): void {
    const { firstInto, tallyOf, heads, label, moving, next } = this;
    this.budget.spend(50 + 20 * (firstInto[state + 1] - firstInto[state]));
    for (let edge = firstInto[state]; edge < firstInto[state + 1]; edge++) {
      const tally = tallyOf[edge];
      if (moving.data[tally]++ > 0) continue;
      if ((next.data[tally] = heads[label.data[tally]]) === 0) labels.push(label.data[tally]);
      heads[label.data[tally]] = tally;
    }
  }

  private moveEdges(state: number): void {
    const { firstInto, tallyOf, moving } = this;
    for (let edge = firstInto[state]; edge < firstInto[state + 1]; edge++) tallyOf[edge] = moving.data[tallyOf[edge]];
  }

  private clear(label: number): void {
    for (let tally = this.heads[label]; tally > 0; tally = this.next.data[tally]) this.moving.data[tally] = 0;
    this.heads[label] = 0;
  }

  /** Splits three ways by one label: a state has no edge into the new class, or only such edges, or others as well. */
  private splitBy(head: number): void {
    const { blocks, source, count, moving, next } = this;
    for (let tally = head; tally > 0; tally = next.data[tally]) blocks.mark(source.data[tally]);
    blocks.split();
    for (let tally = head; tally > 0; tally = next.data[tally]) {
      let taker = tally;
      if (moving.data[tally] < count.data[tally]) {
        blocks.mark(source.data[tally]);
        count.data[tally] -= moving.data[tally];
        taker = this.addTally(source.data[tally], this.label.data[tally], moving.data[tally]);
      }
      moving.data[tally] = taker;
    }
    blocks.split();
  }

  private addTally(source: number, label: number, count: number): number {
    this.source.push(source);
    this.label.push(label);
    this.count.push(count);
    this.moving.push(0);
    this.next.push(0);
    return this.source.length - 1;
  }
}
