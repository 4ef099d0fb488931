// Houdini: starts from many candidate invariants, and drops those that a step can break until the rest are inductive
// together. Here each candidate says that a latch equals another or a constant, which makes it latch correspondence
// (van Eijk's method). "Equivalence", "correspondence" and a certificate's "agreement" all mean such a fact.
import type { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import { type Lit, nodeOf, Simulator } from '../model/circuit/aig.js';
import { type Equivalence, merge, type Merged } from '../model/circuit/merge.js';
import { Runs } from '../model/circuit/runs.js';
import { litsOf, OWNERS } from '../model/circuit/step.js';
import { busStartsOf, Stimulus } from '../model/circuit/stimulus.js';
import type { Bits, System } from '../model/circuit/system.js';
import type { Assignment, MakeProver } from '../solvers/prover.js';

/** A simulation from states that may be unreachable goes on until this many steps in a row have refuted nothing. */
const PATIENCE = 2;

export interface Induction {
  makeProver: MakeProver;
  /** What the prover may spend on one candidate. */
  effort: number;
  /** Set to give up once the candidates are too weak to rule out the bad states. */
  mustBeSafe?: boolean;
  /** The most times that the candidates are put to the prover. */
  rounds?: number;
}

/**
 * Candidate invariants of a system whose observations mark its bad states. Only steps that keep its assumptions count.
 * Simulation drops most of the false candidates before a prover is asked. It may start in any state that meets all the
 * candidates, reachable or not, since those that are inductive stay true from there.
 */
export class Houdini {
  /** Set once simulation has reached a bad state. No subset of the candidates can then rule those out. */
  sawBadState = false;
  private readonly random = new Random(1);
  readonly runs: Runs;
  /** Per latch's node, its position in a state. */
  private readonly positions: Int32Array;

  /**
   * @param candidates are in an order in which one about a leader or a guard comes before those that name it.
   * @param regroups is set to keep latches that part from their leader in the same runs as equal to one another.
   */
  constructor(
    readonly system: System,
    public candidates: Equivalence[],
    readonly budget: Budget,
    private readonly regroups = false,
  ) {
    this.runs = new Runs(system, budget);
    this.positions = new Int32Array(system.gates.left.length);
    system.latches.forEach(({ lit }, i) => (this.positions[nodeOf(lit)] = i));
  }

  /** Drops the candidates that random runs from a state break, in so many steps or until a bad state. */
  simulate(steps: number, state?: Bits): void {
    const stimulus = this.runs.restart(this.random.word(), state);
    this.fit();
    for (let step = 0; step < steps && !this.sawBadState; step++) this.advance(stimulus.next());
  }

  /**
   * Drops candidates until no step can break one, from a state that meets them all. With `given`, the step is from a
   * state that meets those instead, which is the base case of an induction. Returns the system with the equal latches
   * merged, unless it gave up.
   */
  prove({ makeProver, effort, mustBeSafe, rounds = Infinity }: Induction, given?: Equivalence[]): Merged | undefined {
    if (!given) this.scatter();
    for (let round = 0; round < rounds && !(mustBeSafe && this.sawBadState); round++) {
      const assumed = this.candidates;
      this.budget.hold(assumed.length);
      const merged = merge(this.system, given ?? assumed, assumed);
      const prover = makeProver(merged.system.gates, this.budget);
      if (mustBeSafe && !given && merged.badStates.some((lit) => typeof prover.satisfy(lit, effort) !== 'string'))
        break;
      let alive = new Set(assumed);
      for (const [i, candidate] of assumed.entries()) {
        const found = alive.has(candidate) ? prover.satisfy(merged.breaches[i], effort) : 'impossible';
        if (found === 'impossible') continue;
        if (found === 'unknown') this.candidates = this.candidates.filter((other) => other !== candidate);
        else this.follow(merged, found, !given);
        if (mustBeSafe && this.sawBadState) return undefined;
        alive = new Set(this.candidates);
      }
      if (this.candidates === assumed) return merged;
    }
    return undefined;
  }

  /** Simulates from random states that meet the candidates. That drops most of those which are not inductive. */
  private scatter(): void {
    const states = new Stimulus(busStartsOf(this.system.latches), this.random);
    for (let before; this.candidates !== before;) {
      before = this.candidates;
      const stimulus = this.runs.restart(this.random.word());
      this.runs.state.set(states.next());
      this.conform();
      this.wander(stimulus);
    }
  }

  /**
   * Makes the most of a counterexample to induction, by simulating on from it. With `varied`, it also tries steps near
   * that one, which tend to break the candidates about other bits of the same word. Those steps start from the broken
   * latches' new values, so that a counter gets past a carry.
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

  /** Simulates on with random inputs, for as long as that drops candidates. */
  private wander(stimulus: Stimulus): void {
    for (let idle = 0; idle < PATIENCE; idle++) if (this.advance(stimulus.next()).length > 0) idle = -1;
  }

  /** Changes the state of each run to meet the candidates. */
  private conform(): void {
    for (const candidate of this.candidates) {
      this.runs.state[this.positions[nodeOf(candidate.latch)]] ^= this.lanesBreaking(candidate, candidate.guards);
    }
  }

  private advance(inputs: Int32Array): Equivalence[] {
    if (this.runs.advance(inputs) !== 0) this.sawBadState = true;
    return this.fit();
  }

  /** Weakens the candidates to fit the state of each run, and returns those that did not. */
  private fit(): Equivalence[] {
    this.budget.spend(20 * this.candidates.length);
    const broken = this.candidates.filter((candidate) => this.lanesBreaking(candidate, candidate.guards) !== 0);
    if (broken.length === 0) return broken;
    const successors = new Map<string, Lit>();
    const weakened = new Map(broken.map((candidate) => [candidate, this.weakened(candidate, successors)]));
    this.candidates = this.candidates
      .map((candidate) => weakened.get(candidate) ?? candidate)
      .filter(({ guards }) => guards.length > 0);
    return broken;
  }

  /** What is left of a broken candidate: nothing, if it has no guard. */
  private weakened(candidate: Equivalence, successors: Map<string, Lit>): Equivalence {
    if (this.regroups) {
      const [group, sign] = [
        `${nodeOf(candidate.leader)} ${this.lanesBreaking(candidate, candidate.guards)}`,
        candidate.leader & 1,
      ];
      const successor = successors.get(group);
      if (successor !== undefined) return { ...candidate, leader: successor ^ sign };
      successors.set(group, candidate.latch ^ sign);
    }
    return { ...candidate, guards: candidate.guards.filter((guard) => this.lanesBreaking(candidate, [guard]) === 0) };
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
