// Bounded questions about the runs that keep a policy's assumptions. A pass waits for them, so they give up early.
import { leastThat } from '../../base/lists.js';
import { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import { Cone } from '../../model/circuit/cone.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { litsOf } from '../../model/circuit/step.js';
import type { Bits, CircuitModel, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import { satProver } from '../../solvers/sat/prover.js';
import { constantValues } from './constants.js';

/** The most steps to look ahead, and the gates that they may have in all, when simulated and when unrolled. */
const [MOST_STEPS, MOST_SIMULATED, MOST_UNROLLED] = [1024, 2_000_000, 250_000];
export const EFFORT = 5;
/** A condition that is false for so many steps is worth a warning. */
const FAR_ENOUGH = 129;

/** Watches some literals of a model, or of an extension of its graph. */
export class Watcher {
  /** Every input is random here, the assumptions are constraints, and L sees the watched literals. */
  private readonly system: System;

  constructor({ system, surroundings }: CircuitModel, watched: readonly Lit[], gates = system.gates) {
    this.system = new Cone({
      ...system,
      ...{ gates, high: [], low: [], highSeen: [], assumptions: [] },
      random: [...system.high, ...system.low, ...system.random],
      constraints: [...system.constraints, ...surroundings.assumptions.map(({ lit }) => lit)],
      lowSeen: watched.map((lit) => ({ lit, name: '' })),
    }).system;
  }

  /** Which of the literals were true in some random run. */
  sample(): boolean[] {
    const { system } = this;
    const [simulator, dice] = [new SequentialSimulator(system), new Random(1)];
    const seen = system.lowSeen.map(() => false);
    for (
      let [step, alive] = [0, -1];
      alive && step < this.stepsWithin(MOST_SIMULATED) && seen.includes(false);
      step++
    ) {
      // Two runs hold every input at 0 and at 1, as many an assumption asks.
      for (const { lit } of system.random) simulator.set(lit, (dice.word() & ~3) | 2);
      simulator.run();
      for (const lit of system.constraints) alive &= simulator.get(lit);
      system.lowSeen.forEach(({ lit }, i) => (seen[i] ||= (simulator.get(lit) & alive) !== 0));
      simulator.clock();
    }
    return seen;
  }

  /** The values of the literals, if they are cheaply proved never to change. */
  constants(): Bits | undefined {
    return constantValues(this.system, litsOf(this.system.lowSeen));
  }

  /** The first step in which no run can keep the assumptions, if one is found. */
  deadEnd(): number | undefined {
    const { aig, kept } = this.unroll();
    const prover = satProver(aig, new Budget());
    const isDead = (step: number): boolean => prover.satisfy(kept[step], EFFORT) === 'impossible';
    let [alive, dead] = [-1, 0];
    while (!isDead(dead)) {
      if (dead === kept.length - 1) return undefined;
      [alive, dead] = [dead, Math.min(4 * dead + 3, kept.length - 1)];
    }
    return leastThat(alive + 1, dead, isDead);
  }

  /** A number of steps in which no run makes any of the literals true; 0 if one may. */
  stepsWithout(): number {
    const { aig, kept, watched } = this.unroll();
    const prover = satProver(aig, new Budget());
    const early = kept.slice(0, FAR_ENOUGH);
    const isNever = (alive: Lit, step: number): boolean =>
      prover.satisfy(aig.and(alive, aig.any(watched[step])), EFFORT) === 'impossible';
    return early.every(isNever) ? early.length : 0;
  }

  private stepsWithin(gates: number): number {
    return Math.min(MOST_STEPS, Math.ceil(gates / this.system.gates.left.length));
  }

  /** `kept` tells for each step whether the run has kept the assumptions so far. */
  private unroll(): { aig: Aig; kept: Lit[]; watched: Lit[][] } {
    const run = new Unrolling(this.system, new Aig(), new Budget());
    const kept: Lit[] = [];
    while (kept.length < this.stepsWithin(MOST_UNROLLED))
      kept.push(run.aig.all([kept.at(-1) ?? TRUE, ...run.extend().constraints]));
    return { aig: run.aig, kept, watched: run.frames.map(({ lowSeen }) => lowSeen) };
  }
}
