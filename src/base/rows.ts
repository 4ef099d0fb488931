import type { Budget } from './budget.js';
import { IntList } from './lists.js';

/** Numbers distinct rows of `width` integers from 0, by hashing, and stores each once. */
export class Rows {
  count = 0;
  private readonly cells: IntList;
  /** Open addressing; a slot holds a row's number plus one. */
  private slots = new Int32Array(64);

  constructor(
    private readonly width: number,
    private readonly budget: Budget,
  ) {
    this.cells = new IntList(budget);
  }

  at(row: number, column: number): number {
    return this.cells.data[row * this.width + column];
  }

  /** The number of the row that starts at `values[start]`. */
  numberOf(values: Int32Array, start = 0): number {
    const slot = this.slotOf(values, start);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    for (let i = 0; i < this.width; i++) this.cells.push(values[start + i]);
    this.slots[slot] = ++this.count;
    if (2 * this.count > this.slots.length) this.grow();
    return this.count - 1;
  }

  private slotOf(values: Int32Array, start: number): number {
    const { slots, width } = this;
    const { data } = this.cells;
    let hash = 0;
    for (let i = 0; i < width; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ values[start + i], 0x9e3779b1);
    for (let slot = hash ^ (hash >>> 16); ; slot++) {
      slot &= slots.length - 1;
      if (slots[slot] === 0) return slot;
      const stored = (slots[slot] - 1) * width;
      let same = 0;
      while (same < width && data[stored + same] === values[start + same]) same++;
      if (same === width) return slot;
    }
  }

  private grow(): void {
    if (this.slots.length >= 2 ** 16) this.budget.reserve(8 * this.slots.length);
    this.slots = new Int32Array(2 * this.slots.length);
    for (let row = 0; row < this.count; row++) this.slots[this.slotOf(this.cells.data, row * this.width)] = row + 1;
  }
}
