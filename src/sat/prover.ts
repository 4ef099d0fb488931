import type { Budget } from '../base/budget.js';
import { FALSE, type Gates, isGate, type Lit, nodeOf, not, TRUE } from '../model/aig.js';
import type { MakeProver, Prover } from '../model/prover.js';
import { Solver } from './solver.js';

const CONFLICTS_PER_EFFORT = 300;

/** A prover that uses no BDD. */
export const satProver: MakeProver = (gates, budget) => {
  let session = startSession(gates, budget);
  return {
    satisfy(goal, effort) {
      if (session.isCluttered()) session = startSession(gates, budget);
      return session.satisfy(goal, effort);
    },
  };
};

/** One solver, which is given only the gates that its goals depend on. */
function startSession(gates: Gates, budget: Budget): Prover & { isCluttered(): boolean } {
  const solver = new Solver(budget);
  const variables = new Map<number, number>();
  /** Per variable of the solver: its node, its operands' variables if it is a gate, and when a cone last held it. */
  const nodes: number[] = [];
  const operands: number[] = [];
  const stamps: number[] = [];
  let stamp = 0;
  let largestCone = 0;

  const literalOf = (lit: Lit): number => {
    let variable = variables.get(nodeOf(lit));
    if (variable === undefined) {
      variables.set(nodeOf(lit), (variable = solver.addVariable()));
      nodes.push(nodeOf(lit));
      operands.push(-1, -1);
      stamps.push(0);
    }
    return 2 * variable + (lit & 1);
  };

  const load = (goal: Lit): number => {
    const loaded = nodes.length;
    const literal = literalOf(goal);
    for (let variable = loaded; variable < nodes.length; variable++) {
      budget.spend(100);
      if (!isGate(gates, nodes[variable])) continue;
      const [gate, a, b] = [
        2 * variable,
        literalOf(gates.left[nodes[variable]]),
        literalOf(gates.right[nodes[variable]]),
      ];
      operands[gate] = a >> 1;
      operands[gate + 1] = b >> 1;
      solver.addClause([not(gate), a]);
      solver.addClause([not(gate), b]);
      solver.addClause([gate, not(a), not(b)]);
    }
    return literal;
  };

  const coneOf = (root: number): number[] => {
    const cone = [root];
    stamps[root] = ++stamp;
    for (const variable of cone) {
      for (let side = 0; side < 2; side++) {
        const operand = operands[2 * variable + side];
        if (operand < 0 || stamps[operand] === stamp) continue;
        stamps[operand] = stamp;
        cone.push(operand);
      }
    }
    budget.spend(10 * cone.length);
    largestCone = Math.max(largestCone, cone.length);
    return cone;
  };

  return {
    // The gates of earlier goals slow every step, and past some point that outweighs what was learnt from them.
    isCluttered: () => nodes.length > 3 * largestCone + 300,
    satisfy(goal, effort = Infinity) {
      if (goal === FALSE) return 'impossible';
      if (goal === TRUE) return new Set();
      const literal = load(goal);
      // The gates outside the goal's cone can always be given the values that their operands dictate.
      const cone = coneOf(literal >> 1);
      const found = solver.solve(literal, cone, effort * CONFLICTS_PER_EFFORT);
      if (!found) return found === false ? 'impossible' : 'unknown';
      return new Set(cone.filter((v) => operands[2 * v] < 0 && solver.value(v)).map((v) => 2 * nodes[v]));
    },
  };
}
