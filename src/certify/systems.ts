// The conditions that evidence about a circuit has to meet.
import type { Budget } from '../base/budget.js';
import { fromDiagram } from '../bdd/diagram.js';
import { withManager } from '../bdd/manager.js';
import type { Bdd } from '../bdd/bdd.js';
import { type Family, FamilySteps, FIRST_PARAMETER } from '../encoding/layers.js';
import { bddProver } from '../encoding/local.js';
import { Matching } from '../encoding/pairs.js';
import { tabulate } from '../encoding/quotient.js';
import { Reachability } from '../encoding/reachability.js';
import { bitCount, NEXT_S, NEXT_T, type Part, S, Space, T } from '../encoding/space.js';
import { encodeSystem } from '../encoding/steps.js';
import type { Evidence, Formulas, SystemEvidence } from '../evidence/proof.js';
import type { Gates, Lit } from '../model/aig.js';
import { litsOf } from '../model/step.js';
import type { System } from '../model/system.js';
import type { Table } from '../model/table.js';
import { twin } from '../model/twin.js';
import { unfold } from '../model/unfold.js';
import { satProver } from '../sat/prover.js';
import { demand, type Fact, MISFIT, Rejection } from './rejection.js';
import { checkOnTable } from './tables.js';

type Of<K> = Extract<SystemEvidence, { kind: K }>;

export function checkOnSystem(system: System, evidence: Evidence, budget: Budget): Fact {
  switch (evidence.kind) {
    case 'cone':
      demand(system.high.length === 0, 'an input of H can reach what L observes');
      return ['res', 'holds'];
    case 'lockstep':
      return checkLockstep(system, evidence, budget);
    case 'relation':
      return checkRelation(system, evidence, budget);
    case 'rounds':
      return checkRounds(system, evidence, budget);
    case 'layers':
      return checkLayers(system, evidence, budget);
    case 'unfolded':
      return checkOnTable(unfold(system, budget).table, evidence.evidence, budget);
    case 'quotient':
      return checkOnTable(quotientTable(system, evidence, budget), evidence.evidence, budget);
    default:
      throw new Rejection(MISFIT);
  }
}

/** Reads saved functions, whose variables must all be `allowed`, and hands them to `check`. */
function withFormulas(
  system: System,
  formulas: Formulas,
  allowed: (part: Part, copy: number) => boolean,
  budget: Budget,
  check: (space: Space, functions: Bdd[]) => void,
): void {
  const { order } = formulas;
  const width = bitCount(system);
  demand(order.length === width && new Set(order).size === width && order.every((bit) => bit < width), MISFIT);
  demand(width > 0 || formulas.diagram.nodes.length === 0, MISFIT);
  withManager(budget, (manager) => {
    const space = new Space(manager, system, { order });
    check(
      space,
      space.load(formulas, (part, copy) => (demand(allowed(part, copy), MISFIT), copy)),
    );
  });
}

const isStateOfPair = (part: Part, copy: number): boolean => part === 'latches' && (copy === S || copy === T);

/** Whether no goal can be true. The two provers take turns, as either may be the one that finds it easy. */
function areImpossible(gates: Gates, goals: readonly Lit[], budget: Budget): boolean {
  const provers = [satProver(gates, budget), bddProver(gates, budget)];
  return goals.every((goal) => {
    for (let effort = 10; ; effort *= 3) {
      for (const prover of provers) {
        const found = prover.satisfy(goal, effort);
        if (found !== 'unknown') return found === 'impossible';
      }
    }
  });
}

/** Two copies keep the agreements, stay in the invariant if there is one, and there never differ to L. */
function checkLockstep(system: System, { agreements, invariant }: Of<'lockstep'>, budget: Budget): Fact {
  const exists = (latch: number): boolean => latch < system.latches.length;
  demand(
    agreements.every((each) => exists(each.latch) && (each.kind !== 'guarded' || exists(each.guard))),
    MISFIT,
  );
  const { system: both, breaches } = twin(system, agreements);
  demand(areImpossible(both.gates, breaches, budget), 'a step can break an agreement between the two copies');
  const differs = 'two copies that meet the invariant can differ to L';
  if (!invariant) demand(areImpossible(both.gates, litsOf(both.lowSeen), budget), differs);
  else {
    withFormulas(
      both,
      invariant,
      (part, copy) => part === 'latches' && copy === S,
      budget,
      (space, [states]) => {
        demand(states && space.initial(S).implies(states), 'the invariant does not hold at the start');
        demand(!space.functions(litsOf(both.lowSeen)).some((mismatch) => mismatch.intersects(states)), differs);
        demand(new Reachability(space).successors(states).implies(states), 'a step leads out of the invariant');
      },
    );
  }
  return ['res', 'holds'];
}

/** The definition of an unwinding. */
function checkRelation(system: System, evidence: Of<'relation'>, budget: Budget): Fact {
  withFormulas(system, evidence.relation, isStateOfPair, budget, (space, [relation]) => {
    const matching = new Matching(space);
    demand(
      relation && space.initial(S).and(space.initial(T)).implies(relation),
      'the initial state is not related to itself',
    );
    demand(matching.converse(relation).equals(relation), 'the relation is not symmetric');
    demand(matching.unmatched(relation).isFalse, 'two related states cannot match each other');
  });
  return ['res', 'holds'];
}

/** Each round drops only pairs that fail a step of the round before. The last has lost the initial pair. */
function checkRounds(system: System, evidence: Of<'rounds'>, budget: Budget): Fact {
  withFormulas(system, evidence.rounds, isStateOfPair, budget, (space, rounds) => {
    const matching = new Matching(space);
    let before = space.manager.constant(true);
    for (const relation of rounds) {
      space.manager.scope(() => {
        const unmatched = matching.unmatched(before);
        demand(
          before.andNot(relation).implies(unmatched.or(matching.converse(unmatched))),
          'a round drops a pair that passes its step',
        );
      });
      before = relation;
    }
    demand(
      !space.initial(S).and(space.initial(T)).implies(before),
      'the last round still relates the initial state to itself',
    );
  });
  return ['res', 'violated'];
}

/** The layers cover the initial pair and every step from themselves, and none has an empty knowledge set. */
function checkLayers(system: System, evidence: Of<'layers'>, budget: Budget): Fact {
  const isParameter = (copy: number): boolean => copy >= FIRST_PARAMETER && copy % 2 === 0;
  withFormulas(
    system,
    evidence.layers,
    (part, copy) => isStateOfPair(part, copy) || isParameter(copy),
    budget,
    (space, roots) => {
      const { manager } = space;
      const steps = new FamilySteps(space);
      const t = manager.cube(space.variables('latches', T));
      demand(roots.length % 2 === 0, MISFIT);
      const layers = roots.flatMap((real, i): Family[] => (i % 2 === 0 ? [{ real, known: roots[i + 1] }] : []));
      demand(
        layers.every(({ real }) => real.exists(t).equals(real)),
        MISFIT,
      );
      demand(
        layers.every(({ real, known }) => real.implies(known.exists(t))),
        'a knowledge set is empty',
      );
      demand(
        steps.covers(layers, { real: space.initial(NEXT_S), known: space.initial(NEXT_T) }),
        'the initial state is not covered',
      );
      layers.forEach((layer, i) => {
        // As a rule the next layer is enough, so it is tried first.
        const candidates = function* (): Generator<Family> {
          yield* layers.slice(i + 1, i + 2);
          yield* layers.toReversed();
        };
        demand(
          manager.scope(() => steps.covers(candidates(), steps.after(layer))),
          'a step leads out of the layers',
        );
      });
    },
  );
  return ['ndi', 'holds'];
}

function quotientTable(system: System, { blocks }: Of<'quotient'>, budget: Budget): Table {
  return withManager(budget, (manager) => {
    const steps = encodeSystem(manager, system);
    const variables = [...steps.state, ...steps.block];
    const [partition] = fromDiagram(
      manager,
      blocks,
      (number) => (demand(number < variables.length, MISFIT), variables[number]),
    );
    demand(
      partition && steps.space.initial(S).and(manager.number(steps.block, 0)).implies(partition),
      'the initial state is not in class 0',
    );
    const table = tabulate(steps, partition);
    demand(table, 'the classes are not a bisimulation');
    return table;
  });
}
