import type { Budget } from '../../base/budget.js';
import { Aig, type Gates, type Lit } from '../../model/circuit/aig.js';
import { grown } from './arrays.js';
import { coversOf, MOST_LEAVES, moved, VARIABLES } from './truth.js';

/** A cut is stored as its number of leaves (0 if there is no cut), its truth table, and its leaves in rising order. */
export const COUNT = 0;
export const TRUTH = 1;
export const LEAVES = 2;
export const CUT_SIZE = LEAVES + MOST_LEAVES;

/** The cuts kept for each gate. */
const KEPT = 2;
/** What a variable costs, in clauses. */
const VARIABLE_COST = 1;

/**
 * Cut mapping. It writes a gate as a function of a few earlier nodes, chosen so that whole cones take few clauses: the
 * gates in between need no variables. A cut's area flow is its own clauses, plus a share of each leaf's area flow.
 */
export class Cuts {
  /** Per mapped node, its `KEPT` best cuts and then the cut that is the node alone. */
  data = new Int32Array(0);
  /** Per node: where its cuts are, plus one; the gates that read it; and each reader's share of its area flow. */
  private places = new Int32Array(0);
  private readers = new Int32Array(0);
  private shares = new Float32Array(0);
  private counted = 0;
  private end = 0;
  private readonly flows = new Float32Array(KEPT);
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
    const { left, right } = this.gates;
    if (left.length > this.places.length) {
      this.places = grown(this.places, left.length, this.budget);
      this.readers = grown(this.readers, left.length, this.budget);
      this.shares = grown(this.shares, left.length, this.budget);
    }
    for (const size = this.gates instanceof Aig ? this.gates.size : left.length; this.counted < size; this.counted++) {
      const node = this.counted;
      if (left[node] < 0) continue;
      this.readers[left[node] >> 1]++;
      this.readers[right[node] >> 1]++;
    }
  }

  private map(node: number): void {
    const place = this.end;
    this.end += (KEPT + 1) * CUT_SIZE;
    if (this.end > this.data.length) this.data = grown(this.data, this.end, this.budget);
    this.budget.spend(300);
    const { data, places, flows } = this;
    const own = place + KEPT * CUT_SIZE;
    data[own + COUNT] = 1;
    data[own + TRUTH] = VARIABLES[0];
    data[own + LEAVES] = node;
    places[node] = place + 1;
    const a = this.gates.left[node];
    const b = this.gates.right[node];
    if (a < 0) return;
    for (let i = 0; i < KEPT; i++) flows[i] = Infinity;
    for (let i = KEPT; i >= 0; i--) {
      const x = places[a >> 1] - 1 + i * CUT_SIZE;
      for (let j = KEPT; j >= 0 && data[x + COUNT] > 0; j--) {
        const y = places[b >> 1] - 1 + j * CUT_SIZE;
        if (data[y + COUNT] > 0) this.consider(place, a, x, b, y);
      }
    }
    this.shares[node] = flows[0] / Math.max(1, this.readers[node]);
  }

  /** Joins cut x of operand a to cut y of operand b, and keeps the result at `place` if it is among the best. */
  private consider(place: number, a: Lit, x: number, b: Lit, y: number): void {
    const { data, leaves, flows } = this;
    const count = this.unite(x, y);
    if (count > MOST_LEAVES) return;
    let flow = VARIABLE_COST;
    for (let i = 0; i < count; i++) flow += this.shares[leaves[i]];
    if (flow >= flows[KEPT - 1]) return;
    const truth = (this.truthOn(x, count) ^ -(a & 1)) & (this.truthOn(y, count) ^ -(b & 1));
    const covers = coversOf(truth);
    flow = Math.fround(flow + covers[0].length + covers[1].length);
    let rank = KEPT;
    while (rank > 0 && flow < flows[rank - 1]) rank--;
    const cut = place + rank * CUT_SIZE;
    if (rank === KEPT || (rank > 0 && flow === flows[rank - 1] && truth === data[cut - CUT_SIZE + TRUTH])) return;
    for (let i = KEPT - 1; i > rank; i--) flows[i] = flows[i - 1];
    for (let at = place + KEPT * CUT_SIZE - 1; at >= cut + CUT_SIZE; at--) data[at] = data[at - CUT_SIZE];
    flows[rank] = flow;
    data[cut + COUNT] = count;
    data[cut + TRUTH] = truth;
    for (let i = 0; i < count; i++) data[cut + LEAVES + i] = leaves[i];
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
