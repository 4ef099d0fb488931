// Goes through the cycles in order, and settles each way to probe in them: the rules prove it, or counting refutes it.
import {
  type Bounds,
  Budget,
  busyTime,
  deadlineAfterWork,
  type Limit,
  limitOf,
  type Status,
} from '../../base/budget.js';
import type { Probe, ProbedModel } from '../../model/circuit/probing.js';
import type { ProbedBias, ProbeEvidence } from '../../proof/evidence/probes.js';
import { namesOf } from '../../proof/leak.js';
import type { Effort } from '../../proof/probes/goals.js';
import { type Choice, type Doubt, Induction, lastChoices, MODEST, UTMOST } from '../../proof/probes/induction.js';
import { type Edge, type Phases, phasesOf } from '../../proof/probes/phases.js';
import { Question } from '../../proof/probes/question.js';
import { plainBias } from '../plans/biases.js';
import { probedBias } from './evidence.js';
import { LeakFinder } from './leaks.js';
import { findSharings } from './sharings.js';

/** What a sweep has found so far. It is plain data. */
export interface Swept {
  /** The shortest. */
  leak?: ProbedBias;
  /** The last probes of all the leaks that were found. */
  leaking: Probe[];
  /** Each has a placement that is neither proved nor refuted, but none in runs of up to `clearSteps` steps. */
  open: { wire?: number; clearSteps: number }[];
  /** All other placements are safe in runs of up to so many steps. It is infinite once the sweep has covered all. */
  clearSteps: number;
  /** They can be large, so they are only there at the end, and not in each report of progress. */
  sharings: ProbeEvidence['sharings'];
  /** What cut it short. */
  limit?: Limit;
}

/** Several sweeps can share the work. */
export interface Share {
  part: number;
  parts: number;
  /** In shared memory: the length of the shortest leak that any has found, or 0. */
  leakSteps: Int32Array;
}

/** Neighbouring sets have most of their goals in common, so they go to one part in blocks of so many. */
const BLOCK = 16;
/** After a leak, the search for shorter and for other ones gets so long, or as long as it took to find that leak. */
const POLISH_MS = 1000;
/** The search for a leak gets so long before the costly rules start. */
const HEAD_START_MS = 300;

interface Root {
  edge: Edge;
  choice: Choice;
}

interface Doubted extends Root {
  doubt: Doubt;
}

/** `onStatus` is called now and then, and at once for a leak. */
export function sweep(
  model: ProbedModel,
  share: Share,
  limits: Bounds,
  onStatus: (swept: Swept, status: Status) => void,
): Swept {
  const swept: Swept = { leaking: [], open: [], clearSteps: 0, sharings: [] };
  const startedAt = busyTime();
  let polishUntil: (() => number) | undefined;
  const bounds = {
    bytes: limits.bytes,
    get deadline(): number {
      if (Atomics.load(share.leakSteps, 0) > 0)
        polishUntil ??= deadlineAfterWork(Math.max(POLISH_MS, busyTime() - startedAt));
      return Math.min(limits.deadline, polishUntil?.() ?? Infinity);
    },
  };
  const report = (): void => onStatus(swept, budget.status);
  const budget: Budget = new Budget(bounds, { onStatus: report, onOffer: report });
  try {
    new Sweep(model, share, swept, budget).run();
  } catch (error) {
    if (!(swept.limit = limitOf(error))) throw error;
  }
  return swept;
}

class Sweep {
  private readonly question: Question;
  private readonly graph: Phases;
  private readonly induction: Induction;
  private readonly finder: LeakFinder;
  /** For each choice that leaks or is open: the length of the runs that are still of interest. */
  private readonly limits = new Map<string, number>();
  private hasSharings = false;
  /** How far the quick search for a leak is ahead of the costly rules, in weighted milliseconds. */
  private searchLead = -HEAD_START_MS;
  private vainCycles = 0;

  constructor(
    private readonly model: ProbedModel,
    private readonly share: Share,
    private readonly swept: Swept,
    private readonly budget: Budget,
  ) {
    this.question = new Question(model);
    this.graph = phasesOf(this.question, budget);
    this.induction = new Induction(this.question, budget);
    this.finder = new LeakFinder(this.question, this.induction.goals.enumerator, budget);
  }

  run(): void {
    const { question, graph, swept, share } = this;
    const levels: Edge[][] = [];
    for (const edge of graph.edges) (levels[edge.from.earliest] ??= []).push(edge);
    for (const [step, edges] of levels.entries()) {
      if (step >= this.stepsFor([])) return;
      const doubted: Doubted[] = [];
      for (const edge of edges) {
        const { quick } = this.induction.effortsAt(edge);
        let index = 0;
        for (const choice of lastChoices(question, edge)) {
          if (Math.floor(index++ / BLOCK) % share.parts !== share.part) continue;
          const doubt = this.doubtOn({ edge, choice }, quick);
          if (doubt) doubted.push({ edge, choice, doubt });
        }
      }
      this.settle(doubted);
      swept.clearSteps = step + 1;
      this.budget.reach(step + 1);
    }
    swept.clearSteps = Atomics.load(share.leakSteps, 0) || Infinity;
    swept.sharings = [...this.induction.sharings].map(([{ id }, sharing]) => ({ phase: id, ...sharing }));
  }

  private stepsFor(choice: Choice): number {
    const own = this.limits.size > 0 ? this.limits.get(choice.join()) : undefined;
    return Math.min(this.question.steps, Atomics.load(this.share.leakSteps, 0) || Infinity, own ?? Infinity);
  }

  /** Undefined if one of the efforts proves it. Otherwise, the doubt of the greatest. */
  private doubtOn({ edge, choice }: Root, efforts: readonly Effort[]): Doubt | undefined {
    const steps = this.stepsFor(choice);
    let [kept, most]: [Doubt | undefined, number] = [undefined, -1];
    for (const effort of edge.from.earliest < steps ? efforts : []) {
      const doubt = this.induction.prove(edge, choice, steps, effort);
      if (!doubt) return undefined;
      if (effort.nodes > most) [kept, most] = [doubt, effort.nodes];
    }
    return kept;
  }

  /**
   * A quick search for a leak runs ahead of the costly rules. Each is wasted where the other would succeed, and either
   * can take long, so they start with equal time. The search gets less with each cycle in which it was in vain.
   */
  private settle(doubted: readonly Doubted[]): void {
    const refuted = new Set<Root>();
    for (let searched = 0, tried = 0; tried < doubted.length;) {
      const startedAt = busyTime();
      if (this.searchLead <= 0 && searched < doubted.length) {
        const root = doubted[searched++];
        const matters = root.doubt.length <= this.stepsFor(root.choice);
        if (matters && this.refutes(root, root.doubt, MODEST)) refuted.add(root);
        this.searchLead += (busyTime() - startedAt) * (1 + this.vainCycles);
      } else {
        const root = doubted[tried++];
        if (!refuted.has(root)) this.tryHarder(root);
        searched = Math.max(searched, tried);
        this.searchLead -= busyTime() - startedAt;
      }
    }
    if (doubted.length > 0 && this.limits.size === 0) this.vainCycles++;
  }

  private tryHarder(root: Root): void {
    const { question, graph, induction, budget } = this;
    if (!this.hasSharings) induction.sharings = findSharings(question, graph, induction.goals.enumerator, budget);
    this.hasSharings = true;
    const doubt = this.doubtOn(root, [MODEST, ...induction.effortsAt(root.edge).slow]);
    if (!doubt || this.refutes(root, doubt, UTMOST)) return;
    this.limits.set(root.choice.join(), doubt.length - 1);
    const [wire] = root.choice.map((set) => question.sets[set].wire);
    const known = this.swept.open.find((each) => each.wire === wire);
    if (known) known.clearSteps = Math.min(known.clearSteps, doubt.length - 1);
    else this.swept.open.push({ wire, clearSteps: doubt.length - 1 });
  }

  private refutes({ choice }: Root, doubt: Doubt, effort: Effort): boolean {
    const { swept, share, model } = this;
    const leak = this.finder.find(doubt, effort);
    if (!leak) return false;
    if (doubt.length < (swept.leak?.bias.event.length ?? Infinity)) {
      const bias = plainBias(leak.odds, leak.event, this.budget);
      if (!bias) return false;
      swept.leak = probedBias(model, leak.probes, { bias, names: namesOf(leak.system) });
      if (doubt.length < (Atomics.load(share.leakSteps, 0) || Infinity))
        Atomics.store(share.leakSteps, 0, doubt.length);
      this.budget.offer(swept);
    }
    this.limits.set(choice.join(), doubt.length - 1);
    swept.leaking.push(...leak.probes.slice(-1));
    return true;
  }
}
