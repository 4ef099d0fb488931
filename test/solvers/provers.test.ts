import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { bddProver } from '../../src/solvers/bdd/prover.js';
import { Aig, not, Simulator } from '../../src/model/circuit/aig.js';
import { satProver } from '../../src/solvers/sat/prover.js';
import { runs, seeds } from '../support/answers.js';

function isTrueUnder(aig, lit, assignment) {
  const simulator = new Simulator(aig.gates());
  for (const variable of assignment) simulator.set(variable, -1);
  simulator.run();
  return simulator.get(lit) !== 0;
}

const randomClause = (aig, random, lits) => aig.any(range(3).map(() => random.pick(lits) ^ random.below(2)));

/** Each of `holes + 1` pigeons has a hole to itself. */
function pigeons(aig, holes) {
  const sits = range(holes + 1).map(() => range(holes).map(() => aig.variable()));
  const clashes = sits.flatMap((a, i) => sits.slice(0, i).flatMap((b) => a.map((lit, hole) => aig.and(lit, b[hole]))));
  return aig.and(aig.all(sits.map((own) => aig.any(own))), not(aig.any(clashes)));
}

describe.each([
  ['SAT', satProver],
  ['BDD', bddProver],
])('the %s prover', (_, makeProver) => {
  it('agrees with trying every assignment, over many goals in a growing graph', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const [random, aig] = [new Random(seed), new Aig()];
        const variables = range(7).map(() => aig.variable());
        const lits = [...variables];
        const prover = makeProver(aig, new Budget());
        for (let round = 0; round < 8; round++) {
          lits.push(
            aig.xor(random.pick(lits), random.pick(lits)),
            aig.ite(random.pick(lits), random.pick(lits), random.pick(lits)),
          );
          const goal = aig.all(range(random.below(40)).map(() => randomClause(aig, random, lits)));
          const found = prover.satisfy(goal);
          const tried =
            found === 'impossible' ? range(128).map((row) => variables.filter((_, i) => (row >> i) & 1)) : [found];
          expect(tried.some((assignment) => isTrueUnder(aig, goal, assignment))).toBe(found !== 'impossible');
        }
      }),
      runs(40),
    );
  });

  it('says "unknown" when its effort runs out, and can go on afterwards', () => {
    const aig = new Aig();
    const goal = pigeons(aig, 8);
    const prover = makeProver(aig, new Budget());
    expect(prover.satisfy(goal, 0.01)).toBe('unknown');
    expect(prover.satisfy(goal)).toBe('impossible');
  });
});

it('the SAT prover finds planted solutions that take many conflicts', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const [random, aig] = [new Random(seed), new Aig()];
      const planted = range(200).map(() => aig.variable() ^ random.below(2));
      const clauses = range(1000).map(() => range(3).map(() => random.pick(planted) ^ random.below(2)));
      const goal = aig.all(
        clauses.filter((lits) => lits.some((lit) => planted.includes(lit))).map((lits) => aig.any(lits)),
      );
      expect(isTrueUnder(aig, goal, satProver(aig, new Budget()).satisfy(goal))).toBe(true);
    }),
    runs(10),
  );
});
