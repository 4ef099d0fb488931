// Searches that run on a simpler system, of which only some verdicts carry over.
import type { Budget } from '../../base/budget.js';
import { latchesByDistance, reachedFrom } from '../../model/circuit/influence.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Reduction } from '../../proof/evidence/reductions.js';
import { applyReduction, coinChains } from '../../proof/reductions/apply.js';
import { through } from './lift.js';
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
