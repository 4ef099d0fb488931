import { membersOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { toDiagram } from '../../solvers/bdd/diagram.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { Arena, type Downset, isWithin } from '../../proof/bdd-steps/arena.js';
import type { TableAnswer } from '../../proof/answer.js';
import type { Table } from '../../model/table/table.js';
import { type Letter, strategyLeak } from '../../proof/table-steps/trail.js';

/** The knowledge sets from which H can rule out one view that is possible from a position. */
interface Win {
  position: number;
  sets: Downset;
  /** The view's first letter, and the win for the rest of it. */
  rest?: { letter: Letter; win: Win };
}

/**
 * Decides NDS, or NDI on a blind table, backwards over ever longer views, with one BDD variable per state. Only the
 * largest wins at each position are kept. The property fails when H wins from the initial state.
 */
export function decideBySubsets(table: Table, budget: Budget): TableAnswer {
  return withManager(budget, (manager) => {
    const arena = new Arena(manager, table);
    let frontier = arena.positions.map((_, position): Win => ({ position, sets: arena.emptySet(position) }));
    const largest = frontier.map((win) => [win]);
    for (let length = 0; frontier.length > 0; length++) {
      budget.clear(length);
      const found = new Set<Win>();
      for (const later of frontier) {
        for (const move of arena.positions[later.position].incoming) {
          budget.spend(2000);
          const win = {
            position: move.from,
            sets: arena.before(move, later.position, later.sets),
            rest: { letter: move, win: later },
          };
          if (move.from === 0 && arena.contains(0, win.sets, [0])) return leakOf(arena, win);
          if (largest[move.from].some((other) => isWithin(win.sets, other.sets))) {
            win.sets.forEach((f) => f.release());
            continue;
          }
          const smaller = largest[move.from].filter((other) => isWithin(other.sets, win.sets));
          // A win for a shorter view stays in the frontier, or a shortest leak could be missed.
          for (const other of smaller) if (found.delete(other)) other.sets.forEach((f) => f.release());
          largest[move.from] = [...largest[move.from].filter((other) => !smaller.includes(other)), win];
          found.add(win);
        }
      }
      frontier = [...found];
    }
    const diagram = toDiagram(largest.flat().flatMap((win) => win.sets));
    return { verdict: 'holds', evidence: { kind: 'wins', counts: largest.map((wins) => wins.length), diagram } };
  });
}

function leakOf(arena: Arena, first: Win): TableAnswer {
  const wins = [first];
  const view: Letter[] = [];
  for (let { rest } = first; rest; { rest } = rest.win) {
    view.push(rest.letter);
    wins.push(rest.win);
  }
  const leak = strategyLeak(arena.successors, view, (step, states) =>
    arena.contains(wins[step].position, wins[step].sets, membersOf(states)),
  );
  return { verdict: 'violated', leak };
}
