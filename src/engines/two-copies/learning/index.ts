// Learns an invariant of two copies from examples. Simulation supplies pairs of states that the invariant must allow,
// and the prover supplies counterexamples to induction, which it should rule out. Unlike IC3 it has no frames, so it
// learns nothing that is true only for the first few steps. The samples only guide it: the prover confirms every lemma.
import type { Budget } from '../../../base/budget.js';
import { miter } from '../../../model/circuit/miter.js';
import type { System } from '../../../model/circuit/system.js';
import type { SystemAnswer } from '../../../proof/answer.js';
import type { MiterEvidence } from '../../../proof/evidence/miter.js';
import type { Cube } from '../pairs.js';
import type { Lemma } from './candidates.js';
import { type Counterexample, Explorer } from './explorer.js';
import { Round, type Target } from './round.js';
import { Separator } from './separator.js';

/**
 * Per attempt, the cost below which a lemma is convincing. An attempt goes astray if it supposes a state that is harmful
 * after all, so the next one has other samples and supposes less.
 */
const CONVINCING = [20, 24, 28];
/** The first attempt may look at so many counterexamples, and one more for so many latches. Each next one gets double. */
const [EFFORT, LATCHES_PER_EFFORT] = [500, 16];
/** A counterexample that is harmful, and yet has no convincing lemma, is a sign of going astray. It counts for this many. */
const HARMFUL_EFFORT = 10;
/** Past this cost, one lemma is as good as another. */
const WORTH_A_SEARCH = 60;

/** Proves that two copies never differ to L. It finds no leaks. */
export function learnInvariant(system: System, budget: Budget): SystemAnswer | undefined {
  const both = miter(system);
  for (const [attempt, convincing] of CONVINCING.entries()) {
    const explorer = new Explorer(both, 1 + attempt, budget);
    explorer.fuzz();
    // So far all samples are reachable.
    if (explorer.sawBadState) return undefined;
    const effort = (EFFORT + both.latches.length / LATCHES_PER_EFFORT) * 2 ** attempt;
    const evidence = new Learner(both, explorer, convincing, effort, budget).run();
    if (evidence) return { verdict: 'holds', evidence };
  }
  return undefined;
}

class Learner {
  constructor(
    private readonly both: System,
    private readonly explorer: Explorer,
    private readonly convincing: number,
    private effortLeft: number,
    private readonly budget: Budget,
  ) {}

  run(): MiterEvidence | undefined {
    const { candidates } = this.explorer;
    for (;;) {
      const round = new Round(this.both, candidates, this.budget);
      // What earlier rounds proved is likely to hold still, so it is proved again only once all else is.
      let needed = this.close(round);
      if (needed && !round.isStale) {
        for (const lemma of candidates.lemmas) lemma.support = undefined;
        needed = this.close(round);
      }
      if (!needed) return undefined;
      if (!round.isStale) return round.evidence(needed);
    }
  }

  /**
   * Proves the round's goals, the lemmas that those proofs use, and so on. Returns all those lemmas, or undefined if the
   * attempt has failed. They hold at the start, which is a sample. So with the correspondences they are an inductive
   * invariant, if each was proved in this round and it has not gone stale.
   */
  private close(round: Round): Lemma[] | undefined {
    const { samples, candidates } = this.explorer;
    const isAlive = (target: Target): boolean => !('cube' in target) || candidates.lemmas.has(target);
    for (;;) {
      const [needed, known] = [new Set<Target>(round.goals), samples.size];
      for (const target of needed) {
        while (isAlive(target) && !target.support?.every(isAlive)) if (!this.advance(round, target)) return undefined;
        // New samples may have broken lemmas that earlier proofs used.
        if (samples.size > known && !round.isStale) break;
        for (const lemma of (isAlive(target) && target.support) || []) needed.add(lemma);
      }
      this.budget.hold(needed.size);
      if (samples.size === known || round.isStale) return [...needed].filter((target) => 'cube' in target);
    }
  }

  /** Proves the target, or learns from a counterexample to it. False if the attempt has failed. */
  private advance(round: Round, target: Target): boolean {
    const found = round.ask(target);
    if (!found) return false;
    if (Array.isArray(found)) {
      target.support = found;
      for (const lemma of found) lemma.needed = true;
      return true;
    }
    const { candidates } = this.explorer;
    const { version } = candidates;
    const cube = this.lemmaAgainst(found, round, target);
    if (cube) candidates.lemmas.add({ cube });
    // In a stale round, samples need not take the step that the merged copies take. The target waits for the next round.
    else if (round.isStale && version === candidates.version) target.support = [];
    return !this.explorer.sawBadState && --this.effortLeft > 0;
  }

  /** A cube that has the counterexample and no sample; or undefined if its step has been added to the samples. */
  private lemmaAgainst(counterexample: Counterexample, { pairs }: Round, target: Target): Cube | undefined {
    const { explorer } = this;
    const { samples, candidates } = explorer;
    const inside = samples.within(counterexample.cube);
    if (inside.length > 0) {
      explorer.follow(counterexample, inside);
      return undefined;
    }
    const literals = [...counterexample.cube, ...pairs.widenings(counterexample.cube).map((each) => each.difference)];
    const separator = new Separator(candidates, literals, this.budget);
    const convincing = separator.cheapest(this.convincing);
    if (convincing) return convincing;

    const isControl = (literal: number): boolean => !candidates.isData(literal) && !pairs.isDifference(literal);
    const controlFirst = separator.literals.sort((a, b) => Number(isControl(b)) - Number(isControl(a)));
    const spreadsSecret = 'members' in target && target.members[0][0].kind === 'equal';
    if (!('bad' in target) && explorer.suppose(counterexample, samples.nearest(controlFirst), spreadsSecret))
      return undefined;
    this.effortLeft -= HARMFUL_EFFORT;
    return separator.cheapest(WORTH_A_SEARCH) ?? separator.any();
  }
}
