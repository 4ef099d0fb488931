import { type Bitset, isSubset, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import {
  best,
  combineOptions,
  type SimulationPreorder,
  isEasier,
  type Knowledge,
  knowledgeMaker,
} from './knowledge.js';
import type { Successors } from './successors.js';
import type { Letter } from './trail.js';

/** By L's observation: for each action of H that is worth taking, where it leads. Absent if H has no such action. */
type ByObservation = Map<number, Knowledge[][]> | undefined;

/** The step of NDS: from the knowledge sets that H's strategy has left so far, to those that it can leave next. */
export class Options {
  readonly knowledgeOf: (states: Bitset) => Knowledge;
  /** By knowledge set and L's action. */
  private readonly options = new Map<Knowledge, ByObservation[]>();

  constructor(
    private readonly successors: Successors,
    following: SimulationPreorder,
    private readonly budget: Budget,
  ) {
    this.knowledgeOf = knowledgeMaker(successors, following, budget);
  }

  /**
   * The easiest collections after the letter, for a run that is then in one of `states`. An empty collection means
   * that the view is ruled out. A choice is dropped if it leaves a set that follows all those states.
   */
  after(sets: readonly Knowledge[], { low, lowSeen }: Letter, states: Bitset): Knowledge[][] {
    const hasHope = (option: Knowledge[]): boolean => !option.some(({ followed }) => isSubset(states, followed));
    const options = sets.map((set) => {
      const byObservation = this.optionsOf(set, low);
      return byObservation ? (byObservation.get(lowSeen) ?? [[]]).filter(hasHope) : [];
    });
    return options.some((choices) => choices.length === 0) ? [] : combineOptions(options, this.budget);
  }

  /** The actions of L that are worth trying from these real states and knowledge sets. */
  lowActions(states: readonly number[], sets: readonly Knowledge[]): readonly number[] {
    return this.successors.lowActions([...states, ...sets.flatMap((set) => membersOf(set.states))]);
  }

  private optionsOf(set: Knowledge, low: number): ByObservation {
    const byAction = lookUp(this.options, set, () => []);
    if (low in byAction) return byAction[low];
    const states = membersOf(set.states);
    const sameAsFirst = low > 0 && this.successors.lowActions(states).length === 1;
    return (byAction[low] = sameAsFirst ? this.optionsOf(set, 0) : this.compute(states, low));
  }

  private compute(states: number[], low: number): ByObservation {
    const highs = this.successors.hopefulActions(states, low);
    if (highs.length === 0) return undefined;
    const byObservation = new Map<number, Knowledge[][]>();
    highs.forEach((high, i) => {
      for (const branch of this.successors.ofAction(states, high, low)) {
        lookUp(byObservation, branch.lowSeen, () => highs.map(() => []))[i].push(this.knowledgeOf(branch.states));
      }
    });
    return new Map([...byObservation].map(([lowSeen, options]) => [lowSeen, best(options, isEasier, this.budget)]));
  }
}
