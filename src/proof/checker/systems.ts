// The conditions that evidence about a circuit has to meet.
import type { Budget } from '../../base/budget.js';
import { fromDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { type Family, FamilySteps, FIRST_PARAMETER } from '../bdd-steps/layers.js';
import { Matching } from '../bdd-steps/unwinding.js';
import { tabulate } from '../bdd-steps/quotient.js';
import { NEXT_S, NEXT_T, type Part, S, T } from '../bdd-steps/space.js';
import { encodeSystem } from '../bdd-steps/transitions.js';
import type { Evidence } from '../answer.js';
import type { SystemEvidence } from '../evidence/systems.js';
import type { System } from '../../model/circuit/system.js';
import type { Table } from '../../model/table/table.js';
import { unfold } from '../../model/table/unfold.js';
import { demandOrder, withFormulas } from './formulas.js';
import { checkMiter } from './miter.js';
import { EqualityStep } from '../bdd-steps/equality.js';
import { UniformStep } from '../bdd-steps/uniform.js';
import { checkRestart } from './leaks.js';
import { checkParts, checkReduced } from './reductions.js';
import { demand, type Fact, MISFIT, Rejection } from './rejection.js';
import { checkSubspaces } from './subspaces.js';
import { checkOnTable } from './tables.js';

type Of<K> = Extract<SystemEvidence, { kind: K }>;

export function checkOnSystem(system: System, evidence: Evidence, budget: Budget): Fact {
  switch (evidence.kind) {
    case 'cone':
      demand(system.high.length === 0, 'an input of H can reach what L observes');
      return ['coupling', 'holds'];
    case 'lockstep':
      checkMiter(system, evidence, budget);
      return ['coupling', 'holds'];
    case 'equality':
      return checkEquality(system, evidence, budget);
    case 'uniform':
      return checkUniform({ ...system, assumptions: [] }, evidence, budget);
    case 'restart':
      return checkRestart(system, evidence, budget);
    case 'reduced':
      return checkReduced(system, evidence.steps, budget, (reduced) =>
        checkOnSystem(reduced, evidence.evidence, budget),
      );
    case 'parts':
      return checkParts(system, evidence.parts, (part, each) => checkOnSystem(part, each, budget));
    case 'relation':
      return checkRelation(system, evidence, budget);
    case 'rounds':
      return checkRounds(system, evidence, budget);
    case 'layers':
      return checkLayers(system, evidence, budget);
    case 'subspaces':
      checkSubspaces(system, evidence, budget);
      return ['pni', 'holds'];
    case 'unfolded':
      return checkOnTable(unfold(system, budget).table, evidence.evidence, budget);
    case 'quotient':
      return checkOnTable(quotientTable(system, evidence, budget), evidence.evidence, budget);
    default:
      throw new Rejection(MISFIT);
  }
}

const isStateOfPair = (part: Part, copy: number): boolean => part === 'latches' && (copy === S || copy === T);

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

function checkEquality(system: System, { latches, counted }: Of<'equality'>, budget: Budget): Fact {
  demand(
    latches.every((i) => i < system.latches.length),
    MISFIT,
  );
  demand(new EqualityStep(system, counted, budget).blame(latches)?.length === 0, "a secret changes a step's outcomes");
  return [counted ? 'coupling' : 'res', 'holds'];
}

function checkUniform(system: System, evidence: Of<'uniform'>, budget: Budget): Fact {
  const listed = [...evidence.shared, ...evidence.known];
  demand(new Set(listed).size === listed.length && listed.every((i) => i < system.latches.length), MISFIT);
  withFormulas(
    system,
    evidence.states,
    (part, copy) => part === 'latches' && copy === S,
    budget,
    (space, [states]) => {
      demand(
        states && !new UniformStep(space, states, evidence).fault(evidence.counted),
        'what is hidden does not stay unknown',
      );
    },
  );
  return [evidence.counted ? 'pni' : 'nds', 'holds'];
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
  demandOrder(system, blocks.order);
  return withManager(budget, (manager) => {
    const steps = encodeSystem(manager, system, blocks.order);
    const variables = [...steps.state, ...steps.block];
    const [partition] = fromDiagram(
      manager,
      blocks.diagram,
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
