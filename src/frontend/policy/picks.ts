import { Budget, LimitReached, MIB, now } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { localFunction } from '../../solvers/bdd/prover.js';
import { type Aig, FALSE, type Gates, type Lit, not, support } from '../../model/circuit/aig.js';
import { foldDiagram } from '../../model/diagram.js';

/** Reading a model has no limits of its own, so the little reasoning that it needs gets these. */
export function whileReading<T>(task: string, work: (budget: Budget) => T): T {
  try {
    return work(new Budget({ deadline: now() + 20_000, bytes: 1024 * MIB }));
  } catch (error) {
    throw error instanceof LimitReached ? new InputError('limit', `It is too hard to work out ${task}.`) : error;
  }
}

/** The constraints that a chain of shared inputs links to the given ones. */
function linkedTo(gates: Gates, constraints: readonly Lit[], inputs: Iterable<Lit>): Lit[] {
  const reached = new Set(inputs);
  const rest = new Map(constraints.map((lit) => [lit, support(gates, [lit])]));
  for (let before = Infinity; rest.size < before;) {
    before = rest.size;
    for (const [lit, reads] of rest) {
      if (!reads.some((input) => reached.has(input))) continue;
      for (const input of reads) reached.add(input);
      rest.delete(lit);
    }
  }
  return constraints.filter((lit) => !rest.has(lit));
}

/**
 * An agent picks among the start values that the constraints allow. This turns every pattern of its `picks` into such
 * a value, and an allowed pattern into itself, so that the agent's actions need no side condition.
 *
 * @param picks maps inputs of `gates` to their literals in `aig`; so does the result.
 */
export function allowedPicks(gates: Gates, constraints: readonly Lit[], picks: Map<Lit, Lit>, aig: Aig): Map<Lit, Lit> {
  const linked = linkedTo(gates, constraints, picks.keys());
  if (linked.length === 0) return picks;
  return whileReading('which start values the model allows', (budget) =>
    withManager(budget, (manager) => {
      const { result, leaves } = localFunction(manager, gates, linked, Infinity);
      const others = leaves.flatMap((lit, variable) => (picks.has(lit) ? [] : [variable]));
      const allowed = result?.exists(manager.cube(others));
      if (!allowed || allowed.isFalse) return picks;
      const branch = (variable: number, a: Lit, b: Lit): Lit => aig.ite(picks.get(leaves[variable]) ?? FALSE, a, b);
      const [isAllowed] = foldDiagram(toDiagram([allowed]), FALSE, not, branch);
      const fallback = allowed.example();
      const repaired = new Map(picks);
      for (const variable of allowed.support()) {
        const value = fallback.has(variable);
        const isForced = allowed.implies(manager.cube([variable], () => value));
        const pick = picks.get(leaves[variable]) ?? FALSE;
        repaired.set(leaves[variable], isForced ? Number(value) : aig.ite(isAllowed, pick, Number(value)));
      }
      return repaired;
    }),
  );
}
