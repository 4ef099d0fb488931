// Proves that probes show nothing of the secrets, in any cycle, by following goals back through the phases. Every run
// goes back to phase 0, where the latches are constants. So if no goal that can be reached fails, all are true, however
// often a run goes round a loop.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { type Effort, type Goal, Goals } from './goals.js';
import { type Edge, pathTo, type Phase, TAINTED } from './phases.js';
import type { Question } from './question.js';
import { type Sharing, type Sharings, underSharing } from './sharings.js';

/** From the cheapest. The first only ever keeps sums of latches. */
const LINEAR: Effort = { nodes: 0, variables: 0 };
export const MODEST: Effort = { nodes: 200, variables: 16 };
export const UTMOST: Effort = { nodes: 4000, variables: 24 };

/** The most goals for one proof with one probe. Each further probe may be on any set. */
const MOST_GOALS = 50_000;

/** The sets that are probed in one step, by their positions in the question's list. */
export type Choice = readonly number[];

/** A path from phase 0, with the probes of each step, for which a proof failed. It may be a leak. */
export type Doubt = { edge: Edge; choice: Choice }[];

/** A goal in a phase, so many steps before the last probe, with some probes left to place in earlier steps. */
interface Obligation {
  goal: Goal;
  edge: Edge;
  choice: Choice;
  distance: number;
  probesLeft: number;
  later?: Obligation;
}

/** The ways to probe up to `most` of so many sets, the empty one first. */
function* choicesOf(sets: number, most: number, chosen: Choice = []): Generator<Choice> {
  yield chosen;
  if (chosen.length === most) return;
  for (let set = (chosen.at(-1) ?? -1) + 1; set < sets; set++) yield* choicesOf(sets, most, [...chosen, set]);
}

/** The ways to probe in the last step of a placement, in which L sees something. */
export function* lastChoices({ sets, own, model }: Question, { mode }: Edge): Generator<Choice> {
  for (const choice of choicesOf(sets.length, mode.isRunning ? model.probing.order : 0))
    if (choice.length + own.length > 0) yield choice;
}

export class Induction {
  readonly goals: Goals;
  sharings: Sharings = new Map();
  /** For a goal, by phase and probes left: it is proved for all steps before this one. */
  private readonly proved = new Map<Goal, Map<number, number>>();
  /** For a sharing, by goal and effort: whether the goal follows from it. */
  private readonly safeUnder = new Map<Sharing, Map<string, boolean>>();

  constructor(
    private readonly question: Question,
    private readonly budget: Budget,
  ) {
    this.goals = new Goals(question, budget);
  }

  /** In the order in which to try them. Where a sharing was needed, sums alone mostly fail, and only far back. */
  effortsAt({ from }: Edge): { quick: Effort[]; slow: Effort[] } {
    return this.sharings.has(from)
      ? { quick: [MODEST], slow: [UTMOST, LINEAR] }
      : { quick: [LINEAR, MODEST], slow: [UTMOST] };
  }

  /**
   * Covers the placements whose last step is along this edge, with these probes in it, in runs of up to so many steps.
   * It takes for granted that those with fewer probes, or in shorter runs, are covered too. A doubt is a shortest one.
   */
  prove(edge: Edge, choice: Choice, steps: number, effort: Effort): Doubt | undefined {
    const { question, goals } = this;
    const { order } = question.model.probing;
    const first = this.stepBack({ goal: goals.met, distance: -1, probesLeft: order }, edge, choice, effort);
    if (this.isSettled(first, steps, effort)) return undefined;

    // By the length of the shortest run in which each can arise.
    const queues: (Obligation[] | undefined)[] = [];
    const nearest = new Map<Goal, Map<number, Obligation>>();
    const add = (obligation: Obligation): void => {
      const length = obligation.edge.from.earliest + obligation.distance;
      if (length >= steps || this.isSettled(obligation, steps, effort)) return;
      const others = lookUp(nearest, obligation.goal, () => new Map<number, Obligation>());
      if ((others.get(this.placeOf(obligation))?.distance ?? Infinity) <= obligation.distance) return;
      others.set(this.placeOf(obligation), obligation);
      (queues[length - edge.from.earliest] ??= []).push(obligation);
    };
    add(first);
    let left = MOST_GOALS * question.sets.length ** (order - 1);
    for (const queue of queues) {
      for (let obligation; (obligation = queue?.pop());) {
        if (obligation.goal === goals.failed || left-- < 0) return this.doubtOf(obligation);
        for (const entry of obligation.edge.from.entries) {
          const most = entry.mode.isRunning ? obligation.probesLeft : 0;
          for (const earlier of choicesOf(question.sets.length, most))
            add({ ...this.stepBack(obligation, entry, earlier, effort), later: obligation });
        }
      }
    }
    for (const [goal, obligations] of nearest) {
      const proved = lookUp(this.proved, goal, () => new Map<number, number>());
      for (const [place, { distance }] of obligations) proved.set(place, steps - distance);
    }
    return undefined;
  }

  private stepBack(
    { goal, distance, probesLeft }: Pick<Obligation, 'goal' | 'distance' | 'probesLeft'>,
    edge: Edge,
    choice: Choice,
    effort: Effort,
  ): Obligation {
    const { question, goals } = this;
    this.budget.spend(500);
    const bits = choice.reduce((all, set) => all.concat(question.sets[set].bits), question.own);
    const earlier = goals.within(goals.before(goal, edge.mode, bits, effort), edge.from, effort);
    return { goal: earlier, edge, choice, distance: distance + 1, probesLeft: probesLeft - choice.length };
  }

  private isSettled(obligation: Obligation, steps: number, effort: Effort): boolean {
    const { goal, edge, distance, probesLeft } = obligation;
    if (goal === this.goals.met) return true;
    if (goal === this.goals.failed) return false;
    if ((this.proved.get(goal)?.get(this.placeOf(obligation)) ?? 0) >= steps - distance) return true;
    // What a phase says of the latches is of no use while L may yet see more of the same coins.
    return probesLeft === 0 && this.question.own.length === 0 && this.followsFrom(edge.from, goal, effort);
  }

  private followsFrom(phase: Phase, goal: Goal, effort: Effort): boolean {
    if (!goal.hasSecret && goal.latches.every((latch) => phase.values[latch - 1] < TAINTED)) return true;
    const sharing = effort.nodes > 0 ? this.sharings.get(phase) : undefined;
    if (!sharing) return false;
    const safe = lookUp(this.safeUnder, sharing, () => new Map<string, boolean>());
    return lookUp(safe, `${goal.id} ${effort.nodes}`, () => {
      const rows = underSharing(this.question, sharing, goal.rows);
      return rows !== undefined && this.goals.areSafe(rows, effort);
    });
  }

  private placeOf({ edge, probesLeft }: Obligation): number {
    return edge.from.id * (this.question.model.probing.order + 1) + probesLeft;
  }

  private doubtOf(failed: Obligation): Doubt {
    const doubt: Doubt = pathTo(failed.edge.from).map((edge) => ({ edge, choice: [] }));
    for (let each: Obligation | undefined = failed; each; each = each.later)
      doubt.push({ edge: each.edge, choice: each.choice });
    return doubt;
  }
}
