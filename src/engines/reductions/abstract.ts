// Searches that run on a simpler system, of which only some verdicts carry over.
import type { Budget } from '../../base/budget.js';
import { independentGroups, latchesByDistance, reachedFrom } from '../../model/circuit/influence.js';
import { play } from '../../model/circuit/simulation.js';
import { litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Reduction } from '../../proof/evidence/reductions.js';
import type { DirectEvidence } from '../../proof/evidence/systems.js';
import { applyReduction, coinChains } from '../../proof/reductions/apply.js';
import { through, Widening } from './lift.js';
import { clearDeadValues } from './liveness.js';
import { reduce } from './reduce.js';

/** Control that takes longer than this to follow is hardly control. */
const LIVENESS_MS = 1000;

export type SystemSearch = (system: System, budget: Budget) => SystemAnswer | undefined;

const proofThrough = (steps: Reduction[], answer?: SystemAnswer): SystemAnswer | undefined =>
  answer?.verdict === 'holds' ? { verdict: 'holds', evidence: through(steps, answer.evidence) } : undefined;

/** Localisation, for a search that proves RES: the latches far from L's observations are taken for inputs of H. */
export const localised =
  (search: SystemSearch): SystemSearch =>
  (system, budget) => {
    const layers = system.constraints.length > 0 ? [] : latchesByDistance(system);
    for (let kept = 1; kept < layers.length; kept = Math.ceil(1.5 * kept)) {
      const step: Reduction = { kind: 'localise', latches: layers.slice(kept).flat() };
      const proof = proofThrough([step], search(applyReduction(system, step), budget));
      if (proof) return proof;
    }
    return undefined;
  };

/** Localisation for any proof: what H alone computes, it could as well put in. If that fails, the system is tried whole. */
export const withoutHighLogic =
  (search: SystemSearch): SystemSearch =>
  (system, budget) => {
    const [isHigh, isRandom] = [system.high, system.random].map((bits) => reachedFrom(system, bits));
    const latches = system.latches.flatMap(({ lit }, i) => (isHigh(lit) && !isRandom(lit) ? [i] : []));
    const step: Reduction = { kind: 'localise', latches };
    const isWorthIt = latches.length > 0 && system.constraints.length === 0;
    return (isWorthIt && proofThrough([step], search(applyReduction(system, step), budget))) || search(system, budget);
  };

/** Tries a proof with the dead values cleared, and then on the system as it is. */
export const withoutDeadValues =
  (search: SystemSearch): SystemSearch =>
  (system, budget) => {
    const step = system.constraints.length === 0 && budget.within(LIVENESS_MS, (turn) => clearDeadValues(system, turn));
    const proof =
      step && step.result && proofThrough([step.result], search(applyReduction(system, step.result), budget));
    return proof || search(system, budget);
  };

/**
 * A random input that waits in latches, where nobody sees it, may as well be drawn when it is used. That keeps the views
 * but not the states, so an unwinding afterwards proves NDS, and a coupling PNI.
 */
export const drawnLate =
  (search: SystemSearch): SystemSearch =>
  (system, budget) => {
    const step: Reduction = { kind: 'delay', latches: [...coinChains(system).keys()] };
    if (step.latches.length === 0) return undefined;
    const reduced = reduce(applyReduction(system, step), budget);
    const steps = [step, ...reduced.path.map(({ rewrite }) => rewrite)];
    return proofThrough(
      steps,
      reduced.system.high.length === 0
        ? { verdict: 'holds', evidence: { kind: 'cone' } }
        : search(reduced.system, budget),
    );
  };

/** Decides NDI or RES on a blind system part by part, where groups of observations share no random input. */
export const inParts =
  (search: SystemSearch): SystemSearch =>
  (system, budget) => {
    const nextOf = new Map(system.latches.map(({ lit, next }) => [lit, next]));
    const groups = independentGroups(system.gates, litsOf(system.lowSeen), reachedFrom(system, system.random), nextOf);
    if (groups.length < 2 || system.constraints.length > 0) return undefined;
    const [parts, known] = [
      [] as { observations: number[]; evidence: DirectEvidence }[],
      new Map<string, SystemAnswer>(),
    ];
    for (const observations of groups) {
      const step: Reduction = { kind: 'part', observations };
      const part = applyReduction(system, step);
      // Bit slices are mostly the same circuit under other names.
      const shape = JSON.stringify(part, (key, value: unknown) => (key === 'name' ? undefined : value));
      const answer = known.get(shape) ?? search(part, budget);
      if (answer?.verdict !== 'holds') return answer && violationOfWhole(system, part, step, answer);
      known.set(shape, answer);
      parts.push({ observations, evidence: answer.evidence as DirectEvidence });
    }
    return { verdict: 'holds', evidence: { kind: 'parts', parts } };
  };

function violationOfWhole(
  system: System,
  part: System,
  step: Reduction,
  answer: SystemAnswer & { verdict: 'violated' },
): SystemAnswer {
  const widening = new Widening(part, system);
  if (!('leak' in answer))
    return { ...answer, evidence: through([step], answer.evidence), split: widening.split(answer.split) };
  const { lowActions, plan } = answer.leak;
  const run = widening.run({ ...answer.leak.run, low: lowActions });
  const { lowSeen } = play(system, run);
  return { ...answer, leak: { lowActions: run.low, lowSeen, plan: widening.plan(plan, lowSeen.length), run } };
}
