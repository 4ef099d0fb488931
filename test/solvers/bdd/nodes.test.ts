import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { withManager } from '../../../src/solvers/bdd/manager.js';

it("no node's address has one of the bits in which CUDD's cache keeps its tags", () => {
  const tags = withManager(new Budget(), (manager) => {
    const bits = manager.addVariables(12);
    return new Set(range(4096).map((value) => manager.number(bits, value).pointer & 0b1110));
  });
  expect([...tags]).toEqual([0]);
});
