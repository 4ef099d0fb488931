import { Budget } from '../../base/budget.js';
import { Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import { coneOfInfluence } from '../../model/circuit/cone.js';
import type { Equivalence } from '../../model/circuit/merge.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { initialState, litsOf } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import { Houdini } from '../../engines/houdini.js';
import { satProver } from '../../solvers/sat/prover.js';

/** The work allowed: steps of simulation, rounds of proof, the gates that they may cover in all, and the effort for each question. */
const [STEPS, MOST_ROUNDS, MOST_GATES, EFFORT] = [32, 32, 500_000, 2];

/** The values of `lits`, if latch correspondence cheaply proves them the same in every cycle of every run. */
export function constantValues(whole: System, lits: readonly Lit[]): Bits | undefined {
  const budget = new Budget();
  const watched = lits.map((lit) => ({ lit, name: '' }));
  const system = coneOfInfluence({ ...whole, lowSeen: watched, highSeen: [], assumptions: [] });
  const first = firstCycle(system, budget);
  if (!first) return undefined;
  const changes = system.lowSeen.map((bit, i) => ({ ...bit, lit: bit.lit ^ Number(first.values[i]) }));
  const fixedAt = (state: Bits): Equivalence[] =>
    system.latches.map(({ lit }, i) => ({ latch: lit, leader: Number(state[i]), guards: [TRUE] }));
  const alarmed = { ...system, lowSeen: changes, assumptions: system.constraints };
  const guesses = new Houdini(alarmed, fixedAt(first.state), budget, true);
  guesses.simulate(STEPS, first.state);

  const rounds = Math.min(MOST_ROUNDS, Math.ceil(MOST_GATES / system.gates.left.length));
  const induction = { makeProver: satProver, effort: EFFORT, mustBeSafe: true, rounds };
  if (system.hasSetup && !guesses.prove(induction, fixedAt(initialState(system)))) return undefined;
  const merged = guesses.prove(induction);
  const prover = merged && satProver(merged.system.gates, budget);
  return merged?.badStates.every((lit) => prover?.satisfy(lit, EFFORT) === 'impossible') ? first.values : undefined;
}

/** The state and the observations in cycle 0 of some run. */
function firstCycle(system: System, budget: Budget): { state: Bits; values: Bits } | undefined {
  const start = new Unrolling(system, new Aig(), budget);
  const frames = system.hasSetup ? [start.extend(), start.extend()] : [start.extend()];
  const found = satProver(start.aig, budget).satisfy(start.aig.all(frames.flatMap((step) => step.constraints)), EFFORT);
  if (typeof found === 'string') return undefined;
  const [{ high, low, random }, simulator] = [start.runOf(found), new SequentialSimulator(system)];
  const states = frames.map((_, i) => simulator.step({ high: high[i], low: low[i], random: random[i] }));
  return { state: states.at(-2) ?? initialState(system), values: simulator.read(litsOf(system.lowSeen)) };
}
