import type { Budget } from '../../base/budget.js';
import { support } from '../../model/circuit/aig.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Reachability } from '../../proof/bdd-steps/reachability.js';
import { Space } from '../../proof/bdd-steps/space.js';
import { type Roles, UniformStep } from '../../proof/bdd-steps/uniform.js';
import { withManager } from '../../solvers/bdd/manager.js';

/** L knows a latch that an observed bit shows alone, and whatever is computed from what it knows. */
function guessRoles(system: System): Roles {
  const { gates, latches, lowSeen, high, random } = system;
  const isSecret = reachedFrom(system, [...high, ...random]);
  const shown = new Set(
    lowSeen.flatMap(({ lit }) => [support(gates, [lit]).filter(isSecret)].filter(({ length }) => length === 1).flat()),
  );
  const cutLoose = { ...system, latches: latches.filter(({ lit }) => !shown.has(lit)) };
  const [isUnknownToLow, isUnknownToHigh] = [[...high, ...random], random].map((bits) => reachedFrom(cutLoose, bits));
  const where = (test: (lit: number) => boolean): number[] => [...latches.keys()].filter((i) => test(latches[i].lit));
  return {
    shared: where((lit) => !isUnknownToLow(lit)),
    known: where((lit) => isUnknownToLow(lit) && !isUnknownToHigh(lit)),
  };
}

/**
 * Proves NDS, or with `counted` PNI, where RES fails because the state holds a secret of the machine's own, such as a
 * key or a random map, of which neither agent knows anything. H may well see a key that has been spent.
 */
export function proveUniform(system: System, budget: Budget, counted: boolean): SystemAnswer | undefined {
  const roles = guessRoles(system);
  return withManager(budget, (manager) => {
    const space = new Space(manager, { ...system, assumptions: [] }, { brief: true });
    const reachability = new Reachability(space);
    reachability.explore();
    const { reached } = reachability;
    for (;;) {
      const step = new UniformStep(space, reached, roles);
      const fault = step.fault(counted);
      if (!fault)
        return { verdict: 'holds', evidence: { kind: 'uniform', ...roles, states: space.save([reached]), counted } };
      const revealed = fault === 'view' ? [] : step.revealed();
      if (revealed.length === 0) return undefined;
      roles.known.push(...revealed);
    }
  });
}
