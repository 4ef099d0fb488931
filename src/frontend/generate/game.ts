// Reif's game BLIND-PEEK, and random instances of it.
import { range } from '../../base/lists.js';
import type { Random } from '../../base/random.js';
import { sample } from './sample.js';

/** A hole is open when each plate that it lists is in the position given. */
export type Hole = Map<number, boolean>;

/**
 * Two players take turns to move one of their own plates, or to pass. A player wins when one of their holes is open
 * after their own turn. Player 1 starts and never sees player 2's plates, so a strategy is just a sequence of moves.
 */
export interface Game {
  /** The position of each plate. */
  start: boolean[];
  /** Player 1 moves the plates below this number, and player 2 the rest. Each has at least one. */
  ownPlates: number;
  ownHoles: Hole[];
  opponentHoles: Hole[];
}

/**
 * Holes drawn uniformly are either open within a move or two, or for ever dodged by player 2. So the game is built as
 * a maze: player 1 has a distant goal, and player 2's holes are obstacles, which may or may not close every way to it.
 */
export function randomGame(random: Random, { plates, holes }: Record<'plates' | 'holes', number>): Game {
  const ownPlates = plates - Math.max(Math.floor(plates / 4), 1);
  const start = range(plates).map(() => random.below(2) === 1);
  const opponentPlate = (): number => ownPlates + random.below(plates - ownPlates);
  const toMove = sample(random, Math.ceil((2 * ownPlates) / 3), ownPlates);
  const goal = range(ownPlates).map((plate) => start[plate] !== toMove.includes(plate));

  // Player 2's plates decide which hole is open at the goal: splitting a hole in two leaves them no way to dodge.
  const ownHoles: Hole[] = [new Map(toMove.map((plate) => [plate, goal[plate]]))];
  for (let split = 1; split < holes; split++) {
    const hole = random.pick(ownHoles);
    const plate = opponentPlate();
    if (hole.has(plate)) continue;
    ownHoles.push(new Map(hole).set(plate, true));
    hole.set(plate, false);
  }
  // The plates that need no move must be back in place at the goal.
  goal.forEach((position, plate) => random.pick(ownHoles).set(plate, position));

  // An obstacle forbids making one of the needed moves while some other plate is still where it started.
  const opponentHoles = range(holes).map((): Hole => {
    const needed = random.pick(toMove);
    const other = random.below(4) === 0 ? random.below(ownPlates) : random.pick(toMove);
    const hole = new Map([[opponentPlate(), random.below(2) === 1]]);
    const first = other === needed ? (needed + 1) % ownPlates : other;
    return hole.set(first, start[first]).set(needed, goal[needed]);
  });
  return { start, ownPlates, ownHoles, opponentHoles };
}
