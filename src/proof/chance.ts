import type { Budget } from '../base/budget.js';
import { type Lit, not } from '../model/circuit/aig.js';
import type { Bits, System } from '../model/circuit/system.js';
import type { Unrolling } from '../model/circuit/unrolling.js';
import { impossiblePart, type Share, shareOf } from '../solvers/counting.js';
import { unsatisfiableCore } from '../solvers/sat/prover.js';
import { type Bias, DISTRIBUTION_BITS, fixedBits, fractionOf, variantsOf, type ViewPattern } from './bias.js';
import { bySetsOrUnrolling } from './bdd-steps/follower.js';
import { restricted } from './event.js';
import type { Plan } from './leak.js';
import { unrollPlan } from './replay.js';

/** What must hold for a run to show the event. */
export const goalsOf = ({ frames }: Unrolling, event: ViewPattern): Lit[] =>
  fixedBits(event).map(({ step, position }) => frames[step].lowSeen[position] ^ Number(event[step][position] === '0'));

/** The exact probabilities of what L sees under two plans of H. Each method gives undefined past its `effort`. */
export class Odds {
  private readonly runs: Unrolling[];

  constructor(
    private readonly system: System,
    private readonly lowActions: Bits[],
    private readonly plans: [Plan, Plan],
    private readonly budget: Budget,
  ) {
    this.runs = plans.map((plan) => unrollPlan(system, lowActions, plan, budget));
  }

  /** Whether both plans surely keep the assumptions for so many steps. Otherwise the odds say nothing. */
  keepAssumptions(steps: number, effort?: number): boolean {
    return this.runs.every(({ aig, frames }) => {
      const broken = not(aig.all(frames.slice(0, steps).flatMap(({ assumptions }) => assumptions)));
      return shareOf(aig, [broken], this.budget, effort)?.count === 0n;
    });
  }

  /** For an event that the second plan rules out: a few of its bits that are impossible alone, or else all of them. */
  ruledOut(event: ViewPattern, budget: Budget): ViewPattern {
    const places = fixedBits(event);
    const [{ aig }, goals] = [this.runs[1], goalsOf(this.runs[1], event)];
    const part = unsatisfiableCore(aig, goals, budget) ?? impossiblePart(aig, goals, budget);
    return restricted(event, part?.map((i) => places[i]) ?? places);
  }

  of(event: ViewPattern, effort = Infinity, budget = this.budget): [Share, Share] | undefined {
    const { system, plans, lowActions } = this;
    const share = (i: number): Share | undefined => {
      const [{ aig }, goals] = [this.runs[i], goalsOf(this.runs[i], event)];
      if (effort < Infinity) return shareOf(aig, goals, budget, effort);
      return bySetsOrUnrolling(
        { system, plan: plans[i], counted: true },
        budget,
        (follower, actions) => follower.follow(lowActions, actions, event).share,
        (turn) => shareOf(aig, goals, turn),
      );
    };
    const first = share(0);
    const second = first && share(1);
    return first && second && [first, second];
  }

  /** The event with its two probabilities, and the distributions of its bits if they are few. */
  bias(event: ViewPattern, effort?: number): Bias | undefined {
    const fractions = (pattern: ViewPattern): string[] | undefined =>
      this.of(pattern, effort)?.map(({ count, coins }) => fractionOf(count, coins));
    const [first, second] = fractions(event) ?? [];
    if (first === second) return undefined;
    const bias: Bias = { lowActions: this.lowActions, event, plans: this.plans, probabilities: [first, second] };
    const variants = fixedBits(event).length <= DISTRIBUTION_BITS ? variantsOf(event).map(fractions) : [undefined];
    if (!variants.every((pair) => pair !== undefined)) return bias;
    return { ...bias, distributions: [variants.map(([each]) => each), variants.map(([, each]) => each)] };
  }
}
