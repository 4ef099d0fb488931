import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import type { System } from '../../model/circuit/system.js';
import type { Answer } from '../../proof/answer.js';
import type { Part, Space } from '../../proof/bdd-steps/space.js';
import { Odds } from '../../proof/chance.js';
import type { Plan } from '../../proof/leak.js';
import type { Variable } from '../../solvers/bdd/bdd.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Weights } from '../../solvers/bdd/weights.js';
import { plainBias } from '../plans/biases.js';
import { copyOfStep, historySpace, isNarrow, Recorder } from './recorder.js';

/**
 * Looks for a shortest violation of PNI, one length after another. It counts the random inputs that lead to each history
 * of both agents. Then, from the last step back, it sums over what H observes, and the sum must not depend on what H did
 * in that step. It never ends with a proof.
 */
export function countHistories(system: System, budget: Budget): Answer | undefined {
  return withManager(budget, (manager) => {
    const space = historySpace(manager, system, isNarrow(system) && system.random.length <= 4);
    const recorder = new Recorder(space, ['low', 'high', 'random', 'lowSeen', 'highSeen']);
    const inStep = (part: Part, step: number): Variable[] => space.variables(part, copyOfStep(step));
    for (let length = 1; ; length++) {
      budget.clear(length - 1);
      recorder.advance();
      const histories = recorder.histories();
      const weights = new Weights(manager);
      let chances = weights.mean(
        weights.of(histories),
        range(length).flatMap((step) => inStep('random', step)),
      );
      histories.release();
      for (let step = length - 1; step >= 0; step--) {
        chances = weights.mean(chances, inStep('highSeen', step));
        const read = weights.support(chances);
        const bit = inStep('high', step).findIndex((variable) => read.has(variable));
        if (bit < 0) continue;
        const example = weights.sensitiveTo(chances, inStep('high', step)[bit]);
        const [low, view] = (['low', 'lowSeen'] as const).map((part) =>
          range(length).map((each) => space.read(example, part, copyOfStep(each))),
        );
        budget.conclude();
        const bias = plainBias(new Odds(system, low, plansOf(space, example, length, step, bit), budget), view, budget);
        return bias && { verdict: 'violated', bias };
      }
    }
  });
}

/** Two plans: the example's actions, and the same with one bit set in one step if H has seen what the example says. */
function plansOf(space: Space, example: Set<Variable>, length: number, step: number, bit: number): [Plan, Plan] {
  const { manager, system } = space;
  const actions = range(length).map((each) => space.read(example, 'high', copyOfStep(each)));
  const seen = range(step).flatMap((each) => space.variables('highSeen', copyOfStep(each)));
  const roots = [...actions.join('')].map((value) => manager.constant(value === '1'));
  roots[step * system.high.length + bit] = manager.cube(seen, (i) => example.has(seen[i]));
  const other: Plan =
    seen.length > 0
      ? { kind: 'functions', diagram: toDiagram(roots, (variable) => seen.indexOf(variable)) }
      : { kind: 'sequence', actions: actions.with(step, [...actions[step]].with(bit, '1').join('')) };
  return [{ kind: 'sequence', actions }, other];
}
