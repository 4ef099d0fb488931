// Hard machines of any size: the two reductions of Cassez, van der Meyden and Zhang, and rings.
import { InputError } from '../../base/errors.js';
import type { MachineDescription } from '../../model/table/table.js';
import { automatonToMachine, randomAutomaton } from './automaton.js';
import { randomGame } from './game.js';
import { checkKeys, checkNumber, checkWhole, seeded } from './options.js';
import { gameToMachine } from './peek.js';
import { ringMachine } from './ring.js';

/** These keep a description within a few hundred megabytes. */
const MOST_TRANSITIONS = 4_000_000;
const MOST_PLATES = 200;
const MOST_RING_STATES = 1_000_000;

export interface AutomatonOptions {
  /** The automaton's states; 20 by default. The machine has four more. */
  states?: number;
  /** The size of the alphabet; 2 by default. */
  letters?: number;
  /** Transitions per state and letter; 2 by default. The hardest instances lie near that. */
  density?: number;
  /** The share of the states that accept, from 0 to 1; 0.5 by default. The initial state always does. */
  accepting?: number;
  /** The same options and seed give the same machine; 1 by default. */
  seed?: number;
}

export interface PeekOptions {
  /** The plates of both players together, at least 2; 6 by default. */
  plates?: number;
  /** The holes of player 2, and the most that player 1 has. The default gives a mix of won and lost games. */
  holes?: number;
  /** The same options and seed give the same machine; 1 by default. */
  seed?: number;
}

export interface RingOptions {
  /** The number of states, at least 4; 20 by default. */
  states?: number;
  /** Whether H can bring L's tick forward, once in a lap; false by default. */
  leaky?: boolean;
}

/** A machine that satisfies NDI exactly if a random automaton accepts every word. */
export function generateAutomaton(options: AutomatonOptions = {}): MachineDescription {
  checkKeys(options, ['states', 'letters', 'density', 'accepting', 'seed']);
  const { states = 20, letters = 2, density = 2, accepting = 0.5, seed = 1 } = options;
  checkWhole('states', states, 1, MOST_TRANSITIONS);
  checkWhole('letters', letters, 1, MOST_TRANSITIONS);
  checkNumber('density', density, 0, MOST_TRANSITIONS);
  checkNumber('accepting', accepting, 0, 1);
  if (states * letters * Math.max(Math.min(density, states), 1) > MOST_TRANSITIONS) {
    throw new InputError('limit', `The automaton would have more than ${MOST_TRANSITIONS} transitions.`);
  }
  return {
    name: `automaton-${states}-seed${seed}`,
    description:
      `NDI holds exactly if a random automaton accepts every word (states ${states}, letters ${letters}, ` +
      `density ${density}, accepting ${accepting}, seed ${seed}).`,
    ...automatonToMachine(randomAutomaton(seeded(seed), { states, letters, density, accepting })),
  };
}

/** A machine that violates NDS exactly if player 1 can force a win in a random game of BLIND-PEEK. */
export function generatePeek(options: PeekOptions = {}): MachineDescription {
  checkKeys(options, ['plates', 'holes', 'seed']);
  const { plates = 6, seed = 1 } = options;
  checkWhole('plates', plates, 2, MOST_PLATES);
  const { holes = Math.floor(plates / 3) + 2 } = options;
  checkWhole('holes', holes, 1, MOST_PLATES);
  return {
    name: `peek-${plates}-seed${seed}`,
    description:
      'NDS is violated exactly if player 1 can force a win in a random game of BLIND-PEEK ' +
      `(plates ${plates}, holes ${holes}, seed ${seed}).`,
    ...gameToMachine(randomGame(seeded(seed), { plates, holes })),
  };
}

/** A machine with one long cycle, which satisfies all three properties or, if it is leaky, none. */
export function generateRing(options: RingOptions = {}): MachineDescription {
  checkKeys(options, ['states', 'leaky']);
  const { states = 20, leaky = false } = options;
  checkWhole('states', states, 4, MOST_RING_STATES);
  if (typeof leaky !== 'boolean') throw new InputError('usage', '"leaky" must be true or false.');
  return {
    name: `ring-${states}${leaky ? '-leaky' : ''}`,
    description: `L sees a tick in each lap of a ring of ${states} states, which H ${leaky ? 'can' : 'cannot'} shorten.`,
    ...ringMachine(states, leaky),
  };
}
