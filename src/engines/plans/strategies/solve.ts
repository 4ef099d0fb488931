// Solves H's game against some of a position's conditions, on BDDs.
import type { Budget } from '../../../base/budget.js';
import { range } from '../../../base/lists.js';
import type { Lit } from '../../../model/circuit/aig.js';
import type { Diagram } from '../../../model/diagram.js';
import type { Bdd, Variable } from '../../../solvers/bdd/bdd.js';
import { Conjunction } from '../../../solvers/bdd/conjunction.js';
import { toDiagram } from '../../../solvers/bdd/diagram.js';
import { build } from '../../../solvers/bdd/gates.js';
import { type Manager, withManager } from '../../../solvers/bdd/manager.js';
import { orderOfCone } from '../../../solvers/bdd/order.js';
import { Weights } from '../../../solvers/bdd/weights.js';
import type { Condition, Position } from './position.js';

/** One of H's free steps: what it has newly learnt, and the bits of its action that the conditions read. */
interface Turn {
  learnt: Variable[];
  moves: { variable: Variable; bit: number }[];
}

class Board {
  readonly kept: Bdd;
  readonly conditions: Bdd[];
  readonly coins: Variable[] = [];
  readonly turns: Turn[];
  /** Per BDD variable, the position's. */
  private readonly leaves: Lit[];

  constructor(
    readonly manager: Manager,
    private readonly position: Position,
    conditions: readonly Condition[],
  ) {
    const { aig, kept, meanings, setting } = position;
    const roots = [kept, ...conditions.map(({ lit }) => lit)];
    this.leaves = orderOfCone(aig, roots);
    const variables = new Map(manager.addVariables(this.leaves.length).map((each) => [this.leaves[each], each]));
    [this.kept, ...this.conditions] = build(manager, aig, roots, (lit) => manager.variable(variables.get(lit) ?? -1));
    this.turns = range(1 + setting.lastFree - setting.firstFree).map(() => ({ learnt: [], moves: [] }));
    for (const [lit, variable] of variables) {
      const meaning = meanings.get(lit);
      const turn = this.turns[Math.max((meaning?.step ?? 0) - setting.firstFree, 0)];
      if (!meaning) this.coins.push(variable);
      else if ('bit' in meaning) turn.moves.push({ variable, bit: meaning.bit });
      else turn.learnt.push(variable);
    }
  }

  /** A rule for each bit of H's free steps, given those for its variables. The other bits do not matter, and are 0. */
  rules(functions: ReadonlyMap<Variable, Bdd>): Diagram {
    const roots = this.turns.flatMap(({ moves }) => {
      const bits = this.position.system.high.map(() => this.manager.constant(false));
      for (const { variable, bit } of moves) bits[bit] = functions.get(variable) as Bdd;
      return bits;
    });
    return toDiagram(roots, (variable) => this.leaves[variable]);
  }
}

/**
 * Rules by which H makes some condition false, whatever it learns and whatever the other coins are, if there are any:
 *
 *     ∀learnt₁ ∃move₁ … ∀learntₙ ∃moveₙ. kept ∧ ¬∃coins. conditions
 */
export function winningRules(
  position: Position,
  conditions: readonly Condition[],
  budget: Budget,
): Diagram | undefined {
  return withManager(budget, (manager) => {
    const board = new Board(manager, position, conditions);
    const { turns } = board;
    const cubeOf = (moves: Turn['moves']): Bdd => manager.cube(moves.map(({ variable }) => variable));
    const possible = new Conjunction(manager, board.conditions, board.coins).product(manager.constant(true), []);
    // wins[i] says whether H still wins once it has had i turns.
    const wins = [board.kept.andNot(possible)];
    for (const { learnt, moves } of turns.toReversed())
      wins.unshift(wins[0].exists(cubeOf(moves)).forAll(manager.cube(learnt)));
    if (!wins[0].isTrue) return undefined;

    // Skolem functions, bit by bit. Where either value wins, each takes the one that makes it simplest.
    const functions = new Map<Variable, Bdd>();
    turns.forEach(({ moves }, turn) => {
      const open = wins[turn + 1].compose([...functions.keys()], [...functions.values()]);
      moves.forEach(({ variable }, i) => {
        const rule = manager.scope(() => {
          const [rest, bit] = [cubeOf(moves.slice(i)), manager.variable(variable)];
          const [clearWins, setWins] = [bit.not(), bit].map((value) => open.andExists(value, rest));
          return clearWins.isTrue ? clearWins.not() : setWins.simplify(clearWins.xor(setWins));
        });
        functions.set(variable, rule);
        open.update(() => open.compose([variable], [rule]));
      });
    });
    return board.rules(functions);
  });
}

/**
 * For a position with one free step: two sets of rules, by which H makes the conditions more likely and less. They
 * differ in one bit, and the others keep the values of the setting. The cut points are taken for fair coins, which they
 * need not be, so the two probabilities must still be counted.
 */
export function biasingRules(
  position: Position,
  conditions: readonly Condition[],
  budget: Budget,
): [Diagram, Diagram] | undefined {
  return withManager(budget, (manager) => {
    const board = new Board(manager, position, conditions);
    const [{ moves }] = board.turns;
    const usual = position.setting.highActions[position.setting.firstFree];
    const shown = manager.all(board.conditions);
    const weights = new Weights(manager);
    const oddsOf = (f: Bdd): number => weights.mean(weights.of(f), board.coins);
    const influential = weights.support(oddsOf(shown));
    for (const { variable } of moves.filter((each) => influential.has(each.variable))) {
      const others = moves.filter((each) => each.variable !== variable);
      const fixed = manager.cube(
        others.map((each) => each.variable),
        (i) => usual[others[i].bit] === '1',
      );
      const [clear, set] = [false, true].map((value) =>
        oddsOf(shown.given(fixed).given(manager.cube([variable], () => value))),
      );
      if (clear === set) continue;
      const [rises, falls] = [weights.exceeds(set, clear), weights.exceeds(clear, set)];
      const rule = rises.simplify(rises.or(falls));
      const constants = others.map((each) => [each.variable, manager.constant(usual[each.bit] === '1')] as const);
      const rulesWith = (f: Bdd): Diagram => board.rules(new Map([...constants, [variable, f]]));
      return [rulesWith(rule), rulesWith(rule.not())];
    }
    return undefined;
  });
}
