// Latch correspondence: guesses at equivalences between latches are dropped until the rest prove each other.
import type { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import { type Lit, nodeOf, Simulator } from '../model/circuit/aig.js';
import { type Equivalence, merge, type Merged } from '../model/circuit/merge.js';
import { Runs } from '../model/circuit/runs.js';
import { litsOf, OWNERS } from '../model/circuit/step.js';
import { Stimulus } from '../model/circuit/stimulus.js';
import type { Bits, System } from '../model/circuit/system.js';
import type { Assignment, MakeProver } from '../solvers/prover.js';

/** A simulation from states that may be unreachable goes on until this many steps in a row have refuted nothing. */
const PATIENCE = 2;

export interface Induction {
  makeProver: MakeProver;
  /** What the prover may spend on one guess. */
  effort: number;
  /** Gives up once the guesses are too weak to rule out an alarm. */
  hopeful?: boolean;
  /** The most times that the guesses are put to the prover. */
  rounds?: number;
}

/**
 * Guesses about a system whose observations are alarms. Only steps that keep its assumptions count. From any state that
 * meets the guesses, those that can be proved stay true, so no simulation loses one of them.
 */
export class Guesses {
  /** Set once a simulated step has raised an alarm, after which no subset of the guesses can rule one out. */
  hopeless = false;
  private readonly random = new Random(1);
  readonly runs: Runs;
  /** Per latch's node, its position in a state. */
  private readonly positions: Int32Array;

  /**
   * @param left has any guess about a leader or guard before those that name it.
   * @param regroups makes latches that leave their leader together follow the first of them.
   */
  constructor(
    readonly system: System,
    public left: Equivalence[],
    readonly budget: Budget,
    private readonly regroups = false,
  ) {
    this.runs = new Runs(system, budget);
    this.positions = new Int32Array(system.gates.left.length);
    system.latches.forEach(({ lit }, i) => (this.positions[nodeOf(lit)] = i));
  }

  /** Drops the guesses that random runs from a state break, in so many steps or until an alarm. */
  simulate(steps: number, state?: Bits): void {
    const stimulus = this.runs.restart(this.random.word(), state);
    this.fit();
    for (let step = 0; step < steps && !this.hopeless; step++) this.advance(stimulus.next());
  }

  /**
   * Drops guesses until no step can break one: from a state that meets them all, or else from one that meets `given`.
   * Returns the system in such a state, unless it gave up.
   */
  prove({ makeProver, effort, hopeful, rounds = Infinity }: Induction, given?: Equivalence[]): Merged | undefined {
    if (!given) this.scatter();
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
        else this.follow(merged, found, !given);
        if (hopeful && this.hopeless) return undefined;
        alive = new Set(this.left);
      }
      if (this.left === assumed) return merged;
    }
    return undefined;
  }

  /** Most guesses that are true but cannot be proved fall to random states, which cost less than a prover's. */
  private scatter(): void {
    const states = new Stimulus(this.system.latches.length, this.random);
    for (let before; this.left !== before;) {
      before = this.left;
      const stimulus = this.runs.restart(this.random.word());
      this.runs.state.set(states.next());
      this.conform();
      this.wander(stimulus);
    }
  }

  /**
   * Simulates on from a step that breaks a guess. With `varied`, it then tries steps near that one, which tend to break
   * the guesses about the same word. Those start from the broken latches' new values, which gets a counter past a carry.
   */
  private follow(merged: Merged, step: Assignment, varied: boolean): void {
    const { runs, random, positions } = this;
    const simulator = new Simulator(merged.system.gates);
    for (const lit of step) simulator.set(lit, -1);
    simulator.run();
    const wordsOf = (lits: Lit[]): Int32Array => Int32Array.from(lits.map((lit) => simulator.get(lit)));
    const [state, inputs] = [merged.state, OWNERS.flatMap((owner) => litsOf(merged.system[owner]))].map(wordsOf);
    // The first lane stays as it is, and in the others a bit flips 1/4, 1/8 or 1/16 of the time.
    const near = (word: number): number =>
      word ^ (random.word() & random.word() & (random.word() | 0xff00) & (random.word() | 0xffff00) & ~1);
    const stimulus = runs.restart(random.word());
    runs.state.set(wordsOf(merged.next));
    for (let broken = this.fit(); varied && broken.length > 0; broken = this.advance(inputs.map(near))) {
      for (const { latch } of broken) state[positions[nodeOf(latch)]] = -(this.wordOf(latch) & 1);
      runs.state.set(state.map(near));
      this.conform();
    }
    this.wander(stimulus);
  }

  private wander(stimulus: Stimulus): void {
    for (let idle = 0; idle < PATIENCE; idle++) if (this.advance(stimulus.next()).length > 0) idle = -1;
  }

  /** Changes the state of each run to meet the guesses. */
  private conform(): void {
    for (const guess of this.left) {
      this.runs.state[this.positions[nodeOf(guess.latch)]] ^= this.lanesBreaking(guess, guess.guards);
    }
  }

  private advance(inputs: Int32Array): Equivalence[] {
    if (this.runs.advance(inputs) !== 0) this.hopeless = true;
    return this.fit();
  }

  /** Weakens the guesses to fit the state of each run, and returns those that did not. */
  private fit(): Equivalence[] {
    this.budget.spend(20 * this.left.length);
    const broken = this.left.filter((guess) => this.lanesBreaking(guess, guess.guards) !== 0);
    if (broken.length === 0) return broken;
    const successors = new Map<string, Lit>();
    const weakened = new Map(broken.map((guess) => [guess, this.weakened(guess, successors)]));
    this.left = this.left.map((guess) => weakened.get(guess) ?? guess).filter(({ guards }) => guards.length > 0);
    return broken;
  }

  /** What is left of a broken guess: nothing, if it has no guard. */
  private weakened(guess: Equivalence, successors: Map<string, Lit>): Equivalence {
    if (this.regroups) {
      const [group, sign] = [`${nodeOf(guess.leader)} ${this.lanesBreaking(guess, guess.guards)}`, guess.leader & 1];
      const successor = successors.get(group);
      if (successor !== undefined) return { ...guess, leader: successor ^ sign };
      successors.set(group, guess.latch ^ sign);
    }
    return { ...guess, guards: guess.guards.filter((guard) => this.lanesBreaking(guess, [guard]) === 0) };
  }

  private lanesBreaking({ latch, leader }: Equivalence, guards: readonly Lit[]): number {
    const difference = this.wordOf(latch) ^ this.wordOf(leader);
    let lanes = 0;
    if (difference !== 0) for (const guard of guards) lanes |= difference & this.wordOf(guard);
    return lanes;
  }

  private wordOf(lit: Lit): number {
    return (nodeOf(lit) === 0 ? 0 : this.runs.state[this.positions[nodeOf(lit)]]) ^ -(lit & 1);
  }
}
