// The conditions on evidence about two copies of a circuit that get the same L and random inputs.
import type { Budget } from '../../base/budget.js';
import { eitherProver } from '../../solvers/either.js';
import { Reachability } from '../bdd-steps/reachability.js';
import { type Part, S } from '../bdd-steps/space.js';
import type { Formulas } from '../evidence/shapes.js';
import type { MiterEvidence } from '../evidence/miter.js';
import { FALSE, type Lit, not } from '../../model/circuit/aig.js';
import { constantsOf, initialState, litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { Merged } from '../../model/circuit/merge.js';
import { differences, mergeCopies, miter } from '../../model/circuit/miter.js';
import { withFormulas } from './formulas.js';
import { demand, type Fact, MISFIT } from './rejection.js';

const BROKEN = 'a step can break an agreement between the two copies';
const NOT_AT_START = 'the invariant does not hold at the start';
const NOT_CLOSED = 'a step leads out of the invariant';
const DIFFERS = 'two copies that meet the invariant can differ to L';

/** In steps that keep the assumptions, the copies keep the agreements, stay in the invariant, and never differ to L. */
export function checkMiter(system: System, evidence: MiterEvidence, budget: Budget): Fact {
  const { agreements, invariant, excluded = [], registers = [] } = evidence;
  const named = agreements.flatMap((each) => (each.kind === 'guarded' ? [each.latch, each.guard] : [each.latch]));
  demand(
    [...named, ...registers.flat()].every((latch) => latch < system.latches.length),
    MISFIT,
  );
  const merged = mergeCopies(miter(system), agreements);
  if (invariant) {
    const prover = eitherProver(merged.aig, budget);
    demand(
      merged.breaches.every((breach) => prover.satisfy(breach) === 'impossible'),
      BROKEN,
    );
    checkStates(merged.system, invariant, budget);
  } else checkCubes(merged, excluded, registers, budget);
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

/** The invariant is all that lies outside the cubes. It and the agreements may each need the other to hold. */
function checkCubes(merged: Merged, cubes: readonly number[][], registers: number[][], budget: Budget): void {
  const { aig, system, kept } = merged;
  const { latches } = system;
  const atStart = [...constantsOf(initialState(system)), ...registers.map(() => FALSE)];
  const before = [...litsOf(latches), ...differences(aig, merged.state, registers)];
  const after = [...latches.map(({ next }) => next), ...differences(aig, merged.next, registers)];
  demand(
    cubes.every((cube) => cube.every((literal) => literal >> 1 < before.length)),
    MISFIT,
  );
  const cubesOn = (atoms: readonly Lit[]): Lit[] =>
    cubes.map((cube) => aig.all(cube.map((literal) => atoms[literal >> 1] ^ (literal & 1))));
  demand(aig.any(cubesOn(atStart)) === FALSE, NOT_AT_START);

  const inside = aig.and(kept, not(aig.any(cubesOn(before))));
  const prover = eitherProver(aig, budget);
  const neverInside = (goals: readonly Lit[]): boolean =>
    goals.every((goal) => prover.satisfy(aig.and(inside, goal)) === 'impossible');
  demand(neverInside(merged.breaches), BROKEN);
  demand(neverInside(cubesOn(after)), NOT_CLOSED);
  demand(neverInside(merged.badStates), DIFFERS);
}
