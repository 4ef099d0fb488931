import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { Aig, not, Simulator, support } from '../../../src/model/circuit/aig.js';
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

it('answers under clauses that come and go, and under one that lasts for a single question', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const random = new Random(seed);
      const { aig, pick, rowsOf } = randomLogic(random);
      const solver = new CircuitSolver(aig, new Budget());
      const some = (most) => range(1 + random.below(most)).map(pick);
      const rowsOfAny = (lits) => ~rowsOf(lits.map(not));
      let clauses = [];
      for (let question = 0; question < 20; question++) {
        if (question % 4 === 0) clauses.push([pick(), pick(), ...some(2)]);
        if (question % 4 === 0) solver.addClause(clauses.at(-1));
        if (question % 8 === 7) solver.replaceClauses((clauses = clauses.map((lits) => lits.slice(random.below(2)))));
        const [assumptions, anyOf] = [some(3), some(3)];
        const allowed = [...clauses, anyOf].reduce((rows, lits) => rows & rowsOfAny(lits), -1);
        const found = solver.solve(assumptions, Infinity, anyOf);
        expect(found).toBe((allowed & rowsOf(assumptions)) !== 0);
        if (!found) expect(allowed & rowsOf(assumptions.filter((lit) => solver.wasNeeded(lit)))).toBe(0);
        else expect(anyOf.some((lit) => solver.isTrue(lit))).toBe(true);
      }
    }),
    runs(100),
  );
});

it('justifies a solution by variables that force the goals, whatever the others are', () => {
  let partial = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const { aig, pick, rowsOf } = randomLogic(new Random(seed));
      const solver = new CircuitSolver(aig, new Budget());
      for (const goals of range(10).map(() => [pick(), pick()])) {
        if (!solver.solve(goals)) continue;
        const reasons = solver.justify(goals, new Uint8Array(aig.size));
        expect(rowsOf(reasons)).not.toBe(0);
        expect(rowsOf(reasons) & ~rowsOf(goals)).toBe(0);
        partial += Number(reasons.length < support(aig, goals).length);
      }
    }),
    runs(50),
  );
  expect(partial).toBeGreaterThan(0);
});
