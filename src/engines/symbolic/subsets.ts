// Decides NDS, or NDI on a blind table, backwards: BDDs with one variable per state hold the knowledge sets from which
// H can rule out a view. The property fails if the initial state's set is among them.
//
// A BDD for each view would be exact, but there are too many views. So those that begin with the same few choices share
// one BDD, their union. That is the game in which H need announce the view only so many choices ahead, and may pick the
// rest after seeing more. If H loses even then, the property holds. If it wins, the unions guide a search for one view
// that will do. Failing that, H must announce more, which is exact in the end.
import { type Bitset, bitsetOf, membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { TableBuilder } from '../../model/table/builder.js';
import { cellOf, hasExcuses, type Table } from '../../model/table/table.js';
import type { TableAnswer } from '../../proof/answer.js';
import { Arena, type Downset, isWithin, type Move } from '../../proof/bdd-steps/arena.js';
import { type Branch, Successors } from '../../proof/table-steps/successors.js';
import { branchesOn, strategyLeak } from '../../proof/table-steps/trail.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { largestPreorder } from '../explicit/preorder.js';

/** The search for a view may try this many collections of knowledge sets for each of the view's steps. */
const TRIES_PER_STEP = 4;

/** Knowledge sets at a position, from which H may win within `length` steps with a view that begins with `choices`. */
interface Win {
  position: number;
  length: number;
  /** Moves from the positions that have several, each by its place in `outgoing`. */
  choices: number[];
  sets: Downset;
  /** The view, as its first move and the win after it. Only where the sets are those of that one view. */
  view?: { move: Move; rest: Win } | 'empty';
  /** The length from which a larger win has taken its place. */
  until?: number;
}

export function decideBySubsets(table: Table, budget: Budget): TableAnswer {
  const widening = simulationOfViews(table, budget);
  return withManager(budget, (manager) => {
    const arena = new Arena(manager, table, widening);
    for (let lookahead = 0; ; lookahead += Math.ceil((1 + lookahead) / 3)) {
      const answer = manager.scope((): TableAnswer | undefined => {
        const { wins, first } = findWins(arena, lookahead, budget);
        if (first) {
          const view = viewOf(first) ?? viewAlong(arena, wins, first.length, budget);
          return view && leakOf(arena, view);
        }
        const largest = wins.map((each) => each.filter(({ until }) => until === undefined));
        const roots = largest.flat().flatMap(({ sets }) => sets);
        const diagram = toDiagram(roots, (variable) => arena.states[variable]);
        return {
          verdict: 'holds',
          evidence: { kind: 'wins', counts: largest.map(({ length }) => length), diagram, widening },
        };
      });
      if (answer) return answer;
    }
  });
}

/** Per state, those that it simulates if H's actions are hidden. They give L no view that it does not give. */
function simulationOfViews(table: Table, budget: Budget): readonly Bitset[] {
  const builder = new TableBuilder(budget);
  for (let state = 0; state < table.stateCount; state++) {
    for (const low of table.lowActions.keys()) {
      for (const high of table.highActions.keys()) {
        const cell = cellOf(table, state, high, low);
        for (let i = table.first[cell]; i < table.first[cell + 1]; i++)
          builder.add(table.target[i], table.lowSeen[i], 0);
      }
      builder.endCell();
    }
  }
  const views = builder.finish(table.stateCount, { ...table, highActions: [''], highObservations: [''] });
  // The preorder would let a state with no step for some action of L simulate anything.
  return hasExcuses(views) ? [] : largestPreorder(new Successors(views, budget), budget);
}

/** The least fixpoint, by position, for ever longer views. It stops early at the first win from the initial state. */
function findWins(arena: Arena, lookahead: number, budget: Budget): { wins: Win[][]; first?: Win } {
  const { positions } = arena;
  const wins = positions.map((_, position): Win[] => [
    { position, length: 0, choices: [], sets: arena.emptySet(position), view: 'empty' },
  ]);
  const largest = wins.map((each) => [...each]);
  for (let length = 1, frontier = wins.flat(); frontier.length > 0; length++) {
    budget.clear(Math.max(length - 1, budget.status.clearSteps));
    const found = new Set<Win>();
    for (const later of frontier) {
      for (const move of positions[later.position].incoming) {
        const [position, { outgoing }] = [move.from, positions[move.from]];
        budget.spend(2000 + 100 * largest[position].length);
        const sets = arena.before(move, later.sets);
        if (largest[position].some((other) => isWithin(sets, other.sets))) {
          sets.forEach((f) => f.release());
          continue;
        }
        const choices = [...(outgoing.length > 1 ? [outgoing.indexOf(move)] : []), ...later.choices].slice(
          0,
          lookahead,
        );
        const win: Win = { position, length, choices, sets, view: later.view && { move, rest: later } };
        const alike = largest[position].find((other) => other.choices.join() === choices.join());
        if (alike && !isWithin(alike.sets, sets)) {
          sets.forEach((f, group) => f.update(() => f.or(alike.sets[group])));
          win.view = undefined;
        }
        for (const other of largest[position].filter((each) => isWithin(each.sets, sets))) {
          other.until = length;
          // A win for a shorter view stays in the frontier, or a shortest leak could be missed.
          if (found.delete(other)) other.sets.forEach((f) => f.release());
        }
        largest[position] = [...largest[position].filter(({ until }) => until === undefined), win];
        found.add(win);
        if (position === 0 && arena.contains(0, sets, [0])) return { wins, first: win };
      }
    }
    frontier = [...found];
    for (const win of frontier) wins[win.position].push(win);
  }
  return { wins };
}

function viewOf(win: Win): Move[] | undefined {
  const moves: Move[] = [];
  for (let { view } = win; typeof view === 'object'; { view } = view.rest) moves.push(view.move);
  return win.view && moves;
}

/**
 * Looks depth first for one view of this length, along which all of H's knowledge sets stay within one win. In each set
 * H takes the first action that does so, and the tries are few, so this may miss a view.
 */
function viewAlong(arena: Arena, wins: Win[][], length: number, budget: Budget): Move[] | undefined {
  const { successors } = arena;
  const after = (sets: readonly Bitset[], move: Move, left: number): Bitset[] | undefined => {
    const options = sets.map((set) =>
      successors.hopefulActions(membersOf(set), move.low).map((high) => branchesOn(successors, set, high, move)),
    );
    for (const win of wins[move.to].filter((each) => each.length <= left && left < (each.until ?? Infinity))) {
      const isWon = ({ states }: Branch): boolean => arena.contains(move.to, win.sets, membersOf(states));
      const next = new Map<string, Bitset>();
      const canFollow = options.every((actions) => {
        const branches = actions.find((each) => each.every(isWon));
        for (const { states } of branches ?? []) next.set(states.join(), states);
        return branches !== undefined;
      });
      if (canFollow) return [...next.values()];
    }
    return undefined;
  };
  const seen = new Set<string>();
  const pending = [{ view: [] as Move[], sets: [bitsetOf([0])] }];
  for (let tries = TRIES_PER_STEP * length, node; tries >= 0 && (node = pending.pop()); tries--) {
    const { view, sets } = node;
    if (sets.length === 0) return view;
    budget.poll();
    for (const move of arena.positions[view.at(-1)?.to ?? 0].outgoing.toReversed()) {
      const next = after(sets, move, length - view.length - 1);
      const key = `${view.length} ${move.to} ${next?.map(String).sort().join(';')}`;
      if (next && !seen.has(key)) pending.push({ view: [...view, move], sets: next });
      seen.add(key);
    }
  }
  return undefined;
}

/** H's strategy against a view that it can rule out. */
function leakOf(arena: Arena, view: readonly Move[]): TableAnswer {
  const wins = [arena.emptySet(view[view.length - 1].to)];
  for (const move of view.toReversed()) wins.push(arena.before(move, wins[wins.length - 1]));
  const leak = strategyLeak(arena.successors, view, (step, states) =>
    arena.contains(view[step].from, wins[view.length - step], membersOf(states)),
  );
  return { verdict: 'violated', leak };
}
