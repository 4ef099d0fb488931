import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { Aig, Simulator } from '../../../src/model/circuit/aig.js';
import { CircuitSolver } from '../../../src/solvers/sat/circuit.js';
import { runs, seeds } from '../../support/answers.js';

/** Random logic over five variables, so that a word is a literal's whole truth table. */
function randomLogic(random) {
  const aig = new Aig();
  const variables = range(5).map(() => aig.variable());
  const lits = [...variables];
  const pick = () => random.pick(lits) ^ random.below(2);
  for (let i = 0; i < 12; i++)
    lits.push(aig.xor(pick(), pick()), aig.ite(pick(), pick(), pick()), aig.or(pick(), pick()));
  const simulator = new Simulator(aig.gates());
  variables.forEach((lit, i) => simulator.set(lit, [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000][i]));
  simulator.run();
  return { aig, pick, rowsOf: (all) => all.reduce((rows, lit) => rows & simulator.get(lit), -1) };
}

it('a core is enough for its refutation, and usually smaller than the assumptions', () => {
  let [refuted, smaller] = [0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const random = new Random(seed);
      const { aig, pick, rowsOf } = randomLogic(random);
      const solver = new CircuitSolver(aig, new Budget());
      for (let question = 0; question < 20; question++) {
        const assumptions = range(1 + random.below(7)).map(pick);
        expect(solver.solve(assumptions)).toBe(rowsOf(assumptions) !== 0);
        if (rowsOf(assumptions) !== 0) continue;
        const core = assumptions.filter((lit) => solver.wasNeeded(lit));
        expect(rowsOf(core)).toBe(0);
        refuted++;
        smaller += Number(core.length < assumptions.length);
      }
    }),
    runs(100),
  );
  expect(smaller).toBeGreaterThan(refuted / 2);
});
