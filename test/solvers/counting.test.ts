import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { Aig, not, Simulator, support } from '../../src/model/circuit/aig.js';
import { Xag } from '../../src/model/circuit/xag.js';
import { fractionOf } from '../../src/proof/bias.js';
import { cancelMasks } from '../../src/solvers/algebra.js';
import { shareOf } from '../../src/solvers/counting.js';
import { runs, seeds } from '../support/answers.js';

function randomGoals(seed) {
  const [random, aig] = [new Random(seed), new Aig()];
  const lits = range(2 + random.below(7)).map(() => aig.variable());
  const nand = (a, b) => not(aig.and(a, b));
  for (let gates = random.below(40); gates > 0; gates--) {
    const [a, b] = range(2).map(() => random.pick(lits) ^ random.below(2));
    lits.push(random.pick([aig.and(a, b), aig.xor(a, b), nand(nand(a, nand(a, b)), nand(b, nand(a, b)))]));
  }
  return {
    gates: aig.gates(),
    roots: range(1 + random.below(3)).map(() => random.pick(lits.slice(-12)) ^ random.below(2)),
  };
}

/** The roots' values under each assignment to the variables. */
function tabulate({ gates, roots }, variables = support(gates, roots)) {
  const simulator = new Simulator(gates);
  return range(2 ** variables.length).map((value) => {
    variables.forEach((lit, i) => simulator.set(lit, (value >> i) & 1));
    simulator.run();
    return roots.map((lit) => simulator.get(lit) & 1).join('');
  });
}

function chanceOf(goals) {
  const rows = tabulate(goals);
  return fractionOf(BigInt(rows.filter((row) => !row.includes('0')).length), Math.log2(rows.length));
}

it('counts as trying every outcome does, with masks cancelled or not', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const goals = randomGoals(seed);
      const { count, coins } = shareOf(goals.gates, goals.roots, new Budget());
      expect(fractionOf(count, coins)).toBe(chanceOf(goals));
      expect(chanceOf(cancelMasks(goals.gates, goals.roots, new Budget()) ?? goals)).toBe(chanceOf(goals));
    }),
    runs(500),
  );
});

it('an XOR-AND graph has the functions of the graph that it was made from', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const goals = randomGoals(seed);
      const [xag, aig, variables] = [new Xag(), new Aig(), support(goals.gates, goals.roots)];
      const [there, back] = [variables.map(() => xag.variable()), variables.map(() => aig.variable())];
      const imported = goals.roots.map(xag.importer(goals.gates, (lit) => there[variables.indexOf(lit)]));
      const roots = imported.map(xag.exporter(aig, (node) => back[there.indexOf(2 * node)]));
      expect(tabulate({ gates: aig.gates(), roots }, back)).toEqual(tabulate(goals));
    }),
    runs(300),
  );
});

it('a bias of 2^-128 is not rounded away', () => {
  const aig = new Aig();
  const [pad, ...others] = range(129).map(() => aig.variable());
  const { count, coins } = shareOf(aig, [aig.and(pad, not(aig.all(others)))], new Budget());
  expect(fractionOf(count, coins)).toBe(`${2n ** 128n - 1n}/${2n ** 129n}`);
});
