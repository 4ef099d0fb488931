// The methods on two copies, and the checker of their proofs, against a search of all pairs of states.
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { Budget, LimitReached } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { bmc } from '../../../src/engines/two-copies/bmc.js';
import { findCorrespondences } from '../../../src/engines/two-copies/correspondence.js';
import { ic3 } from '../../../src/engines/two-copies/ic3/index.js';
import { learnInvariant } from '../../../src/engines/two-copies/learning/index.js';
import { minimiseLeak } from '../../../src/engines/two-copies/minimise.js';
import { Stimulus } from '../../../src/model/circuit/stimulus.js';
import { checkMiter } from '../../../src/proof/checker/miter.js';
import { Rejection } from '../../../src/proof/checker/rejection.js';
import { replay } from '../../../src/proof/replay.js';
import { runSearch } from '../../../src/run/portfolio/attempt.js';
import { ON_DETERMINISTIC_CIRCUITS } from '../../../src/run/portfolio/methods.js';
import { satProver } from '../../../src/solvers/sat/prover.js';
import { runs, seeds } from '../../support/answers.js';
import { randomSystem, shortestDifference } from './systems.js';

/** Searches for leaks never end where there is none. */
class Shallow extends Budget {
  deepest = 40;

  reach(depth) {
    if (depth > this.deepest) throw new LimitReached('capacity');
  }
}

const byIc3 = (system, budget = new Budget()) =>
  ic3(system, budget, { correspondences: findCorrespondences(system, budget, satProver) });

function audit(system, shortest, answer) {
  if (answer.verdict === 'holds') {
    expect(shortest).toBe(Infinity);
    expect(checkMiter(system, answer.evidence, new Budget())).toEqual(['res', 'holds']);
    return;
  }
  const leak = replay(system, answer.leak, new Budget());
  expect(leak.lowActions.length).toBeGreaterThanOrEqual(shortest);
  expect(replay(system, minimiseLeak(system, leak), new Budget()).lowActions).toHaveLength(leak.lowActions.length);
}

afterEach(() => vi.restoreAllMocks());

it('every method keeps the assumptions, and gives each kind of answer that it can', () => {
  const methods = ON_DETERMINISTIC_CIRCUITS;
  const verdicts = new Map(methods.map((method) => [method, new Set()]));
  let savedByAssumptions = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomSystem(seed);
      const shortest = shortestDifference(system);
      if (shortest > shortestDifference({ ...system, assumptions: [] })) savedByAssumptions++;
      for (const method of methods) {
        const budget = new Shallow();
        // On BDDs, a few of these systems would take seconds to unroll that far.
        if (method.search === bmc && shortest === Infinity) budget.deepest = 10;
        try {
          const answer = runSearch(method, { engine: method.engines.at(seed & 1 ? -1 : 0), machine: system }, budget);
          if (answer) audit(system, shortest, answer);
          if (method.search === bmc) expect(answer.leak.lowActions).toHaveLength(shortest);
          verdicts.get(method).add(answer?.verdict);
        } catch (error) {
          if (!(error instanceof LimitReached)) throw error;
        }
        expect(budget.status.clearSteps).toBeLessThan(shortest);
      }
    }),
    runs(80),
  );
  expect(savedByAssumptions).toBeGreaterThan(3);
  for (const [{ name, proves, refutes }, given] of verdicts) {
    expect([name, given.has('holds'), given.has('violated')]).toEqual([name, Boolean(proves), Boolean(refutes)]);
  }
}, 600_000);

it('IC3 is right when simulation misleads it, and guesses that every register is equal', () => {
  vi.spyOn(Stimulus.prototype, 'next').mockImplementation(function () {
    return this.usual.map(() => 0);
  });
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomSystem(seed);
      const [budget, shortest] = [new Budget(), shortestDifference(system)];
      audit(system, shortest, byIc3(system, budget));
      expect(budget.status.clearSteps).toBeLessThan(shortest);
    }),
    runs(120),
  );
}, 600_000);

it('a learnt invariant is right when simulation misleads it, and only counterexamples lead anywhere', () => {
  vi.spyOn(Stimulus.prototype, 'next').mockImplementation(function () {
    return this.usual.map(() => 0);
  });
  let [secure, proved, withLemmas] = [0, 0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomSystem(seed);
      const [shortest, answer] = [shortestDifference(system), learnInvariant(system, new Budget())];
      if (shortest === Infinity) secure++;
      if (!answer) return;
      audit(system, shortest, answer);
      proved++;
      if (answer.evidence.excluded.length > 0) withLemmas++;
    }),
    runs(200),
  );
  expect(proved).toBeGreaterThan(0.9 * secure);
  expect(withLemmas).toBeGreaterThan(5);
}, 600_000);

it('the checker takes no proof, whole or damaged, for a system that leaks', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const [system, random] = [randomSystem(seed), new Random(seed)];
      const { evidence } = byIc3(system);
      if (!evidence) return;
      if (evidence.registers) kinds.add('registers');
      const some = (list = []) => list.filter(() => random.below(8) > 0);
      const changed = (latch) => (random.below(5) ? latch : { ...latch, next: latch.next ^ 1 });
      const relatives = range(4).map(() => ({
        ...system,
        latches: system.latches.map(changed),
        assumptions: system.assumptions.slice(random.below(2)),
      }));
      for (const leaky of relatives.filter((relative) => shortestDifference(relative) < Infinity)) {
        const damaged = {
          ...evidence,
          excluded: some(evidence.excluded).map(some),
          registers: evidence.registers?.map(some),
        };
        for (const proof of [evidence, damaged])
          expect(() => checkMiter(leaky, proof, new Budget())).toThrow(Rejection);
        kinds.add('leaky');
      }
    }),
    runs(120),
  );
  expect([...kinds].sort()).toEqual(['leaky', 'registers']);
}, 600_000);
