import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { type Part, S, type Space } from '../../proof/bdd-steps/space.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Plan } from '../../proof/leak.js';
import { bitsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { copyOfStep, historySpace, isNarrow, Recorder } from './recorder.js';

/**
 * Looks for a violation of NDS, one length after another: a possible view such that H has an action, and for each
 * observation a next action, and so on, that leave no state. It never ends with a proof.
 */
export function searchStrategies(system: System, budget: Budget): SystemAnswer {
  return withManager(budget, (manager) => {
    const space = historySpace(manager, system, isNarrow(system));
    const possible = new Recorder(space, ['low', 'lowSeen']);
    const known = new Recorder(space, ['low', 'high', 'lowSeen', 'highSeen']);
    const [breaks, excused] = [manager.all(space.functions(system.assumptions)).not(), manager.constant(false)];
    for (let depth = 0; ; depth++) {
      budget.clear(depth);
      excused.update(() =>
        excused.or(known.record(known.runs.andExists(breaks, manager.cube(space.variables('latches', S))))),
      );
      known.advance();
      possible.advance();
      const answer = manager.scope((): SystemAnswer | undefined => {
        const ruledOut = known.histories().or(excused).not();
        const views = possible.histories();
        const leaks = winning(space, ruledOut.simplify(views), depth)[0].andExists(
          views,
          manager.cube(space.variables('high', copyOfStep(0))),
        );
        if (leaks.isFalse) return undefined;
        const example = leaks.example();
        const copies = range(depth + 1).map(copyOfStep);
        const [lowActions, lowSeen] = (['low', 'lowSeen'] as const).map((part) =>
          copies.map((copy) => space.read(example, part, copy)),
        );
        const view = manager.all(
          copies.flatMap((copy, i) => [space.is('low', copy, lowActions[i]), space.is('lowSeen', copy, lowSeen[i])]),
        );
        return {
          verdict: 'violated',
          leak: { lowActions, lowSeen, plan: planOf(space, winning(space, ruledOut.given(view), depth)), run: {} },
        };
      });
      if (answer) return answer;
    }
  });
}

/** Per step: the histories, up to H's action in that step, from which H can force `goal`. */
function winning(space: Space, goal: Bdd, last: number): Bdd[] {
  const cube = (part: Part, step: number): Bdd => space.manager.cube(space.variables(part, copyOfStep(step)));
  const wins = [goal.forAll(cube('highSeen', last))];
  for (let step = last; step > 0; step--)
    wins.unshift(wins[0].exists(cube('high', step)).forAll(cube('highSeen', step - 1)));
  return wins;
}

/** Solves for H's bits one by one, each as a function of what H has seen. A bit is set only where it has to be. */
function planOf(space: Space, wins: readonly Bdd[]): Plan {
  const { manager, system } = space;
  const solved: Variable[] = [];
  const functions: Bdd[] = [];
  wins.forEach((win, step) => {
    const bits = space.variables('high', copyOfStep(step));
    const open = win.compose(solved, functions);
    bits.forEach((bit, i) => {
      const mustSet = manager.scope(() =>
        open.andExists(manager.variable(bit).not(), manager.cube(bits.slice(i))).not(),
      );
      open.update(() => open.compose([bit], [mustSet]));
      solved.push(bit);
      functions.push(mustSet);
    });
  });
  const width = system.high.length;
  if (functions.every((f) => f.isTrue || f.isFalse)) {
    return {
      kind: 'sequence',
      actions: wins.map((_, step) => bitsOf(functions.slice(step * width, (step + 1) * width), (f) => f.isTrue)),
    };
  }
  const numberOf = (variable: Variable): number => {
    const { copy, index } = space.locateVariable(variable);
    return (copy - copyOfStep(0)) * system.highSeen.length + index;
  };
  return { kind: 'functions', diagram: toDiagram(functions, numberOf) };
}
