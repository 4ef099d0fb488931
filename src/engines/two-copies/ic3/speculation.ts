import { withoutIndex } from '../../../model/circuit/signal.js';
import type { Budget } from '../../../base/budget.js';
import { range } from '../../../base/lists.js';
import { type Correspondence, correspondencesOf, equivalencesOf } from '../../../model/circuit/miter.js';
import { initialState } from '../../../model/circuit/step.js';
import type { Bits, System } from '../../../model/circuit/system.js';
import { Houdini } from '../../houdini.js';
import type { Correspondences } from '../../search.js';
import { each } from '../correspondence.js';
import { busiestLane } from '../runs.js';

/** The steps of a simulation, and how many in a row must find no more registers that differ. */
export const STEPS = 32;
const PATIENCE = 4;

/**
 * Speculative reduction: registers that simulation never sees differ are merged before they are proved equal, and that
 * they stay equal is made part of the goal. What is left to learn is then mostly about a single copy's control.
 */
export class Speculation {
  /**
   * The registers that are not guessed to be equal. Once one bit differs, the guess is given up for its whole register,
   * and for the whole memory if that is a word of one. Finding the others one by one would cost a run of IC3 each.
   */
  readonly differing = new Set<string>();
  private readonly registers: string[];
  private readonly guesses: Houdini;
  private readonly open: number[];

  constructor(both: System, { proved, differs }: Correspondences, budget: Budget) {
    const known = new Set(proved.map(({ latch }) => latch));
    this.registers = range(both.latches.length / 2).map((latch) => withoutIndex(both.latches[latch].name));
    this.open = [...this.registers.keys()].filter((latch) => !known.has(latch));
    this.guesses = new Houdini(both, equivalencesOf(both, each('equal', this.open)), budget);
    this.guesses.sawBadState = differs;
    this.refute(initialState(both));
  }

  get guessed(): Correspondence[] {
    return correspondencesOf(this.guesses.system, this.guesses.candidates);
  }

  /** Whether L has seen a difference. Nothing is guessed after that. */
  get sawBadState(): boolean {
    return this.guesses.sawBadState;
  }

  /** Drops the guesses that a reachable pair of states breaks, or soon will. */
  refute(state: Bits): void {
    const { guesses } = this;
    // Secrets spread slowly by chance alone, so each simulation goes on from the last one's run that has spread them most.
    for (let [idle, from] = [0, state]; idle < PATIENCE && (idle === 0 || guesses.candidates.length > 0); idle++) {
      if (this.simulate(STEPS, from)) idle = -1;
      const ends = guesses.runs.state;
      const lane = busiestLane(ends.subarray(ends.length / 2).map((word, latch) => word ^ ends[latch]));
      from = ends.map((word) => (word >> lane) & 1).join('');
    }
  }

  /**
   * Drops the guesses that a pair of states breaks, if there are any and L sees no difference in runs from it. The pair
   * need not be reachable: a proof is unlikely to need those guesses, so it is not worth finding out.
   */
  dropIfHarmless(state: Bits): boolean {
    const { guesses } = this;
    const left = guesses.candidates;
    guesses.simulate(0, state);
    const isBroken = guesses.candidates !== left;
    if (isBroken) guesses.simulate(4 * STEPS, state);
    const isHarmless = isBroken && !guesses.sawBadState;
    if (isHarmless) this.simulate(0);
    else if (isBroken) [guesses.candidates, guesses.sawBadState] = [left, false];
    return isHarmless;
  }

  /** Whether it dropped any guess, and has others left. */
  private simulate(steps: number, state?: Bits): boolean {
    const { guesses, registers, differing, open } = this;
    const before = differing.size;
    guesses.simulate(steps, state);
    const equal = new Set(guesses.sawBadState ? [] : this.guessed.map(({ latch }) => latch));
    const arrays = new Set(open.filter((latch) => !equal.has(latch)).map((latch) => withoutIndex(registers[latch])));
    for (const latch of open) if (arrays.has(withoutIndex(registers[latch]))) differing.add(registers[latch]);
    const left = open.filter((latch) => !differing.has(registers[latch]));
    guesses.candidates = equivalencesOf(guesses.system, each('equal', left));
    return differing.size > before && left.length > 0;
  }
}
