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
import { cellOf, type Table } from '../../model/table/table.js';
import { type Collection, collectionOf, isEasierCollection, type Knowledge, Visits } from '../table-steps/knowledge.js';
import { Options } from '../table-steps/options.js';
import { determines, findInfluence, mergeStates, signaturesOf } from '../table-steps/partition.js';
import { breadthFirst, Successors } from '../table-steps/successors.js';
import { demand, type Fact, MISFIT, Rejection } from './rejection.js';

type Of<K> = Extract<TableEvidence, { kind: K }>;

export function checkOnTable(table: Table, evidence: Evidence, budget: Budget): Fact {
  switch (evidence.kind) {
    case 'partition':
      return checkPartition(blindTable(table), evidence, budget);
    case 'refinement':
      return checkRefinement(blindTable(table), evidence, budget);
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
  const signatures = signaturesOf(table, classes, budget);
  demand(determines(classes, signatures.states), 'two states of one class have different steps');
  demand(
    !findInfluence(table, signatures, classes.keys()),
    "H's action changes the class or the view that a step leads to",
  );
  return ['res', 'holds'];
}

/** Each round separates only states with different steps, so no unwinding relates them. In the end, H's action matters. */
function checkRefinement(table: Table, { rounds }: Of<'refinement'>, budget: Budget): Fact {
  const classes = new Int32Array(table.stateCount);
  for (const moves of rounds) {
    const { states } = signaturesOf(table, classes, budget);
    for (let i = 0; i < moves.length; i += 2) {
      demand(moves[i] < table.stateCount && i + 1 < moves.length, MISFIT);
      classes[moves[i]] = moves[i + 1];
    }
    demand(determines(states, classes), 'a round separates states that have the same steps');
  }
  demand(
    findInfluence(table, signaturesOf(table, classes, budget), breadthFirst(table).keys()),
    "H's action matters in no state",
  );
  return ['res', 'violated'];
}

/** Whether t can match each step of s, whatever H does in t, and land on a state that follows s's successor. */
function followsStep(
  table: Table,
  t: number,
  s: number,
  follows: (t: number, s: number) => boolean,
  ignoresHigh: Uint8Array,
): boolean {
  const { first, target, lowSeen } = table;
  const [highsOfS, highsOfT] = [
    ignoresHigh[s] ? 1 : table.highActions.length,
    ignoresHigh[t] ? 1 : table.highActions.length,
  ];
  for (let low = 0; low < table.lowActions.length; low++) {
    for (let high = 0; high < highsOfS; high++) {
      const cell = cellOf(table, s, high, low);
      for (let i = first[cell]; i < first[cell + 1]; i++) {
        for (let other = 0; other < highsOfT; other++) {
          const answers = cellOf(table, t, other, low);
          let j = first[answers];
          while (j < first[answers + 1] && !(lowSeen[j] === lowSeen[i] && follows(target[j], target[i]))) j++;
          if (j === first[answers + 1]) return false;
        }
      }
    }
  }
  return true;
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
  const follows = (t: number, s: number): boolean => followed[t].has(s);
  followed.forEach((states, t) => {
    budget.spend(20 * states.size * table.lowActions.length);
    for (const s of states)
      demand(followsStep(table, t, s, follows, successors.ignoresHigh), 'the simulation fails a step');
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
function checkWins(table: Table, { counts, diagram }: Of<'wins'>, budget: Budget): Fact {
  withManager(budget, (manager) => {
    const arena = new Arena(manager, table);
    const { positions } = arena;
    const rootCount = positions.reduce((sum, { groups }, i) => sum + groups.length * counts[i], 0);
    demand(counts.length === positions.length && diagram.roots.length === rootCount, MISFIT);
    const roots = fromDiagram(manager, diagram, (state) => (demand(state < table.stateCount, MISFIT), state)).reverse();
    const bounds = positions.map(({ groups }, i) => range(counts[i]).map(() => roots.splice(-groups.length).reverse()));
    positions.forEach(({ groups, incoming }, position) => {
      const isOwn = (own: Set<number>, variables: number[]): boolean => variables.every((state) => own.has(state));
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
            const before = arena.before(move, position, bound);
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
