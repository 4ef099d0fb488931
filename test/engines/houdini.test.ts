import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { equivalencesOf, miter } from '../../src/model/circuit/miter.js';
import { Aig } from '../../src/model/circuit/aig.js';
import { copyStep, SOURCES } from '../../src/model/circuit/step.js';
import { Houdini } from '../../src/engines/houdini.js';
import { bddProver } from '../../src/solvers/bdd/prover.js';
import { satProver } from '../../src/solvers/sat/prover.js';
import { randomSystem } from './two-copies/systems.js';
import { runs, seeds } from '../support/answers.js';

/** The largest set of the guesses that no step can break, with no merging and no simulation. */
function inductivePart(system, guesses) {
  const aig = new Aig();
  const sources = Object.fromEntries(SOURCES.map((source) => [source, system[source].map(() => aig.variable())]));
  const { next, assumptions } = copyStep(system, aig, sources);
  const valueIn = (state, lit) =>
    (state[system.latches.findIndex((latch) => latch.lit === (lit & ~1))] ?? 0) ^ (lit & 1);
  const holds = (state, { latch, leader }) => aig.iff(valueIn(state, latch), valueIn(state, leader));
  const before = aig.all([...assumptions, ...guesses.map((guess) => holds(sources.latches, guess))]);
  const prover = satProver(aig, new Budget());
  const kept = guesses.filter((guess) => prover.satisfy(aig.and(before, holds(next, guess) ^ 1)) === 'impossible');
  return kept.length < guesses.length ? inductivePart(system, kept) : kept;
}

it('keeps exactly the guesses that prove each other', () => {
  fc.assert(
    fc.property(seeds, fc.constantFrom(satProver, bddProver), (seed, makeProver) => {
      const both = miter(randomSystem(seed));
      const constants = range(both.latches.length / 2).map((latch) => ({ kind: 'constant', latch }));
      const all = equivalencesOf(both, constants);
      const guesses = new Houdini(both, all, new Budget());
      guesses.prove({ makeProver, effort: Infinity });
      expect(guesses.candidates).toEqual(inductivePart(both, all));
    }),
    runs(100),
  );
});
