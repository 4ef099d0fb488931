// Bounded questions about pairs of runs in which L acts alike: can the secrets make some values differ?
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Aig, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import { Cone } from '../../model/circuit/cone.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { miter } from '../../model/circuit/miter.js';
import { Runs } from '../../model/circuit/runs.js';
import type { System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import { satProver } from '../../solvers/sat/prover.js';

/** How far runs are followed: the most steps, and the gates that those may have in all. */
const SIMULATED = { steps: 256, gates: 12_000_000 };
const UNROLLED = { steps: 48, gates: 60_000 };
const EFFORT = 2;

export interface PairOptions {
  /** Looks no further than so many steps. */
  steps?: number;
  /** If this is given, a difference also counts in a step that breaks an assumption, unless one of these differs too. */
  unlessDiffering?: readonly Lit[];
}

/** Watches some words in two copies of a system. The runs keep its assumptions, and share its random inputs. */
export class Pairs {
  /** For each word: a step in which it was found to differ. */
  readonly differsAt: (number | undefined)[];
  /** How many steps have been simulated. */
  simulated = 0;
  private readonly both: System;
  /** For each word, and then for `unlessDiffering`: the positions of its bits among the miter's mismatches. */
  private readonly positions: number[][];

  constructor(
    system: System,
    words: readonly (readonly Lit[])[],
    private readonly budget: Budget,
    private readonly options: PairOptions = {},
  ) {
    const isReached = reachedFrom(system, system.high);
    const watched = [...words, options.unlessDiffering ?? []].map((word) => word.filter(isReached));
    let count = 0;
    this.positions = watched.map((word) => word.map(() => count++));
    this.differsAt = words.map(() => undefined);
    const lowSeen = watched.flat().map((lit) => ({ lit, name: '' }));
    const assumptions = count > 0 ? [...system.assumptions, ...system.constraints] : [];
    this.both = miter(new Cone({ ...system, lowSeen, highSeen: [], constraints: [], assumptions }).system);
  }

  /** Tries random runs. */
  simulate(): this {
    const { both, positions, differsAt } = this;
    const runs = new Runs(both, this.budget);
    const stimulus = runs.restart(1);
    const lanesOf = (bits: number[]): number => bits.reduce((lanes, i) => lanes | runs.get(both.lowSeen[i].lit), 0);
    for (let open = this.open(); open.length > 0 && this.simulated < this.within(SIMULATED); open = this.open()) {
      runs.advance(stimulus.next());
      const counting = this.options.unlessDiffering ? ~lanesOf(positions[differsAt.length]) : runs.moved;
      for (const word of open) if (lanesOf(positions[word]) & counting) differsAt[word] = this.simulated;
      this.simulated++;
    }
    return this;
  }

  /** Tries all short runs. Gives, for each word, a number of steps in which it surely does not differ. */
  unroll(): number[] {
    const { both, positions, differsAt, budget } = this;
    const [open, clear] = [this.open(), differsAt.map(() => 0)];
    if (open.length === 0) return clear;
    const run = new Unrolling(both, new Aig(), budget);
    const { aig } = run;
    let kept = TRUE;
    const steps = range(this.within(UNROLLED)).map(() => {
      const { lowSeen, assumptions } = run.extend();
      const differs = (word: number): Lit => aig.any(positions[word].map((i) => lowSeen[i]));
      const keptBefore = kept;
      kept = aig.all([kept, ...assumptions]);
      const counts = this.options.unlessDiffering ? aig.and(keptBefore, not(differs(differsAt.length))) : kept;
      return (word: number): Lit => aig.and(counts, differs(word));
    });
    const prover = satProver(aig, budget);
    for (const word of open) {
      for (const differs of steps) {
        const found = prover.satisfy(differs(word), EFFORT);
        if (typeof found !== 'string') differsAt[word] = clear[word];
        if (found !== 'impossible') break;
        clear[word]++;
      }
    }
    return clear;
  }

  /** Those of some items, one for each word, whose word is found to differ in either way. */
  differing<T>(items: readonly T[]): T[] {
    this.simulate().unroll();
    return items.filter((_, word) => this.differsAt[word] !== undefined);
  }

  private open(): number[] {
    const { differsAt, positions } = this;
    return range(differsAt.length).filter((word) => differsAt[word] === undefined && positions[word].length > 0);
  }

  private within({ steps, gates }: typeof SIMULATED): number {
    return Math.min(steps, this.options.steps ?? Infinity, Math.ceil(gates / this.both.gates.left.length));
  }
}
