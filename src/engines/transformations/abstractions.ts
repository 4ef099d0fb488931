// Transformations of a circuit across which only a proof carries back. The checker knows what each one preserves.
import { reachedFrom } from '../../model/circuit/influence.js';
import type { System } from '../../model/circuit/system.js';
import type { Reduction } from '../../proof/evidence/reductions.js';
import type { SystemEvidence } from '../../proof/evidence/systems.js';
import { applyReduction, coinChains } from '../../proof/reductions/apply.js';
import { type Derived, type Transformation, unchanged } from '../search.js';
import { timesKnown } from '../symbolic/uniform.js';
import { clearDeadValues, splitLatches } from './dead-values.js';
import { through } from './reduce/lift.js';

/** The liveness analysis is given up after this long. It is quick wherever the control logic is small. */
const LIVENESS_MS = 1000;

const MOST_SPLITS = 3;

const backThrough =
  (steps: Reduction[]): Derived<System>['back'] =>
  (answer) =>
    answer.verdict === 'holds'
      ? { verdict: 'holds', evidence: through(steps, answer.evidence as SystemEvidence) }
      : undefined;

const forProofs = (system: System, step: Reduction): Derived<System> => ({
  machine: applyReduction(system, step),
  back: backThrough([step]),
});

/**
 * Localisation: the latches that H's inputs reach and no coin does become inputs of H, who could compute them itself.
 * That gives H more freedom than it has, so the system is then tried as it is.
 */
export const withoutHighLogic: Transformation<System> = function* (system) {
  const [isHigh, isRandom] = [system.high, system.random].map((bits) => reachedFrom(system, bits));
  const latches = system.latches.flatMap(({ lit }, i) => (isHigh(lit) && !isRandom(lit) ? [i] : []));
  if (latches.length > 0 && system.constraints.length === 0) yield forProofs(system, { kind: 'localise', latches });
  yield unchanged(system);
};

/** The system with each latch at 0 while its value can no longer matter, and then the system as it is. */
export const withoutDeadValues: Transformation<System> = function* (system, budget) {
  const done = system.constraints.length === 0 && budget.within(LIVENESS_MS, (turn) => clearDeadValues(system, turn));
  if (done && done.result) yield forProofs(system, done.result);
  yield unchanged(system);
};

/** The system as it is, and then with other latches for the values that H knows than for those that it does not. */
export const withKnownValuesApart: Transformation<System> = function* (system, budget) {
  yield unchanged(system);
  if (system.highSeen.length === 0 || system.constraints.length > 0) return;
  const steps: Reduction[] = [];
  // A value that H has worked out may tell it another one a step later.
  for (
    let machine = system, step;
    steps.length < MOST_SPLITS && (step = splitLatches(machine, timesKnown(machine, budget)));
  ) {
    machine = applyReduction(machine, step);
    steps.push(step);
    yield { machine, back: backThrough([...steps]) };
  }
};

/**
 * A coin that waits in latches, where nobody sees it, may as well be tossed when it is used. That keeps the views but
 * not the states, so an unwinding of the result proves only NDS of the original, and a coupling only PNI.
 */
export const lateCoins: Transformation<System> = function* (system) {
  const latches = [...coinChains(system).keys()];
  if (latches.length > 0) yield forProofs(system, { kind: 'delay', latches });
};
