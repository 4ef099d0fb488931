// The conditions that evidence about a table has to meet.
import { type Bitset, BitsetBuilder, bitsetOf, difference, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { lookUp, Numbering, range } from '../../base/lists.js';
import { fromDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Arena, isWithin } from '../bdd-steps/arena.js';
import type { Evidence } from '../answer.js';
import type { TableEvidence } from '../evidence/tables.js';
import { blindTable } from '../../model/machine.js';
import { hasExcuses, type Table } from '../../model/table/table.js';
import { type Collection, collectionOf, isEasierCollection, type Knowledge, Visits } from '../table-steps/knowledge.js';
import { distinctHighs, pairKey, unmatchedStep } from '../table-steps/matching.js';
import { Options } from '../table-steps/options.js';
import { determines, findInfluence, mergeStates, signaturesOf } from '../table-steps/partition.js';
import { breadthFirst } from '../table-steps/paths.js';
import { Refinement } from '../table-steps/refinement.js';
import { Successors } from '../table-steps/successors.js';
import { demand, type Fact, MISFIT, Rejection } from './rejection.js';

type Of<K> = Extract<TableEvidence, { kind: K }>;

export function checkOnTable(table: Table, evidence: Evidence, budget: Budget): Fact {
  switch (evidence.kind) {
    case 'partition':
      return checkPartition(blindTable(table), evidence, budget);
    case 'refinement':
      return checkRefinement(blindTable(table), evidence, budget);
    case 'pairs':
      return checkPairs(table, evidence, budget);
    case 'dropped':
      return checkDropped(table, evidence, budget);
    case 'antichain':
      return checkAntichain(table, evidence, budget);
    case 'wins':
      return checkWins(table, evidence, budget);
    case 'merged': {
      const numbering = new Numbering<number>();
      const classes = evidence.classes.map((each) => numbering.numberOf(each));
      demand(classes.length === table.stateCount, MISFIT);
      demand(determines(classes, signaturesOf(table, classes, budget).states), 'the merged states are not bisimilar');
      return checkOnTable(mergeStates(table, classes, budget), evidence.evidence, budget);
    }
    default:
      throw new Rejection(MISFIT);
  }
}

/** An unwinding: all states of a class have the same steps into classes, whatever H does. */
function checkPartition(table: Table, { classes }: Of<'partition'>, budget: Budget): Fact {
  demand(classes.length === table.stateCount, MISFIT);
  demand(
    determines(classes, signaturesOf(table, classes, budget).states),
    'two states of one class have different steps',
  );
  demand(
    !findInfluence(table, classes, classes.keys(), budget),
    "H's action changes the class or the view that a step leads to",
  );
  return ['res', 'holds'];
}

/** Each round separates only states with different steps, so no unwinding relates them. In the end, H's action matters. */
function checkRefinement(table: Table, { rounds }: Of<'refinement'>, budget: Budget): Fact {
  demand(!hasExcuses(table), 'under assumptions, an unwinding may relate states that have different steps');
  const classes = new Int32Array(table.stateCount);
  const refinement = new Refinement(table, 1, budget);
  const { blocks } = refinement;
  let count = 1;
  for (const moves of rounds) {
    const parts = new Map<number, number[]>();
    for (let i = 0; i < moves.length; i += 2) {
      demand(moves[i] < table.stateCount && i + 1 < moves.length, MISFIT);
      lookUp(parts, moves[i + 1], () => []).push(moves[i]);
    }
    for (const part of parts.values()) {
      const before = classes[part[0]];
      for (const state of part) {
        demand(classes[state] === before, 'a round joins states of different classes');
        classes[state] = count;
      }
      count++;
      const met = new Set(part.map((state) => blocks.blockOf[state]));
      const isWhole = [...met].reduce((sum, block) => sum + blocks.sizeOf(block), 0) === part.length;
      demand(isWhole, 'a round separates states that have the same steps');
      refinement.separate(part);
    }
  }
  demand(findInfluence(table, classes, breadthFirst(table).states, budget), "H's action matters in no state");
  return ['res', 'violated'];
}

function pairsOf(table: Table, states: readonly number[]): [number, number][] {
  demand(states.length % 2 === 0 && states.every((state) => state < table.stateCount), MISFIT);
  return range(states.length / 2).map((i) => [states[2 * i], states[2 * i + 1]]);
}

/** A test of whether two states can match each other's steps into related states. */
function matcherOf(
  table: Table,
  isRelated: (s: number, t: number) => boolean,
  budget: Budget,
): (pair: [number, number]) => boolean {
  const highsOf = distinctHighs(table, budget);
  return ([s, t]) =>
    !unmatchedStep(table, [s, t], isRelated, highsOf, budget) &&
    !unmatchedStep(table, [t, s], isRelated, highsOf, budget);
}

/** The definition of an unwinding. */
function checkPairs(table: Table, evidence: Of<'pairs'>, budget: Budget): Fact {
  const pairs = pairsOf(table, evidence.pairs);
  const related = new Set(pairs.map(([s, t]) => pairKey(table, s, t)));
  const isRelated = (s: number, t: number): boolean => related.has(pairKey(table, s, t));
  demand(isRelated(0, 0), 'the initial state is not related to itself');
  demand(pairs.every(matcherOf(table, isRelated, budget)), 'two related states cannot match each other');
  return ['res', 'holds'];
}

/** Each pair fails a step without those before it, so no unwinding has it. The initial pair is among them. */
function checkDropped(table: Table, evidence: Of<'dropped'>, budget: Budget): Fact {
  const dropped = new Set<number>();
  const matches = matcherOf(table, (s, t) => !dropped.has(pairKey(table, s, t)), budget);
  for (const pair of pairsOf(table, evidence.pairs)) {
    demand(!matches(pair), 'a pair is dropped that passes its step');
    dropped.add(pairKey(table, ...pair));
  }
  demand(dropped.has(pairKey(table, 0, 0)), 'the initial state is still related to itself');
  return ['res', 'violated'];
}

/** The initial pair is covered, and so is every step from a node. No step leaves H with no knowledge set. */
function checkAntichain(table: Table, { following, nodes }: Of<'antichain'>, budget: Budget): Fact {
  const everything = bitsetOf(range(table.stateCount));
  const allSets = [...following, ...nodes.flatMap(({ states, sets }) => [states, ...sets])];
  demand(
    following.length === table.stateCount && allSets.every((set) => difference(set, everything).length === 0),
    MISFIT,
  );

  const successors = new Successors(table, budget);
  const followed = following.map((set) => new Set(membersOf(set)));
  const isFollowed = (s: number, t: number): boolean => followed[t].has(s);
  const highs = range(table.stateCount).map((state) => successors.highActions([state]));
  followed.forEach((states, t) => {
    for (const s of states) {
      demand(!unmatchedStep(table, [s, t], isFollowed, (state) => highs[state], budget), 'the simulation fails a step');
    }
  });

  const options = new Options(successors, following, budget);
  const builder = new BitsetBuilder(table.stateCount);
  const collections = nodes.map(({ sets }) => collectionOf(sets.map(options.knowledgeOf), builder));
  const byState = following.map((): Collection[] => []);
  nodes.forEach(({ states }, i) => membersOf(states).forEach((state) => byState[state].push(collections[i])));
  const visits = new Visits(table.stateCount);
  const isCovered = (states: Bitset, sets: Knowledge[]): boolean => {
    const open = visits.firstTime(states, sets);
    if (open.length === 0) return true;
    const [collection, answers] = [collectionOf(sets, builder), new Map<Collection, boolean>()];
    return open.every((state) => {
      budget.spend(10 * byState[state].length);
      return byState[state].some((other) => lookUp(answers, other, () => isEasierCollection(other, collection)));
    });
  };

  demand(isCovered(bitsetOf([0]), [options.knowledgeOf(bitsetOf([0]))]), 'the initial state is not covered');
  nodes.forEach((node, i) => {
    demand(node.sets.length > 0 && node.sets.every((set) => set.length > 0), 'a node has an empty knowledge set');
    const real = membersOf(node.states);
    for (const low of options.lowActions(real, collections[i].sets)) {
      for (const { lowSeen, states } of successors.ofAnyAction(real, low)) {
        for (const sets of options.after(collections[i].sets, { low, lowSeen }, states)) {
          demand(isCovered(states, sets), 'a step leads out of the antichain');
        }
      }
    }
  });
  return ['nds', 'holds'];
}

/** The bounds include the empty set and are closed under steps backwards, and none has the initial knowledge set. */
function checkWins(table: Table, { counts, diagram, widening = [] }: Of<'wins'>, budget: Budget): Fact {
  demand(
    widening.every((set) => membersOf(set).every((state) => state < table.stateCount)),
    MISFIT,
  );
  withManager(budget, (manager) => {
    const arena = new Arena(manager, table, widening);
    const { positions } = arena;
    const rootCount = positions.reduce((sum, { groups }, i) => sum + groups.length * counts[i], 0);
    demand(counts.length === positions.length && diagram.roots.length === rootCount, MISFIT);
    const roots = fromDiagram(
      manager,
      diagram,
      (state) => (demand(state < table.stateCount, MISFIT), arena.variables[state]),
    ).reverse();
    const bounds = positions.map(({ groups }, i) => range(counts[i]).map(() => roots.splice(-groups.length).reverse()));
    positions.forEach(({ groups, incoming }, position) => {
      const isOwn = (own: Set<number>, variables: number[]): boolean =>
        variables.every((each) => own.has(arena.states[each]));
      demand(
        bounds[position].every((bound) => bound.every((f, group) => isOwn(new Set(groups[group]), f.support()))),
        MISFIT,
      );
      const empty = arena.emptySet(position);
      demand(
        bounds[position].some((bound) => isWithin(empty, bound)),
        'no bound has the empty set',
      );
      for (const move of incoming) {
        for (const bound of bounds[position]) {
          manager.scope(() => {
            const before = arena.before(move, bound);
            demand(
              bounds[move.from].some((other) => isWithin(before, other)),
              'a step leads out of the bounds',
            );
          });
        }
      }
    });
    demand(!bounds[0].some((bound) => arena.contains(0, bound, [0])), 'H may win from the initial state');
  });
  return ['nds', 'holds'];
}
