// Assumptions do not apply during the reset. A leak that needs that is often no leak of the design, but of the policy.
import { Budget } from '../../base/budget.js';
import { Aig, conjunctsOf, type Lit, TRUE, reopened } from '../../model/circuit/aig.js';
import { builtFrom, Cone } from '../../model/circuit/cone.js';
import { litsOf } from '../../model/circuit/step.js';
import type { Bits, CircuitModel, InputBit, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import type { Leak } from '../../proof/leak.js';
import { satProver } from '../../solvers/sat/prover.js';
import { EFFORT } from './watcher.js';

/** Both runs are unrolled, with all but the reset's inputs folded in as constants, up to so many gates. */
const MOST_GATES = 4_000_000;

/**
 * The assumptions without whose breach during the reset the two runs of a leak would show L the same, whatever other
 * inputs they had then. None if that is not cheaply proved.
 */
export function brokenDuringReset(model: CircuitModel, searched: System, leak: Leak): string[] {
  const { system: whole, surroundings, policy } = model;
  const { plan, run, lowActions } = leak;
  if (surroundings.resets.length === 0 || surroundings.assumptions.length === 0) return [];
  if (plan.kind !== 'sequence' || searched.random.length > 0 || !run.high) return [];

  // What an assumption says of the state alone is nothing that an input could mend.
  const graph = reopened(whole.gates);
  const readsInput = builtFrom(whole.gates, [...whole.high, ...whole.low]);
  const onInputs = surroundings.assumptions.map(({ bare }) => graph.all(conjunctsOf(graph, bare).filter(readsInput)));
  const cone = new Cone({ ...whole, gates: graph.gates(), highSeen: [] }, onInputs);
  const watched = [...litsOf(cone.system.lowSeen), ...onInputs.map(cone.lit)].map((lit) => ({ lit, name: '' }));
  const system = { ...cone.system, lowSeen: watched };
  if (2 * lowActions.length * system.gates.left.length > MOST_GATES) return [];

  const [aig, budget] = [new Aig(), new Budget()];
  const isReset = (step: number): boolean =>
    step >= Number(system.hasSetup) && step < Number(system.hasSetup) + (policy.resetCycles ?? 1);
  const given = (owner: 'high' | 'low', actions: readonly Bits[]): ((step: number) => Lit[]) => {
    const positions = new Map(searched[owner].map(({ name }, position) => [name, position]));
    const valueIn = (step: number, { name }: InputBit): Lit => Number(actions[step]?.[positions.get(name) ?? -1] ?? 0);
    return (step) => system[owner].map((input) => (isReset(step) ? aig.variable() : valueIn(step, input)));
  };
  const low = lowActions.map((_, step) => step).map(given('low', lowActions));
  const [first, second] = [run.high, plan.actions].map((actions) => {
    const [unrolling, high] = [new Unrolling(system, aig, budget), given('high', actions)];
    return low.map((inputs, step) => unrolling.extend({ low: inputs, high: high(step) }));
  });
  const observed = cone.system.lowSeen.length;
  const differences = first.flatMap(({ lowSeen }, step) =>
    lowSeen.slice(0, observed).map((lit, i) => aig.xor(lit, second[step].lowSeen[i])),
  );
  const leaks = aig.all([aig.any(differences), ...[...first, ...second].flatMap(({ assumptions }) => assumptions)]);
  const kept = onInputs.map((_, i) =>
    aig.all(
      [first, second].flatMap((frames) =>
        frames.filter((_, step) => isReset(step)).map(({ lowSeen }) => lowSeen[observed + i]),
      ),
    ),
  );
  const prover = satProver(aig, budget);
  const prevents = (lit: Lit): boolean => prover.satisfy(aig.and(leaks, lit), EFFORT) === 'impossible';
  if (prevents(TRUE) || !prevents(aig.all(kept))) return [];
  const alone = surroundings.assumptions.filter((_, i) => prevents(kept[i]));
  return (alone.length > 0 ? alone : surroundings.assumptions).map(({ text }) => text);
}
