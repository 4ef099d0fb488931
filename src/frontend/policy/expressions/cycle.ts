// `$cycle`. As it is only compared with constants, the logic needs no more than whether each of those has been reached.
import { lookUp } from '../../../base/lists.js';
import { type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { add, choose, constantWord, equal, wordOf } from '../../../model/circuit/words.js';
import type { Composer } from '../compose.js';

export class CycleCounter {
  private readonly flags = new Map<bigint, Lit>();
  private last = 0n;
  private count?: Lit[];

  constructor(private readonly composer: Composer) {}

  /** True from this cycle on. */
  reached(cycle: bigint): Lit {
    const { composer } = this;
    const { aig } = composer;
    if (cycle <= 0n) return TRUE;
    if (cycle - 1n > this.last) this.last = cycle - 1n;
    return lookUp(this.flags, cycle, () => {
      const flag: Lit = composer.addLatch(`($cycle >= ${cycle})`, () => aig.or(flag, this.is(cycle - 1n)));
      return flag;
    });
  }

  /** `$cycle operator value`, or undefined if the operator is no comparison. */
  compared(operator: string, value: bigint): Lit | undefined {
    const [from, after] = [(): Lit => this.reached(value), (): Lit => this.reached(value + 1n)];
    if (operator === '>=' || operator === '<') return from() ^ Number(operator === '<');
    if (operator === '>' || operator === '<=') return after() ^ Number(operator === '<=');
    if (!/^[=!]==?$/.test(operator)) return undefined;
    return this.composer.aig.and(from(), not(after())) ^ Number(operator[0] === '!');
  }

  /** The counter stops at the last cycle that matters. Next values are built last, so by then that is known. */
  private is(cycle: bigint): Lit {
    const { composer, last } = this;
    const { aig } = composer;
    const width = last === 0n ? 0 : last.toString(2).length;
    let next: Lit[] | undefined;
    const counted = (count: Lit[]): Lit[] =>
      choose(aig, this.is(last), count, add(aig, count, constantWord(0n, width), TRUE));
    const count: Lit[] = (this.count ??= wordOf(width, (i) =>
      composer.addLatch(`($cycle)[${i}]`, () => (next ??= counted(count))[i]),
    ));
    return equal(aig, count, constantWord(cycle, width));
  }
}
