import type { Budget } from '../../../base/budget.js';
import { range } from '../../../base/lists.js';
import { type Correspondence, correspondencesOf, equivalencesOf } from '../../../model/circuit/miter.js';
import type { Bits, System } from '../../../model/circuit/system.js';
import { Guesses } from '../../../proof/latch-correspondence.js';
import { type Correspondences, each } from '../correspondence.js';
import { registerOf } from './pairs.js';

/** The steps of a simulation. From the start, they are doubled for as long as more registers come to differ. */
export const STEPS = 64;
const MOST_STEPS = 1024;

/**
 * Speculative reduction: registers that simulation never sees differ are merged before they are proved equal, and that
 * they stay equal is made part of the goal. What is left to learn is then mostly about a single copy's control.
 */
export class Speculation {
  /** The registers that are not taken to be equal. One bit is enough: the others would be found out one by one. */
  readonly differing = new Set<string>();
  private readonly registers: string[];
  private readonly guesses: Guesses;
  private readonly open: number[];

  constructor(both: System, { proved, differs }: Correspondences, budget: Budget) {
    const known = new Set(proved.map(({ latch }) => latch));
    this.registers = range(both.latches.length / 2).map((latch) => registerOf(both.latches[latch].name));
    this.open = [...this.registers.keys()].filter((latch) => !known.has(latch));
    this.guesses = new Guesses(both, equivalencesOf(both, each('equal', this.open)), budget);
    this.guesses.hopeless = differs;
    for (let steps = STEPS; this.simulate(steps) && steps < MOST_STEPS;) steps *= 2;
  }

  get guessed(): Correspondence[] {
    return correspondencesOf(this.guesses.system, this.guesses.left);
  }

  /** Whether L has seen a difference. Nothing is guessed after that. */
  get hopeless(): boolean {
    return this.guesses.hopeless;
  }

  /** Drops the guesses that a reachable pair of states breaks, or soon will. */
  refute(state: Bits): void {
    this.simulate(STEPS, state);
  }

  /**
   * Drops the guesses that a pair of states breaks, if there are any and L sees no difference in runs from it. The pair
   * need not be reachable: a proof is unlikely to need those guesses, so it is not worth finding out.
   */
  dropIfHarmless(state: Bits): boolean {
    const { guesses } = this;
    const { left } = guesses;
    guesses.simulate(0, state);
    const isBroken = guesses.left !== left;
    if (isBroken) guesses.simulate(2 * STEPS, state);
    const isHarmless = isBroken && !guesses.hopeless;
    if (isHarmless) this.simulate(0);
    else if (isBroken) [guesses.left, guesses.hopeless] = [left, false];
    return isHarmless;
  }

  /** Whether it dropped any guess, and has others left. */
  private simulate(steps: number, state?: Bits): boolean {
    const { guesses, registers, differing, open } = this;
    const before = differing.size;
    guesses.simulate(steps, state);
    const equal = new Set(guesses.hopeless ? [] : this.guessed.map(({ latch }) => latch));
    for (const latch of open) if (!equal.has(latch)) differing.add(registers[latch]);
    const left = open.filter((latch) => !differing.has(registers[latch]));
    guesses.left = equivalencesOf(guesses.system, each('equal', left));
    return differing.size > before && left.length > 0;
  }
}
