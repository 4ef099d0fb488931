// The step of an unwinding that is equality on some latches, the public ones.
import type { Budget } from '../../base/budget.js';
import { type Gates, isGate, type Lit, nodeOf, support, TRUE } from '../../model/circuit/aig.js';
import { builtFrom } from '../../model/circuit/cone.js';
import { independentGroups } from '../../model/circuit/influence.js';
import { litsOf } from '../../model/circuit/step.js';
import type { InputBit, System } from '../../model/circuit/system.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Weights } from '../../solvers/bdd/weights.js';
import { Space } from './space.js';

/** Logic that reads no coin and has more gates than this, written out as a tree, is first abstracted to a variable. */
const LARGE = 300;

/**
 * Let y be L's observation and the next values of the public latches p, and x the other latches. The relation is an
 * unwinding if the set of outcomes
 *
 *     outcomes(p, l, x, h) = { y | ∃r. constraints(p, l, x, h, r) ∧ y = step(p, l, x, h, r) }
 *
 * depends on neither x nor h. It is a coupling if the number of r for each y does not. Parts of y that share no random
 * input are independent, so each is checked alone.
 */
export class EqualityStep {
  private readonly readsCoin: (lit: Lit) => boolean;
  private readonly readsHigh: (lit: Lit) => boolean;
  private readonly coarse: Gates;
  private readonly checked = new Map<string, Lit[]>();

  constructor(
    private readonly system: System,
    private readonly counted: boolean,
    private readonly budget: Budget,
  ) {
    const { gates, random, high } = system;
    [this.readsCoin, this.readsHigh] = [builtFrom(gates, random), builtFrom(gates, high)];
    this.coarse = { left: gates.left.slice(), right: gates.right };
    const sizes = new Int32Array(gates.left.length);
    for (let node = 1; node < sizes.length; node++) {
      if (isGate(gates, node))
        sizes[node] = Math.min(LARGE, 1 + sizes[nodeOf(gates.left[node])] + sizes[nodeOf(gates.right[node])]);
      if (sizes[node] === LARGE && !this.readsCoin(2 * node)) this.coarse.left[node] = -1;
    }
  }

  /** Other latches that the outcomes depend on, by position; or undefined if they depend on H's action. */
  blame(publicLatches: readonly number[]): number[] | undefined {
    const { gates, latches, lowSeen, constraints, low } = this.system;
    const known = new Set([...publicLatches.map((i) => latches[i].lit), ...litsOf(low)]);
    const outputs = [...litsOf(lowSeen), ...publicLatches.map((i) => latches[i].next)];
    const roots = [...outputs, ...constraints];
    const causes = independentGroups(gates, roots, this.readsCoin).map((group) => {
      const lits = group.map((i) => roots[i]);
      // A part that reads neither a coin nor H needs no BDD. Every latch that it reads is simply blamed.
      const isPlain = !lits.some((lit) => this.readsCoin(lit) || this.readsHigh(lit));
      return { lits, isPlain, outputs: group.filter((i) => i < outputs.length).length };
    });
    const blamed = new Set(
      support(
        gates,
        causes.flatMap(({ lits, isPlain }) => (isPlain ? lits : [])),
      ),
    );
    for (const { lits, outputs: count } of causes.filter(({ isPlain }) => !isPlain)) {
      const key = `${count} ${lits}`;
      const read = this.checked.get(key) ?? this.dependencies(lits, count, known);
      if (read.some(this.readsHigh)) return undefined;
      this.checked.set(key, read);
      for (const lit of read) blamed.add(lit);
    }
    return [...latches.keys()].filter((i) => blamed.has(latches[i].lit) && !known.has(latches[i].lit));
  }

  /** The variables that one part's outcomes depend on. Its first `count` literals are outputs, the rest constraints. */
  private dependencies(lits: Lit[], count: number, known: ReadonlySet<Lit>): Lit[] {
    const { gates } = this.system;
    const inputs = support(gates, lits).filter((lit) => !this.readsCoin(lit));
    if (inputs.every((lit) => known.has(lit))) return inputs;
    const leaves = this.leavesRead(this.coarse, lits, count);
    const read = support(gates, leaves);
    return read.some(this.readsHigh) && leaves.some((lit) => isGate(gates, nodeOf(lit)))
      ? this.leavesRead(gates, lits, count)
      : read;
  }

  private leavesRead(gates: Gates, lits: Lit[], count: number): Lit[] {
    const bitsOf = (list: Lit[]): InputBit[] => list.map((lit) => ({ lit, name: '', setup: false }));
    const leaves = support(gates, lits);
    const [random, given] = [true, false].map((side) => leaves.filter((lit) => this.readsCoin(lit) === side));
    const part: System = {
      ...{ gates, latches: [], high: bitsOf(given), low: [], random: bitsOf(random), highSeen: [], assumptions: [] },
      ...{
        lowSeen: bitsOf(lits.slice(0, count)),
        constraints: lits.slice(count).filter((lit) => lit !== TRUE),
        hasSetup: false,
      },
    };
    return withManager(this.budget, (manager) => {
      const space = new Space(manager, part, { brief: true });
      const [conjuncts, coins, variables] = [
        space.step({}, 0, ['lowSeen']),
        space.variables('random'),
        space.variables('high'),
      ];
      const outcomes = new Conjunction(manager, conjuncts, coins).product(manager.constant(true), []);
      // If n coins give all values of n outputs, they give each exactly once, and there is nothing to count.
      if (outcomes.isTrue && count === coins.length) return [];
      let read = new Set(outcomes.support());
      // Counting is dearer, and can only find more.
      if (this.counted && !given.some((lit, i) => read.has(variables[i]) && this.readsHigh(lit))) {
        const steps = manager.all(conjuncts);
        const shared = part.constraints.length === 0 && soleSharedOutcome(space, steps);
        if (shared) read = new Set([...read, ...shared.support()]);
        else {
          const weights = new Weights(manager);
          read = weights.support(weights.mean(weights.of(steps), coins));
        }
      }
      return given.filter((_, i) => read.has(variables[i]));
    });
  }
}

/**
 * The outcomes that more than one value of the coins gives, provided that a step never has two such outcomes. Nothing
 * need then be counted: every other outcome has one value, and this one has all the rest. A rejection sampler is like
 * that, and the number of values that it rejects is a sum whose diagram is exponential on the way.
 */
function soleSharedOutcome(space: Space, steps: Bdd): Bdd | undefined {
  const { manager } = space;
  /** Where `f` allows both values of a variable, with its whole list quantified. */
  const allowsBoth = (f: Bdd, variable: Variable, list: Variable[]): Bdd => {
    const [value, all] = [manager.variable(variable), manager.cube(list)];
    return f.andExists(value, all).and(f.andExists(value.not(), all));
  };
  const [coins, outputs] = [space.variables('random'), space.variables('lowSeen')];
  const shared = manager.constant(false);
  for (const coin of coins) {
    const before = shared.copy();
    shared.update(() => shared.or(allowsBoth(steps, coin, coins)));
    if (shared.equals(before)) continue;
    if (outputs.some((output) => manager.scope(() => !allowsBoth(shared, output, outputs).isFalse))) return undefined;
  }
  return shared;
}
