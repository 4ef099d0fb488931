import type { Budget } from '../../base/budget.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { type Family, FamilySteps, FIRST_PARAMETER } from '../../proof/bdd-steps/layers.js';
import { NEXT_S, NEXT_T, type Part, S, Space, T } from '../../proof/bdd-steps/space.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Leak } from '../../proof/leak.js';
import type { System } from '../../model/circuit/system.js';

/** What a step adds to the history: the state before it, H's action, and L's action and observation. */
const RECORDED: [Part, copy: number][] = [
  ['latches', S],
  ['high', T],
  ['low', 0],
  ['lowSeen', 0],
];

/** The pairs of a real state and a knowledge set after a number of steps, with what is left of the history. */
interface Layer extends Family {
  /** The history's variables, oldest first, in the lists that they were added in. */
  history: Variable[][];
  /** For each variable of the last step that was recorded, where. */
  recorded: Map<Variable, Variable>;
}

/**
 * Decides NDI on a blind system without listing any action or observation: each step's go into fresh variables. NDI
 * fails when a knowledge set is empty, and holds once a layer adds nothing to the earlier ones.
 */
export function decideByHistories(system: System, budget: Budget): SystemAnswer {
  return withManager(budget, (manager) => {
    const space = new Space(manager, system);
    const steps = new FamilySteps(space);
    const layers: Layer[] = [{ ...steps.initial(), history: [], recorded: new Map() }];
    for (let nextTest = 1; ;) {
      budget.clear(layers.length - 1);
      const last = layers[layers.length - 1];
      const outcome = manager.scope((): Layer | SystemAnswer => {
        const next = steps.after(last);
        const emptied = steps.emptied(next);
        if (!emptied.isFalse) return { verdict: 'violated', leak: traceBack(steps, layers, emptied) };
        // A layer after a covered one is covered too. So the test is made at growing intervals, which costs a few more
        // layers, and keeps a deep search linear.
        if (layers.length >= nextTest) {
          nextTest = Math.max(layers.length + 1, 1.5 * layers.length - 4);
          if (steps.covers(layers.toReversed(), next)) {
            return {
              verdict: 'holds',
              evidence: { kind: 'layers', layers: space.save(layers.flatMap(({ real, known }) => [real, known])) },
            };
          }
        }
        return forget(space, record(space, next, last.history));
      });
      if ('verdict' in outcome) return outcome;
      layers.push(outcome);
    }
  });
}

/** Moves the step's variables to copies that the history does not use, and makes the next states the current ones. */
function record(space: Space, next: Family, before: readonly Variable[][]): Layer {
  const needed = new Set(next.known.support());
  const taken = new Set(before.flat());
  const history = before.map((variables) => variables.filter((variable) => needed.has(variable)));
  const recorded = new Map<Variable, Variable>();
  for (const [part, copy] of RECORDED) {
    const own = space.variables(part, copy);
    const used = [...own.keys()].filter((i) => needed.has(own[i]));
    if (used.length === 0) continue;
    let free = FIRST_PARAMETER;
    while (used.some((i) => taken.has(space.variables(part, free)[i]))) free += 2;
    for (const i of used) recorded.set(own[i], space.variables(part, free)[i]);
    history.push(used.map((i) => space.variables(part, free)[i]));
  }
  const [s, t, nextS, nextT] = [S, T, NEXT_S, NEXT_T].map((copy) => space.variables('latches', copy));
  const moved = (f: Bdd): Bdd => f.rename([...recorded.keys(), ...nextS, ...nextT], [...recorded.values(), ...s, ...t]);
  return {
    real: moved(next.real),
    known: moved(next.known),
    history: history.filter(({ length }) => length > 0),
    recorded,
  };
}

/**
 * Drops the parts of the history that the real state and the other parts make redundant: those whose values never give
 * two different knowledge sets. The pairs stay the same, and the variables can be used again.
 */
function forget(space: Space, layer: Layer): Layer {
  const { manager } = space;
  let { real, known } = layer;
  const history = layer.history.filter((variables) => {
    const cube = manager.cube(variables);
    // Redundant if no t is both in and out: ¬((∃v. real ∧ known) ∧ (∃v. real ∧ ¬known)).
    const sometimes = real.andExists(known, cube);
    if (sometimes.intersects(real.andExists(known.not(), cube))) return true;
    real = real.exists(cube);
    known = sometimes.simplify(real);
    return false;
  });
  return { real, known, history, recorded: layer.recorded };
}

/** Walks back from a pair with an empty set, choosing at each layer a step that agrees with the history still kept. */
function traceBack(familySteps: FamilySteps, layers: readonly Layer[], emptied: Bdd): Leak {
  const { space, realParts } = familySteps;
  const { manager } = space;
  const steps: Record<'high' | 'random' | 'low' | 'lowSeen' | 'plan', string>[] = [];
  const wanted = emptied.copy();
  for (const layer of layers.toReversed()) {
    manager.budget.poll();
    wanted.update(() => {
      // Fixing the next state first keeps the conjunction of the step's parts small.
      const choice = wanted.example();
      const target = space.is('latches', NEXT_S, space.read(choice, 'latches', NEXT_S));
      const step = wanted.given(target).and(familySteps.unexcused(layer));
      const example = manager.all([step, ...realParts.map((part) => part.given(target))]).example();
      const [high, random, low, lowSeen] = (['high', 'random', 'low', 'lowSeen'] as const).map((part) =>
        space.read(example, part),
      );
      steps.push({ high, random, low, lowSeen, plan: space.read(example, 'high', T) });

      const origins = new Map([...layer.recorded].map(([origin, kept]) => [kept, origin]));
      const kept = layer.history.flat();
      const history = manager.cube(
        kept.map((variable) => origins.get(variable) ?? variable),
        (i) => example.has(kept[i]),
      );
      return history.and(space.is('latches', NEXT_S, space.read(example, 'latches', S)));
    });
  }
  const column = (name: keyof (typeof steps)[number]): string[] => steps.map((step) => step[name]).reverse();
  return {
    lowActions: column('low'),
    lowSeen: column('lowSeen'),
    plan: { kind: 'sequence', actions: column('plan') },
    run: { high: column('high'), random: column('random') },
  };
}
