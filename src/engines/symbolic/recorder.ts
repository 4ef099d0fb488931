import type { System } from '../../model/circuit/system.js';
import { NEXT_S, type Part, S, Space } from '../../proof/bdd-steps/space.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import type { Manager } from '../../solvers/bdd/manager.js';

/** Up to this many bits of actions and observations, a history is best ordered by time, and beyond that by bit. */
const NARROW = 8;

/** Step k keeps its actions and observations in this copy. */
export const copyOfStep = (step: number): number => step + 1;

export const isNarrow = ({ high, low, highSeen, lowSeen }: System): boolean =>
  high.length + low.length + highSeen.length + lowSeen.length <= NARROW;

/**
 * Variables for histories, in one of two orders. Step by step, a set of histories is like an automaton, and as wide as
 * there are sets of states that they lead to: that suits deep, narrow circuits. Bit by bit, the slices of a word stay
 * apart, which suits wide ones.
 */
export const historySpace = (manager: Manager, system: System, byTime: boolean): Space =>
  new Space(manager, system, { stacked: byTime });

/** The real runs of a system, as a relation between some lists in each step so far and the state after them. */
export class Recorder {
  readonly runs: Bdd;
  private readonly step: Conjunction;
  private steps = 0;

  constructor(
    private readonly space: Space,
    private readonly parts: readonly Part[],
  ) {
    const observed = (['lowSeen', 'highSeen'] as const).filter((part) => parts.includes(part));
    const hidden = (['high', 'random'] as const).flatMap((part) => (parts.includes(part) ? [] : space.variables(part)));
    const conjuncts = [...space.step({}, NEXT_S, observed), ...space.functions(space.system.assumptions)];
    this.step = new Conjunction(space.manager, conjuncts, hidden);
    this.runs = space.initial(S);
  }

  /** The histories that can occur. */
  histories(): Bdd {
    return this.runs.exists(this.space.manager.cube(this.space.variables('latches', S)));
  }

  /** Moves a function's variables for the coming step to that step's copy. */
  record(f: Bdd): Bdd {
    const { space, parts } = this;
    const [from, to] = [0, copyOfStep(this.steps)].map((copy) => parts.flatMap((part) => space.variables(part, copy)));
    return f.rename([...space.variables('latches', NEXT_S), ...from], [...space.variables('latches', S), ...to]);
  }

  advance(): void {
    this.runs.update((runs) => this.record(this.step.product(runs, this.space.variables('latches', S))));
    this.steps++;
  }
}
