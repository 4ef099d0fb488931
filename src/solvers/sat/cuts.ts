import type { Budget } from '../../base/budget.js';
import { Aig, type Gates, type Lit } from '../../model/circuit/aig.js';
import { resized, roomFor } from './arrays.js';
import { coversOf, MOST_LEAVES, moved, VARIABLES } from './truth.js';

/** A cut is stored as its number of leaves, its truth table, and its leaves in rising order. */
export const COUNT = 0;
export const TRUTH = 1;
export const LEAVES = 2;
export const CUT_SIZE = LEAVES + MOST_LEAVES;

/**
 * Cut mapping. It writes a gate as a function of a few earlier nodes, chosen so that whole cones take few clauses: the
 * gates in between need no variables. A cut's area flow is its own clauses and variable, plus a share of each leaf's
 * area flow. Each gate keeps only its best cut, as keeping more was measured to gain nothing.
 */
export class Cuts {
  /** Per mapped node, its best cut, which has no leaves for a variable, and then the cut that is the node alone. */
  data = new Int32Array(0);
  /** Per node: where its cuts are, plus one; the gates that read it; and each reader's share of its area flow. */
  private places = new Int32Array(0);
  private readers = new Int32Array(0);
  private shares = new Float32Array(0);
  private counted = 0;
  private end = 0;
  private readonly leaves = new Int32Array(MOST_LEAVES);

  constructor(
    private readonly gates: Gates,
    private readonly budget: Budget,
  ) {}

  /** Where in `data` a gate's best cut is. */
  bestOf(root: number): number {
    if (root >= this.counted) this.countReaders();
    const { left, right } = this.gates;
    const { places } = this;
    if (places[root] > 0) return places[root] - 1;
    for (const pending = [root]; pending.length > 0;) {
      const node = pending[pending.length - 1];
      if (left[node] >= 0 && places[left[node] >> 1] === 0) pending.push(left[node] >> 1);
      else if (left[node] >= 0 && places[right[node] >> 1] === 0) pending.push(right[node] >> 1);
      else this.map(pending.pop() as number);
    }
    return places[root] - 1;
  }

  /** Takes in the gates that the graph has gained. */
  private countReaders(): void {
    const { gates, budget } = this;
    const { left, right } = gates;
    if (left.length > this.places.length) {
      this.places = resized(this.places, left.length, budget);
      this.readers = resized(this.readers, left.length, budget);
      this.shares = resized(this.shares, left.length, budget);
    }
    const size = gates instanceof Aig ? gates.size : left.length;
    for (let node = this.counted; node < size; node++) {
      if (left[node] < 0) continue;
      this.readers[left[node] >> 1]++;
      this.readers[right[node] >> 1]++;
    }
    this.counted = size;
  }

  private map(node: number): void {
    const best = this.end;
    this.end += 2 * CUT_SIZE;
    if (this.end > this.data.length) this.data = resized(this.data, roomFor(this.end), this.budget);
    this.budget.spend(200);
    const { data, places } = this;
    data[best + CUT_SIZE + COUNT] = 1;
    data[best + CUT_SIZE + TRUTH] = VARIABLES[0];
    data[best + CUT_SIZE + LEAVES] = node;
    places[node] = best + 1;
    const a = this.gates.left[node];
    const b = this.gates.right[node];
    if (a < 0) return;
    let flow = Infinity;
    for (let choice = 3; choice >= 0; choice--) {
      const x = places[a >> 1] - 1 + (choice & 1) * CUT_SIZE;
      const y = places[b >> 1] - 1 + (choice >> 1) * CUT_SIZE;
      if (data[x + COUNT] > 0 && data[y + COUNT] > 0) flow = this.improve(best, flow, a, x, b, y);
    }
    this.shares[node] = flow / Math.max(1, this.readers[node]);
  }

  /** Joins cut x of operand a to cut y of operand b, stores that as `best` if it has less flow, and returns the least. */
  private improve(best: number, least: number, a: Lit, x: number, b: Lit, y: number): number {
    const { data, leaves } = this;
    const count = this.unite(x, y);
    if (count > MOST_LEAVES) return least;
    const truth = (this.truthOn(x, count) ^ -(a & 1)) & (this.truthOn(y, count) ^ -(b & 1));
    const covers = coversOf(truth);
    let flow = 1 + covers[0].length + covers[1].length;
    for (let i = 0; i < count; i++) flow += this.shares[leaves[i]];
    if (flow >= least) return least;
    data[best + COUNT] = count;
    data[best + TRUTH] = truth;
    for (let i = 0; i < count; i++) data[best + LEAVES + i] = leaves[i];
    return flow;
  }

  /** Puts the leaves of two cuts in `leaves`, and returns their number, or one too many. */
  private unite(x: number, y: number): number {
    const { data, leaves } = this;
    let i = x + LEAVES;
    let j = y + LEAVES;
    const xEnd = i + data[x + COUNT];
    const yEnd = j + data[y + COUNT];
    let count = 0;
    for (; i < xEnd || j < yEnd; count++) {
      if (count === MOST_LEAVES) return count + 1;
      const leaf = j === yEnd || (i < xEnd && data[i] < data[j]) ? data[i] : data[j];
      if (i < xEnd && data[i] === leaf) i++;
      if (j < yEnd && data[j] === leaf) j++;
      leaves[count] = leaf;
    }
    return count;
  }

  /** A cut's function, over the first `count` of `leaves`. */
  private truthOn(cut: number, count: number): number {
    const { data, leaves } = this;
    let truth = data[cut + TRUTH];
    for (let from = data[cut + COUNT] - 1, to = count - 1; from >= 0 && to > from; to--) {
      if (data[cut + LEAVES + from] === leaves[to]) truth = moved(truth, from--, to);
    }
    return truth;
  }
}
