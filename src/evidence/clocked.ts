import { type Gates, Simulator } from '../model/aig.js';
import type { Bits, StateBit } from '../model/system.js';

/** A simulator of 32 runs that also keeps the latches. It begins in the initial state. */
export class ClockedSimulator extends Simulator {
  private readonly latches: readonly StateBit[];
  private readonly nextWords: Int32Array;

  constructor({ gates, latches }: { gates: Gates; latches: readonly StateBit[] }) {
    super(gates);
    this.latches = latches;
    this.nextWords = new Int32Array(latches.length);
    this.reset();
  }

  reset(): void {
    for (const { lit, initial } of this.latches) this.set(lit, initial ? -1 : 0);
  }

  /** Moves to the next state, after `run`. `select` may rearrange the runs. */
  clock(select?: (word: number) => number): void {
    const { latches, nextWords } = this;
    for (let i = 0; i < latches.length; i++) nextWords[i] = this.get(latches[i].next);
    for (let i = 0; i < latches.length; i++) this.set(latches[i].lit, select ? select(nextWords[i]) : nextWords[i]);
  }
}

/** The runs in even and in odd positions of a word, for simulating 16 pairs of runs. */
export const EVEN = 0x55555555;
export const ODD = ~EVEN;

/** The position of the lowest bit that is set; -1 if none is. */
export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** One of some bits, as the same value in every run; 0 if it is missing. */
export const wordOf = (bits: Bits | undefined, position: number): number => (bits?.[position] === '1' ? -1 : 0);
