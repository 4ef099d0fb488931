// Guesses which latches agree in two copies of a system, and drops guesses until the rest prove each other.
import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { Simulator } from '../../model/circuit/aig.js';
import type { Assignment, MakeProver } from '../../solvers/prover.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { type Correspondence, type Miter, miter } from '../../model/circuit/miter.js';
import { Pairs, Stimulus } from './runs.js';

/** A simulation goes on until this many steps in a row have refuted nothing. */
const PATIENCE = 12;
/** Past this many pairs of a guard and a latch, or this many guesses that pass simulation, guards are not tried. */
const [MAX_GUARD_PAIRS, MAX_GUARDED] = [20_000_000, 50_000];
/** What the prover may spend on one guess. */
const EFFORT = 30;

class Guesses {
  private readonly random = new Random(1);
  /** Set once L has seen a difference in some simulated step, after which no subset of the guesses is a proof. */
  hopeless = false;

  constructor(
    private readonly system: System,
    public left: Correspondence[],
    private readonly budget: Budget,
  ) {}

  /**
   * Drops the guesses that random runs from these pairs break. From any pair that meets the guesses, the ones that
   * can be proved stay true, so none of those is lost.
   */
  refute(pairs: Pairs, patience = PATIENCE): void {
    const stimulus = new Stimulus(pairs.inputCount, this.random);
    const [a, b] = pairs.states;
    const holds = (guess: Correspondence): boolean => {
      const { latch } = guess;
      const differs = a[latch] ^ b[latch];
      if (guess.kind === 'guarded') return (differs & (guess.value ? a[guess.guard] : ~a[guess.guard])) === 0;
      return differs === 0 && (guess.kind === 'equal' || a[latch] === -Number(this.system.latches[latch].initial));
    };
    for (let idle = 0; idle < patience; idle++) {
      this.budget.spend(10 * this.left.length);
      const before = this.left.length;
      this.left = this.left.filter(holds);
      if (this.left.length < before) idle = 0;
      if (pairs.step(stimulus.next()) !== 0) this.hopeless = true;
    }
  }

  /** Drops guesses until no step from a pair that meets them all can break one. With `hopeful`, only while they
   * are enough to keep L from seeing a difference. */
  prove(makeProver: MakeProver, hopeful: boolean): Miter | undefined {
    while (!(hopeful && this.hopeless)) {
      const [before, assumed] = [this.left.length, strongest(this.left)];
      this.budget.hold(assumed.length);
      const both = miter(this.system, assumed);
      const prover = makeProver(both.system.gates, this.budget);
      if (hopeful && both.system.lowSeen.some(({ lit }) => typeof prover.satisfy(lit, EFFORT) !== 'string')) break;
      let alive = new Set(assumed);
      assumed.forEach((guess, i) => {
        const found =
          alive.has(guess) && !(hopeful && this.hopeless) ? prover.satisfy(both.breaches[i], EFFORT) : 'impossible';
        if (found === 'impossible') return;
        this.left = this.left.filter((other) => other !== guess);
        if (found !== 'unknown') this.refute(this.pairsAfter(both, found), 3);
        alive = new Set(this.left);
      });
      if (this.left.length === before && !(hopeful && this.hopeless)) return both;
    }
    return undefined;
  }

  private pairsAfter({ system, next }: Miter, assignment: Assignment): Pairs {
    const simulator = new Simulator(system.gates);
    for (const lit of assignment) simulator.set(lit, -1);
    simulator.run();
    const pairs = new Pairs(this.system, this.budget);
    pairs.states.forEach((state, copy) => state.set(next[copy].map((lit) => simulator.get(lit))));
    return pairs;
  }
}

/** The guesses that no other one implies. */
function strongest(guesses: readonly Correspondence[]): Correspondence[] {
  const strength = ({ kind }: Correspondence): number => ['guarded', 'equal', 'constant'].indexOf(kind);
  const best = new Map<number, number>();
  for (const guess of guesses) best.set(guess.latch, Math.max(best.get(guess.latch) ?? 0, strength(guess)));
  return guesses.filter((guess) => strength(guess) === best.get(guess.latch));
}

/** That each latch is constant, or equal, as far as runs from the start show. */
function plainGuesses(system: System, budget: Budget): Guesses {
  const all = system.latches.flatMap((_, latch): Correspondence[] => [
    { kind: 'constant', latch },
    { kind: 'equal', latch },
  ]);
  const guesses = new Guesses(system, all, budget);
  for (let run = 0; run < 3 && !guesses.hopeless; run++) guesses.refute(new Pairs(system, budget), 2 * PATIENCE);
  return guesses;
}

/** That one of `latches` is equal while one of `guards` has some value, as far as runs from the start show. */
function guardedGuesses(
  system: System,
  latches: readonly number[],
  guards: readonly number[],
  budget: Budget,
): Correspondence[] {
  if (latches.length * guards.length > MAX_GUARD_PAIRS) return [];
  const samples: { values: Int32Array; differences: Int32Array }[] = [];
  for (let run = 0; run < 8; run++) {
    const pairs = new Pairs(system, budget);
    const stimulus = new Stimulus(pairs.inputCount, new Random(run));
    const [a, b] = pairs.states;
    for (let step = 0; step < 4 * PATIENCE; step++) {
      pairs.step(stimulus.next());
      samples.push({ values: a.slice(), differences: a.map((word, latch) => word ^ b[latch]) });
    }
  }
  // Runs in which a guard never holds, or a latch never differs, say nothing for a guess and would let most through.
  const conditions = guards
    .flatMap((guard) => [false, true].map((value) => ({ guard, value })))
    .filter(({ guard, value }) => samples.some(({ values }) => values[guard] !== (value ? 0 : -1)));
  const guesses: Correspondence[] = [];
  for (const latch of latches) {
    const differing = samples.filter(({ differences }) => differences[latch] !== 0);
    budget.spend(20 * guards.length);
    for (const { guard, value } of differing.length > 0 ? conditions : []) {
      const isBroken = differing.some(
        ({ values, differences }) => differences[latch] & (value ? values[guard] : ~values[guard]),
      );
      if (guard !== latch && !isBroken) guesses.push({ kind: 'guarded', latch, guard, value });
    }
    if (guesses.length > MAX_GUARDED) return [];
  }
  return guesses;
}

/**
 * The latches that are provably constant, or equal in both copies. Undefined if the system has random inputs and L
 * soon sees the copies differ: that is seldom a leak, and it rules out any proof on two copies.
 */
export function provedCorrespondences(
  system: System,
  budget: Budget,
  makeProver: MakeProver,
): Correspondence[] | undefined {
  const guesses = plainGuesses(system, budget);
  if (guesses.hopeless && !isDeterministic(system)) return undefined;
  guesses.prove(makeProver, false);
  return strongest(guesses.left);
}

/** The proof of RES, if what can be proved of the guesses leaves L no difference to see. */
function proofFrom(guesses: Guesses, budget: Budget, makeProver: MakeProver): SystemAnswer | undefined {
  const both = guesses.prove(makeProver, true)?.system;
  if (!both) return undefined;
  const prover = makeProver(both.gates, budget);
  if (!both.lowSeen.every(({ lit }) => prover.satisfy(lit) === 'impossible')) return undefined;
  return { verdict: 'holds', evidence: { kind: 'lockstep', agreements: strongest(guesses.left) } };
}

/** Proves RES by latches that are constant or equal in both copies. */
export function proveByCorrespondence(
  system: System,
  budget: Budget,
  makeProver: MakeProver,
): SystemAnswer | undefined {
  return proofFrom(plainGuesses(system, budget), budget, makeProver);
}

/** Also tries latches that are equal only while another has some value, as a register is while tagged as public. */
export function proveByGuards(system: System, budget: Budget, makeProver: MakeProver): SystemAnswer | undefined {
  const plain = plainGuesses(system, budget);
  if (plain.hopeless) return undefined;
  const observed = plain.left;
  plain.prove(makeProver, false);
  const equalIn = (guesses: Correspondence[]): number[] =>
    guesses.filter(({ kind }) => kind === 'equal').map(({ latch }) => latch);
  const stillEqual = new Set(equalIn(plain.left));
  const differing = [...system.latches.keys()].filter((latch) => !stillEqual.has(latch));
  const guarded = guardedGuesses(system, differing, equalIn(observed), budget);
  return guarded.length > 0
    ? proofFrom(new Guesses(system, [...observed, ...guarded], budget), budget, makeProver)
    : undefined;
}
