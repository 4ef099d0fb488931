import { range } from '../../../base/lists.js';
import type { Correspondence } from '../../../model/circuit/miter.js';
import type { Cube } from '../pairs.js';
import type { Row, Samples, Word } from './samples.js';

/** Something that no step may bring about. */
export interface Goal {
  /** The lemmas from which that was last proved. */
  support?: Lemma[];
}

/** The claim that no pair of states lies in the cube, or in its mirror image. */
export interface Lemma extends Goal {
  cube: Cube;
  /** Set once some proof has used it. */
  needed?: boolean;
}

/** The candidate invariants, all of which every sample meets. */
export class Candidates {
  /** Per latch of one copy, the strongest correspondence that no sample breaks. They only ever get weaker. */
  readonly kinds: ('constant' | 'equal' | undefined)[];
  /** Goes up whenever one of them does. */
  version = 0;
  readonly lemmas = new Set<Lemma>();
  /** The latches that the last row has shown not to be constant. */
  woken: number[] = [];
  private readonly failures = new Map<Word | undefined, number>();

  constructor(
    readonly samples: Samples,
    private readonly initial: Row,
  ) {
    this.kinds = range(samples.width).map(() => 'constant');
    samples.rows.push(initial);
  }

  get correspondences(): Correspondence[] {
    return this.kinds.flatMap((kind, latch) => (kind ? [{ kind, latch }] : []));
  }

  /** Whether a literal is of a single latch, in which the copies can differ. */
  isData(literal: number): boolean {
    return literal >> 1 < 2 * this.samples.width && !this.kinds[(literal >> 1) % this.samples.width];
  }

  /** Adds a row to the samples, and drops the candidates that it breaks. Returns the first lane to break each. */
  admit(row: Row): number {
    const { kinds, samples, initial } = this;
    const { width } = samples;
    let telling = 0;
    this.woken = [];
    for (let latch = 0; latch < width; latch++) {
      if (!kinds[latch]) continue;
      const differing = row[latch] ^ row[latch + width];
      const breaking = differing || (kinds[latch] === 'constant' ? row[latch] ^ initial[latch] : 0);
      if (breaking === 0) continue;
      if (kinds[latch] === 'constant') this.woken.push(latch);
      kinds[latch] = differing ? undefined : 'equal';
      telling |= breaking & -breaking;
      this.version++;
    }
    for (const lemma of this.lemmas) {
      const breaking = samples.lanesIn(row, lemma.cube);
      if (breaking === 0) continue;
      this.lemmas.delete(lemma);
      telling |= breaking & -breaking;
      for (const literal of lemma.needed ? lemma.cube : []) this.countFailure(literal);
    }
    samples.rows.push(row);
    return telling;
  }

  /**
   * How often a lemma that some proof used has spoken of the literal's word, and turned out false. A counter has
   * endlessly many lemmas that fit the samples, and this is how they come to be distrusted.
   */
  failuresOf(literal: number): number {
    return this.failures.get(this.samples.wordOf(literal)) ?? 0;
  }

  private countFailure(literal: number): void {
    const word = this.samples.wordOf(literal);
    if (word) this.failures.set(word, this.failuresOf(literal) + 1);
  }
}
