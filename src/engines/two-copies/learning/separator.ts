// Makes a lemma of a counterexample: the simplest few of its literals that no sample meets together.
import type { Budget } from '../../../base/budget.js';
import { lowestBit } from '../../../model/circuit/simulation.js';
import { type Cube, rising } from '../pairs.js';
import type { Candidates } from './candidates.js';

/** Costs, in bits: of any literal, of one about data, and of each further module or register that a cube speaks of. */
const [LITERAL_COST, DATA_COST, SCOPE_COST] = [2, 3, 1.5];
/** A literal costs this much more each time that the failures of lemmas about its word have doubled. */
const FAILURE_COST = 2;
/** The search goes to each of these depths in turn, and may do this much work at each. */
const [DEPTHS, WORK] = [[2, 3, 4, 6, 12], 100_000];
/** Of the samples that a cube does not yet rule out, this many are compared to find a hard one. */
const COMPARED = 16;

/** A literal of the counterexample. */
interface Option {
  literal: number;
  column: Int32Array;
  cost: number;
  /** Its register's name, and those of the modules around it. */
  scopes: string[];
  /** Set while the search has covered all cubes that have it. */
  isSpent: boolean;
}

/** A sample, as the options that it does not meet. A lemma must have one of them. */
type Obstacle = Set<Option>;

/**
 * This is a weighted hitting set problem, solved by branch and bound with the sets found on demand. A literal costs its
 * information content, −log₂ of the share of samples that meet it. If the literals were independent, a cheap cube would
 * thus hold many samples, so it is no accident that it holds none. An expensive one may merely be rare.
 */
export class Separator {
  /** The cheapest first. */
  private readonly options: Option[];
  private readonly obstacles: Obstacle[] = [];
  private work = 0;

  constructor(
    private readonly candidates: Candidates,
    literals: readonly number[],
    private readonly budget: Budget,
  ) {
    const { samples } = candidates;
    const optionOf = (literal: number): Option => {
      const { lanes, count } = samples.column(literal);
      const rarity = -Math.log2((count + 0.5) / (32 * samples.size));
      const distrust = FAILURE_COST * Math.log2(1 + candidates.failuresOf(literal));
      const cost = rarity + distrust + LITERAL_COST + (candidates.isData(literal) ? DATA_COST : 0);
      return { literal, column: lanes, cost, scopes: scopesOf(samples.registerOf(literal)), isSpent: false };
    };
    this.options = literals.map(optionOf).sort((a, b) => a.cost - b.cost);
  }

  /** The literals, the cheapest first. */
  get literals(): number[] {
    return this.options.map(({ literal }) => literal);
  }

  /** The cheapest cube that holds no sample, as far as the search gets; undefined if it finds none below the limit. */
  cheapest(limit: number): Cube | undefined {
    let [best, bound]: [Option[] | undefined, number] = [undefined, limit];
    const search = (chosen: Option[], depth: number): void => {
      const obstacle = this.obstacleTo(chosen);
      if (!obstacle) [best, bound] = [chosen, costOf(chosen)];
      if (!obstacle || depth === 0) return;
      const room = bound - costOf(chosen);
      const branches = [...obstacle]
        .filter(({ isSpent, cost }) => !isSpent && cost < room)
        .map((option) => ({ option, cost: costOf([...chosen, option]) }))
        .sort((a, b) => a.cost - b.cost);
      this.spend(10 * branches.length);
      for (const { option, cost } of branches) {
        if (cost >= bound || this.work > WORK) break;
        search([...chosen, option], depth - 1);
        option.isSpent = true;
      }
      for (const { option } of branches) option.isSpent = false;
    };
    for (const depth of DEPTHS) {
      this.work = 0;
      search([], depth);
    }
    return best && cubeOf(best);
  }

  /** A cube that holds no sample and has no literal to spare, however long. Together, all literals must hold none. */
  any(): Cube {
    const chosen: Option[] = [];
    for (const left = new Int32Array(this.candidates.samples.size).fill(-1); left.some(Boolean);) {
      // The options are taken in order until no sample is left. The last one that this takes is needed.
      let last = 0;
      left.forEach((lanes, at) => {
        for (let [i, meeting] = [0, lanes]; meeting !== 0; meeting &= this.options[i++].column[at])
          last = Math.max(last, i);
      });
      chosen.push(this.options[last]);
      left.forEach((lanes, at) => (left[at] = lanes & this.options[last].column[at]));
      this.spend(left.length);
    }
    return cubeOf(chosen);
  }

  /** A sample that meets all the chosen options, and as many others as can easily be found. */
  private obstacleTo(chosen: readonly Option[]): Obstacle | undefined {
    const { options, obstacles } = this;
    const { size } = this.candidates.samples;
    let best: Obstacle | undefined;
    this.spend(obstacles.length);
    for (const each of obstacles)
      if ((!best || each.size < best.size) && !chosen.some((option) => each.has(option))) best = each;
    if (best) return best;

    this.spend(size >> 2);
    let [fewest, word, lane] = [Infinity, 0, 0];
    for (let at = 0, compared = 0; at < size && compared < COMPARED; at++) {
      let lanes = -1;
      for (let i = 0; i < chosen.length; i++) lanes &= chosen[i].column[at];
      if (lanes === 0) continue;
      let missed = 0;
      for (const { column } of options) {
        if ((lanes & column[at]) !== 0) lanes &= column[at];
        else missed++;
      }
      if (missed < fewest) [fewest, word, lane] = [missed, at, lowestBit(lanes)];
      // Neighbouring rows are steps of the same runs, and much alike.
      at += Math.floor(size / (2 * COMPARED));
      compared++;
    }
    if (fewest === Infinity) return undefined;
    obstacles.push((best = new Set(options.filter(({ column }) => ((column[word] >> lane) & 1) === 0))));
    return best;
  }

  private spend(work: number): void {
    this.work += work;
    this.budget.spend(10 * work);
  }
}

const scopesOf = (name: string): string[] => name.split('.').map((_, i, parts) => parts.slice(0, i + 1).join('.'));

const cubeOf = (options: readonly Option[]): Cube => rising(options.map(({ literal }) => literal));

/** Invariants tend to be local, so the scopes count too, except those that hold the whole cube. */
function costOf(options: readonly Option[]): number {
  let cost = 0;
  options.forEach(({ cost: own, scopes }, i) => {
    cost += own;
    scopes.forEach((scope, level) => {
      let [isFirst, isCommon] = [true, true];
      for (let other = 0; other < options.length; other++) {
        if (options[other].scopes[level] !== scope) isCommon = false;
        else if (other < i) isFirst = false;
      }
      if (isFirst && !isCommon) cost += SCOPE_COST;
    });
  });
  return cost;
}
