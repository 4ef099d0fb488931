import { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Aig, FALSE, type Lit, TRUE } from '../../model/circuit/aig.js';
import { coneOf } from '../../model/circuit/cone.js';
import { litsOf } from '../../model/circuit/step.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import { satProver } from '../../solvers/sat/prover.js';
import { EFFORT } from './watcher.js';

/** A released register may give a choice away some cycles after it is made. */
const CYCLES_AFTER = 3;
const MOST_GATES = 200_000;

/**
 * Whether two runs with the same actions of L cannot differ in any choice of H that is wired to L's observations, and
 * yet both keep the assumptions and release the same. False if that is not cheaply proved.
 */
export function highHasNoFreedom({ system: whole, ports, surroundings, policy }: CircuitModel): boolean {
  const seen = coneOf(whole, litsOf(whole.lowSeen));
  const choices = whole.high.filter(({ lit }) => seen.has(lit));
  if (whole.assumptions.length === 0 || choices.length === 0) return false;
  // An input is H's choice only while its condition holds.
  const conditions = ports.highInputs.flatMap(({ bits, when }) =>
    when === undefined ? [] : bits.map((lit) => [lit, when] as const),
  );
  const conditionOf = new Map(conditions);
  const watched = [surroundings.running, ...choices.flatMap(({ lit }) => [lit, conditionOf.get(lit) ?? TRUE])];
  const cone = coneOf(whole, [...watched, ...whole.assumptions]);
  const system: System = {
    ...cone.system,
    lowSeen: watched.map((lit) => ({ lit: cone.lit(lit), name: '' })),
    assumptions: whole.assumptions.map(cone.lit),
  };

  const canDiffer = (setup: boolean, steps: number): boolean => {
    if (!choices.some((choice) => choice.setup === setup)) return false;
    if (steps * system.gates.left.length > MOST_GATES) return true;
    const [aig, budget] = [new Aig(), new Budget()];
    // Start values are picked in the initial state, and inputs in any state in which the design runs.
    const state = setup ? undefined : system.latches.map(() => aig.variable());
    const [one, other] = range(2).map(() => new Unrolling(system, aig, budget, state));
    for (let step = 0; step < steps; step++) {
      const { low, random } = one.extend();
      other.extend({ low, random });
    }
    const [first, second] = [one, other].map(({ frames }) => frames[0].lowSeen.slice(1));
    const running = aig.all(one.frames.map(({ lowSeen }) => lowSeen[0]));
    const differs = choices.map((choice, i): Lit =>
      choice.setup === setup ? aig.and(first[2 * i + 1], aig.xor(first[2 * i], second[2 * i])) : FALSE,
    );
    const kept = [...one.frames, ...other.frames].flatMap(({ assumptions }) => assumptions);
    return (
      satProver(aig, budget).satisfy(aig.all([setup ? TRUE : running, aig.any(differs), ...kept]), EFFORT) !==
      'impossible'
    );
  };
  const resetCycles = surroundings.resets.length > 0 ? (policy.resetCycles ?? 1) : 0;
  return !canDiffer(false, 1 + CYCLES_AFTER) && !canDiffer(true, 2 + resetCycles + CYCLES_AFTER);
}
