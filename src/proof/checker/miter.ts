// The conditions on evidence about two copies of a circuit that get the same L and random inputs.
import type { Budget } from '../../base/budget.js';
import { eitherProver } from '../../solvers/either.js';
import { Reachability } from '../bdd-steps/reachability.js';
import { type Part, S } from '../bdd-steps/space.js';
import type { Formulas } from '../evidence/shapes.js';
import type { MiterEvidence } from '../evidence/miter.js';
import { Aig, FALSE, type Gates, type Lit, not } from '../../model/circuit/aig.js';
import { constantsOf, copyStep, initialState, litsOf, SOURCES } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { mergeCopies, miter } from '../../model/circuit/miter.js';
import { withFormulas } from './formulas.js';
import { demand, type Fact, MISFIT } from './rejection.js';

const NOT_AT_START = 'the invariant does not hold at the start';
const NOT_CLOSED = 'a step leads out of the invariant';
const DIFFERS = 'two copies that meet the invariant can differ to L';

/** The copies keep the agreements, stay in the invariant, and there never differ to L. */
export function checkMiter(system: System, evidence: MiterEvidence, budget: Budget): Fact {
  const { agreements, invariant, excluded = [] } = evidence;
  const exists = (latch: number): boolean => latch < system.latches.length;
  demand(
    agreements.every((each) => exists(each.latch) && (each.kind !== 'guarded' || exists(each.guard))),
    MISFIT,
  );
  const { system: both, breaches } = mergeCopies(miter(system), agreements);
  demand(areImpossible(both.gates, breaches, budget), 'a step can break an agreement between the two copies');
  if (invariant) checkStates(both, invariant, budget);
  else checkCubes(both, excluded, budget);
  return ['res', 'holds'];
}

function checkStates(both: System, invariant: Formulas, budget: Budget): void {
  const isState = (part: Part, copy: number): boolean => part === 'latches' && copy === S;
  withFormulas(both, invariant, isState, budget, (space, [states]) => {
    demand(states && space.initial(S).implies(states), NOT_AT_START);
    demand(new Reachability(space).successors(states).implies(states), NOT_CLOSED);
    demand(!space.functions(litsOf(both.lowSeen)).some((mismatch) => mismatch.intersects(states)), DIFFERS);
  });
}

/** The invariant is all that lies outside the cubes. */
function checkCubes(both: System, cubes: readonly number[][], budget: Budget): void {
  demand(
    cubes.every((cube) => cube.every((literal) => literal >> 1 < both.latches.length)),
    MISFIT,
  );
  const aig = new Aig();
  const [latches, high, low, random] = SOURCES.map((source) => both[source].map(() => aig.variable()));
  const { next, lowSeen } = copyStep(both, aig, { latches, high, low, random });
  const cubesOn = (state: readonly Lit[]): Lit[] =>
    cubes.map((cube) => aig.all(cube.map((literal) => state[literal >> 1] ^ (literal & 1))));
  const inside = not(aig.any(cubesOn(latches)));
  const neverInside = (goals: readonly Lit[]): boolean =>
    areImpossible(
      aig,
      goals.map((goal) => aig.and(inside, goal)),
      budget,
    );
  demand(aig.any(cubesOn(constantsOf(initialState(both)))) === FALSE, NOT_AT_START);
  demand(neverInside(cubesOn(next)), NOT_CLOSED);
  demand(neverInside(lowSeen), DIFFERS);
}

function areImpossible(gates: Gates, goals: readonly Lit[], budget: Budget): boolean {
  const prover = eitherProver(gates, budget);
  return goals.every((goal) => prover.satisfy(goal) === 'impossible');
}
