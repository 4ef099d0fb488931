/** A partition of the numbers below `size` into blocks, which is split in time proportional to what was marked. */
export class Partition {
  readonly blockOf: Int32Array;
  private count = 1;
  /** The blocks from this one on are new. */
  private taken = 1;
  /** Each block is a stretch of `members`, with the marked ones first. */
  private readonly members: Int32Array;
  private readonly places: Int32Array;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  private readonly marked: Int32Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;

  constructor(size: number) {
    const zeros = (): Int32Array => new Int32Array(size);
    [this.blockOf, this.start, this.end, this.marked, this.touched] = [zeros(), zeros(), zeros(), zeros(), zeros()];
    this.members = zeros().map((_, i) => i);
    this.places = this.members.slice();
    this.end[0] = size;
  }

  sizeOf(block: number): number {
    return this.end[block] - this.start[block];
  }

  /** Marks a member that is not marked yet. */
  mark(member: number): void {
    const { members, places } = this;
    const block = this.blockOf[member];
    if (this.marked[block] === 0) this.touched[this.touchedCount++] = block;
    const place = this.start[block] + this.marked[block]++;
    const other = members[place];
    members[(places[other] = places[member])] = other;
    members[(places[member] = place)] = member;
  }

  /**
   * Parts the marked members of each block from the others, and clears the marks. The smaller part becomes the new
   * block, so a member changes its block at most log₂ `size` times.
   */
  split(): void {
    const { start, end, marked } = this;
    while (this.touchedCount > 0) {
      const block = this.touched[--this.touchedCount];
      const middle = start[block] + marked[block];
      marked[block] = 0;
      if (middle === end[block]) continue;
      const part = this.count++;
      if (middle - start[block] <= end[block] - middle) {
        start[part] = start[block];
        end[part] = start[block] = middle;
      } else {
        end[part] = end[block];
        start[part] = end[block] = middle;
      }
      for (let place = start[part]; place < end[part]; place++) this.blockOf[this.members[place]] = part;
    }
  }

  /** The members of each block that was made since the last call. */
  takeNew(): number[][] {
    const parts: number[][] = [];
    for (; this.taken < this.count; this.taken++) {
      const part: number[] = [];
      for (let place = this.start[this.taken]; place < this.end[this.taken]; place++) part.push(this.members[place]);
      parts.push(part);
    }
    return parts;
  }

  /** Each member's block, with the blocks numbered from 0 in the order of their least members. */
  inOrder(): Int32Array {
    const numbers = new Int32Array(this.count);
    let count = 0;
    return this.blockOf.map((block) => (numbers[block] ||= ++count) - 1);
  }
}
