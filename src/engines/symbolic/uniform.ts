import type { Budget } from '../../base/budget.js';
import type { Lit } from '../../model/circuit/aig.js';
import { reachedFrom, shownLatches } from '../../model/circuit/influence.js';
import { litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { Diagram } from '../../model/diagram.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Reachability } from '../../proof/bdd-steps/reachability.js';
import { Space } from '../../proof/bdd-steps/space.js';
import { type Roles, UniformStep } from '../../proof/bdd-steps/uniform.js';
import type { DirectEvidence } from '../../proof/evidence/systems.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import type { Context } from '../search.js';

/** The latches that both H's inputs and coins reach. If their values are well masked, L may as well be shown them. */
function maskedLatches(system: System): Set<Lit> {
  const [isHigh, isRandom] = [system.high, system.random].map((bits) => reachedFrom(system, bits));
  return new Set(litsOf(system.latches).filter((lit) => isHigh(lit) && isRandom(lit)));
}

/**
 * Roles for the latches, if L is shown some. It shares whatever follows from those, and H knows what no coin reaches.
 */
function rolesOf(system: System, shown: ReadonlySet<Lit>): Roles {
  const { latches, high, random } = system;
  const cutLoose = { ...system, latches: latches.filter(({ lit }) => !shown.has(lit)) };
  const [isUnknownToLow, isUnknownToHigh] = [[...high, ...random], random].map((bits) => reachedFrom(cutLoose, bits));
  const where = (test: (lit: number) => boolean): number[] => [...latches.keys()].filter((i) => test(latches[i].lit));
  return {
    shared: where((lit) => !isUnknownToLow(lit)),
    known: where((lit) => isUnknownToLow(lit) && !isUnknownToHigh(lit)),
  };
}

/** The latches that coins reach, and that are not hidden. */
function openData(system: System, { shared, known }: Roles): number[] {
  const isRandom = reachedFrom(system, system.random);
  return [...shared, ...known].filter((i) => isRandom(system.latches[i].lit));
}

/**
 * Proves NDS, or with `counted` PNI, where RES fails because the state holds a secret of the machine's own, such as a
 * key or a random map, of which neither agent knows anything. H may well see a key that has been spent.
 */
export function proveUniform(system: System, budget: Budget, { counted }: Context): SystemAnswer | undefined {
  const [shown, masked] = [shownLatches(system), maskedLatches(system)];
  const choices = [...masked].every((lit) => shown.has(lit)) ? [shown] : [new Set([...shown, ...masked]), shown];
  return withManager(budget, (manager) => {
    const space = new Space(manager, { ...system, assumptions: [] }, { brief: true });
    const attempt = (roles: Roles, free: number[]): DirectEvidence | undefined => {
      const reachability = new Reachability(space, free);
      reachability.explore();
      return proofOn(space, reachability.reached, roles, counted);
    };
    // The values of the data that the agents know seldom matter, and make most of the reachable states. So the first
    // attempts let that data take any value.
    let evidence: DirectEvidence | undefined;
    for (const roles of choices.map((each) => rolesOf(system, each))) {
      evidence ??= attempt(roles, openData(system, roles));
    }
    evidence ??= attempt(rolesOf(system, shown), []);
    return evidence && { verdict: 'holds', evidence };
  });
}

/**
 * A register may hold first a value that H has seen, and later one that it has not. This gives, for each latch, the
 * states of the control logic in which H could work it out, and then the others. The variables are latches, by position.
 */
export function timesKnown(system: System, budget: Budget): Diagram {
  const isData = reachedFrom(system, [...system.high, ...system.random]);
  const control = [...system.latches.keys()].filter((i) => !isData(system.latches[i].lit));
  return withManager(budget, (manager) => {
    const space = new Space(manager, { ...system, assumptions: [] }, { brief: true });
    const roles = rolesOf(system, shownLatches(system));
    const reachability = new Reachability(space, openData(system, roles));
    reachability.explore();
    let step = new UniformStep(space, reachability.reached, roles);
    for (let { known } = roles, more; (more = step.revealed()).length > 0;)
      step = new UniformStep(space, reachability.reached, { ...roles, known: (known = [...known, ...more]) });
    const times = step.revealedWhile(control);
    const roots = system.latches.flatMap((_, i) => {
      const when = times.get(i) ?? manager.constant(false);
      return [when, when.not()];
    });
    return toDiagram(roots, (variable) => space.locateVariable(variable).index);
  });
}

/** Lets H know each hidden latch that it could work out, until the claim is kept or none is left. */
function proofOn(space: Space, states: Bdd, roles: Roles, counted: boolean): DirectEvidence | undefined {
  const step = new UniformStep(space, states, roles);
  const fault = step.fault(counted);
  if (!fault) return { kind: 'uniform', ...roles, states: space.save([states]), counted };
  const revealed = fault === 'view' ? [] : step.revealed();
  return revealed.length > 0
    ? proofOn(space, states, { ...roles, known: [...roles.known, ...revealed] }, counted)
    : undefined;
}
