import { countOfWord } from '../../../base/bitset.js';
import { lookUp } from '../../../base/lists.js';
import { withoutIndex } from '../../../model/circuit/signal.js';
import { lowestBit } from '../../../model/circuit/simulation.js';
import type { System } from '../../../model/circuit/system.js';
import { type Cube, registersOf } from '../pairs.js';

/** A register of at least WORD_BITS bits, which is likelier to hold a number than control: its latches in one copy. */
export type Word = readonly number[];
export const WORD_BITS = 8;

/** 32 pairs of states, one in each lane: an integer for each atom of a {@link Cube}. */
export type Row = Int32Array;

export interface Sample {
  row: Row;
  lane: number;
  /** Set if the copies are to be exchanged. */
  mirrored?: boolean;
}

/** The samples in which a literal is true: two integers for each row, of which the second is for its mirror image. */
export interface Column {
  lanes: Int32Array;
  filled: number;
  count: number;
}

/** Pairs of states that the invariant must allow. With each pair, it must allow the mirror image too. */
export class Samples {
  readonly rows: Row[] = [];
  /** The latches of one copy. */
  readonly width: number;
  readonly words: Word[];
  private readonly registers: number[][];
  private readonly wordsByLatch = new Map<number, Word>();
  /** Made on demand, as few literals are ever asked about. */
  private readonly columns = new Map<number, Column>();

  constructor(private readonly both: System) {
    this.width = both.latches.length / 2;
    this.registers = registersOf(both);
    this.words = this.registers.filter(({ length }) => length >= WORD_BITS);
    for (const word of this.words) for (const latch of word) this.wordsByLatch.set(latch, word);
  }

  /** The integers in use in each column. */
  get size(): number {
    return 2 * this.rows.length;
  }

  /** A row for the state of a simulation. It is not yet among the samples. */
  rowOf(state: Int32Array): Row {
    const { width, registers } = this;
    const row = new Int32Array(2 * width + registers.length);
    row.set(state);
    registers.forEach((latches, i) => {
      let differing = 0;
      for (const latch of latches) differing |= state[latch] ^ state[latch + width];
      row[2 * width + i] = differing;
    });
    return row;
  }

  /** The latches of one copy that a literal speaks of. */
  latchesOf(literal: number): number[] {
    const atom = literal >> 1;
    return atom < 2 * this.width ? [atom % this.width] : this.registers[atom - 2 * this.width];
  }

  /** The name of the register that a literal speaks of. */
  registerOf(literal: number): string {
    return withoutIndex(this.both.latches[this.latchesOf(literal)[0]].name);
  }

  wordOf(literal: number): Word | undefined {
    return this.wordsByLatch.get(this.latchesOf(literal)[0]);
  }

  /** The lanes of a row that lie in the cube or its mirror image. */
  lanesIn(row: Row, cube: Cube): number {
    let [straight, mirrored] = [-1, -1];
    for (const literal of cube) {
      straight &= row[literal >> 1] ^ -(literal & 1);
      mirrored &= row[this.twinOf(literal >> 1)] ^ -(literal & 1);
    }
    return straight | mirrored;
  }

  /** Copies a sample into one lane of a simulation's state. */
  load({ row, lane, mirrored }: Sample, state: Int32Array, to: number): void {
    const { width } = this;
    const [first, second, others] = [mirrored ? width : 0, mirrored ? 0 : width, ~(1 << to)];
    for (let i = 0; i < width; i++) {
      state[i] = (state[i] & others) | (((row[first + i] >> lane) & 1) << to);
      state[width + i] = (state[width + i] & others) | (((row[second + i] >> lane) & 1) << to);
    }
  }

  column(literal: number): Column {
    const column = lookUp(this.columns, literal, () => ({ lanes: new Int32Array(0), filled: 0, count: 0 }));
    if (column.lanes.length < this.size) {
      const old = column.lanes;
      (column.lanes = new Int32Array(2 * this.size)).set(old);
    }
    const atoms = [literal >> 1, this.twinOf(literal >> 1)];
    for (let at = column.filled; at < this.size; at++)
      column.count += countOfWord((column.lanes[at] = this.rows[at >> 1][atoms[at & 1]] ^ -(literal & 1)));
    column.filled = this.size;
    return column;
  }

  /** Some samples that lie in the cube, the newest first: enough to fill a simulation's lanes. */
  within(cube: Cube): Sample[] {
    const columns = cube.map((literal) => this.column(literal)).sort((a, b) => a.count - b.count);
    const found: Sample[] = [];
    for (let at = this.size - 1; at >= 0 && found.length < 32; at--) {
      let lanes = -1;
      for (let i = 0; i < columns.length && lanes !== 0; i++) lanes &= columns[i].lanes[at];
      if (lanes !== 0) found.push({ row: this.rows[at >> 1], lane: lowestBit(lanes), mirrored: (at & 1) === 1 });
    }
    return found;
  }

  /** Some samples that meet as many of the literals as they can, with a preference for the earlier ones. */
  nearest(literals: readonly number[]): Sample[] {
    const left = new Int32Array(this.size).fill(-1);
    const met = literals.filter((literal) => {
      const { lanes } = this.column(literal);
      let at = 0;
      while (at < left.length && (left[at] & lanes[at]) === 0) at++;
      if (at === left.length) return false;
      for (at = 0; at < left.length; at++) left[at] &= lanes[at];
      return true;
    });
    return this.within(met);
  }

  private twinOf(atom: number): number {
    return atom < 2 * this.width ? (atom + this.width) % (2 * this.width) : atom;
  }
}
