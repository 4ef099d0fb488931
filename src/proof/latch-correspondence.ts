// Latch correspondence: guesses at equivalences between latches are dropped until the rest prove each other.
import type { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import { type Lit, Simulator } from '../model/circuit/aig.js';
import { type Equivalence, merge, type Merged } from '../model/circuit/merge.js';
import { Runs } from '../model/circuit/runs.js';
import { bitsOf } from '../model/circuit/step.js';
import { Stimulus } from '../model/circuit/stimulus.js';
import type { Bits, System } from '../model/circuit/system.js';
import type { Assignment, MakeProver } from '../solvers/prover.js';

/** A simulation goes on until this many steps in a row have refuted nothing. */
const [PATIENCE_AT_START, PATIENCE] = [24, 3];

export interface Induction {
  makeProver: MakeProver;
  /** What the prover may spend on one guess. */
  effort: number;
  /** Gives up once the guesses are too weak to rule out an alarm. */
  hopeful?: boolean;
  /** The most times that the guesses are put to the prover. */
  rounds?: number;
}

/** Guesses about a system whose observations are alarms. Only steps that keep its assumptions count. */
export class Guesses {
  /** Set once a simulated step has raised an alarm, after which no subset of the guesses can rule one out. */
  hopeless = false;
  private readonly random = new Random(1);
  private readonly runs: Runs;

  /** @param regroups makes latches that leave their leader together follow the first of them. */
  constructor(
    readonly system: System,
    public left: Equivalence[],
    readonly budget: Budget,
    private readonly regroups = false,
  ) {
    this.runs = new Runs(system, budget);
  }

  /**
   * Drops the guesses that random runs from a state break. From any state that meets the guesses, the ones that can be
   * proved stay true, so none of those is lost.
   */
  simulate(state?: Bits, patience = PATIENCE_AT_START): void {
    const { runs } = this;
    const stimulus = new Stimulus(runs.inputCount, this.random);
    runs.reset(state);
    for (let idle = 0; idle < patience; idle++) {
      if (this.fit()) idle = 0;
      if (runs.advance(stimulus.next()) !== 0) this.hopeless = true;
    }
  }

  /**
   * Drops guesses until no step can break one: from a state that meets them all, or else from one that meets `given`.
   * Returns the system in such a state, unless it gave up.
   */
  prove({ makeProver, effort, hopeful, rounds = Infinity }: Induction, given?: Equivalence[]): Merged | undefined {
    for (let round = 0; round < rounds && !(hopeful && this.hopeless); round++) {
      const assumed = this.left;
      this.budget.hold(assumed.length);
      const merged = merge(this.system, given ?? assumed, assumed);
      const prover = makeProver(merged.system.gates, this.budget);
      if (hopeful && !given && merged.alarms.some((lit) => typeof prover.satisfy(lit, effort) !== 'string')) break;
      let alive = new Set(assumed);
      for (const [i, guess] of assumed.entries()) {
        const found = alive.has(guess) ? prover.satisfy(merged.breaches[i], effort) : 'impossible';
        if (found === 'impossible') continue;
        if (found === 'unknown') this.left = this.left.filter((other) => other !== guess);
        else this.simulate(stateAfter(merged, found), PATIENCE);
        if (hopeful && this.hopeless) return undefined;
        alive = new Set(this.left);
      }
      if (this.left === assumed) return merged;
    }
    return undefined;
  }

  /** Weakens the guesses to fit the state of each run, and tells whether that changed any. */
  private fit(): boolean {
    const { runs, left } = this;
    this.budget.spend(10 * left.length);
    this.system.latches.forEach(({ lit }, i) => runs.set(lit, runs.state[i]));
    const differenceOf = ({ latch, leader }: Equivalence): number => runs.get(latch) ^ runs.get(leader);
    const isBroken = (guess: Equivalence): boolean => guess.guards.some((lit) => differenceOf(guess) & runs.get(lit));
    if (!left.some(isBroken)) return false;
    const successors = new Map<string, Lit>();
    this.left = left.flatMap((guess) => {
      if (!isBroken(guess)) return [guess];
      const guards = guess.guards.filter((lit) => (differenceOf(guess) & runs.get(lit)) === 0);
      if (guards.length > 0 || !this.regroups) return guards.length > 0 ? [{ ...guess, guards }] : [];
      const [group, sign] = [`${guess.leader >> 1} ${differenceOf(guess)}`, guess.leader & 1];
      const successor = successors.get(group);
      if (successor !== undefined) return [{ ...guess, leader: successor ^ sign }];
      successors.set(group, guess.latch ^ sign);
      return [];
    });
    return true;
  }
}

function stateAfter({ system, next }: Merged, assignment: Assignment): Bits {
  const simulator = new Simulator(system.gates);
  for (const lit of assignment) simulator.set(lit, -1);
  simulator.run();
  return bitsOf(next, (lit) => simulator.get(lit) !== 0);
}
