// The automaton and the game, solved from their definitions with no machine in between.
import type { Nfa } from '../../../src/frontend/generate/automaton.js';
import type { Game, Hole } from '../../../src/frontend/generate/game.js';

/** The fewest steps from `start` to a set that is `done`, or undefined if there is no way. */
function distance(start: number[], next: (set: number[]) => number[][], done: (set: number[]) => boolean) {
  const seen = new Set<string>();
  for (let layer = [start], steps = 0; layer.length > 0; steps++) {
    if (layer.some(done)) return steps;
    layer = layer
      .flatMap(next)
      .map((set) => [...new Set(set)].sort())
      .filter((set) => !seen.has(set.join()) && seen.add(set.join()));
  }
  return undefined;
}

/** The length of the shortest word that is rejected, by the subset construction. */
export function shortestRejected({ letters, initial, accepting, successors }: Nfa) {
  return distance(
    initial,
    (states) => Array.from({ length: letters }, (_, letter) => states.flatMap((state) => successors[state][letter])),
    (states) => !states.some((state) => accepting[state]),
  );
}

/** The fewest moves in which player 1 is sure to have won. It follows the positions of the plays still undecided. */
export function shortestWin({ start, ownPlates, ownHoles, opponentHoles }: Game) {
  const wins = (holes: Hole[], position: number) =>
    holes.some((hole) => [...hole].every(([plate, wanted]) => Boolean((position >> plate) & 1) === wanted));
  const flips = start.map((_, plate) => 1 << plate);
  const [ownMoves, replies] = [flips.slice(0, ownPlates), flips.slice(ownPlates)].map((moves) => [0, ...moves]);
  const round = (positions: number[], move: number) =>
    positions
      .map((position) => position ^ move)
      .filter((position) => !wins(ownHoles, position))
      .flatMap((position) => replies.map((reply) => position ^ reply));
  return distance(
    [flips.reduce((position, flip, plate) => (start[plate] ? position | flip : position), 0)],
    (positions) =>
      ownMoves.map((move) => round(positions, move)).filter((after) => !after.some((at) => wins(opponentHoles, at))),
    (positions) => positions.length === 0,
  );
}
