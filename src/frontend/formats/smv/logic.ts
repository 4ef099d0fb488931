import { Aig, FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { choose, constantWord, less, signOf, type SizeCheck, type Word } from '../../../model/circuit/words.js';
import type { Source } from './source.js';

/** A graph that keeps within the reader's limits. */
export class Logic extends Aig {
  /** The place in the text that is being translated, to blame when a limit is passed. */
  at?: number;

  constructor(readonly source: Source) {
    super();
  }

  readonly checkSize: SizeCheck = (gates) => this.source.bound('gates', gates, this.at);

  spend(steps: number): void {
    this.source.spend(steps, this.at);
  }

  override and(x: Lit, y: Lit): Lit {
    this.spend(1);
    if ((this.size & 0xfff) === 0) this.checkSize(this.size);
    return super.and(x, y);
  }

  /** The first option whose condition holds, or else the last. */
  select(options: readonly { when: Lit; value: Word }[]): Word {
    return options.reduceRight(
      (rest, { when, value }) => {
        this.spend(value.length);
        return when === TRUE ? value : when === FALSE ? rest : choose(this, when, value, rest);
      },
      options[options.length - 1].value,
    );
  }

  /** `raw` where that is at most `largest`, and else some number that is. */
  clamp(raw: Word, largest: bigint): Word {
    if (raw.length === 0) return raw;
    const spare = less(this, constantWord(largest, raw.length), raw);
    return [...raw.slice(0, -1), this.and(signOf(raw), not(spare))];
  }
}
