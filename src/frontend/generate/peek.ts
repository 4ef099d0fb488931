// BLIND-PEEK, as a question about NDS.
import { range } from '../../base/lists.js';
import type { MachineDescription } from '../../model/table/table.js';
import type { Game, Hole } from './game.js';

/** The stages of a round. One for each of player 2's holes follows them. */
const [OWN_MOVE, CLAIM, CHECK, OPPONENT_MOVE, FIRST_BLOCK] = range(5);
const STAGE_NAMES = ['L1', 'H0', 'L2', 'system'];
const NOTHING = '-';
const CHECK_WIN = 'checkwin';

/** A run follows one plate, and nobody sees which: the position of the game is the set of states that H cannot rule out. */
interface PlateState {
  stage: number;
  plate: number;
  position: boolean;
  /** The move just made, which H sees. */
  move: string;
}

/** After H has claimed a win, or has said something false of the run's plate. */
interface EndState {
  stage: number;
  outcome: 'win' | 'error';
  /** What L sees: nothing until it checks. */
  shown: string;
}

type State = PlateState | EndState;

/** A transition from a known state. At most one agent's action matters in any stage. */
interface Step {
  H?: string[];
  L?: string[];
  to: State[];
}

const moveOf = (plate: number): string => `move${plate}`;
const openClaim = (hole: number): string => `isOpen${hole}`;
const blockClaim = (plate: number): string => `isBlocking${plate}`;
const blocks = ({ plate, position }: PlateState, hole: Hole): boolean => hole.get(plate) === !position;

function nameOf(state: State): string {
  const stage = STAGE_NAMES[state.stage] ?? `H${state.stage - OPPONENT_MOVE}`;
  if ('outcome' in state) return `${stage}.${state.outcome}.${state.shown}`;
  return `${stage}.p${state.plate}.${Number(state.position)}.${state.move}`;
}

/** Where L's check leads. L can see 2 unless H has truthfully claimed a win: that is the one view that H can rule out. */
function checked(state: State): State[] {
  if ('outcome' in state && state.shown !== NOTHING) return [state];
  if ('outcome' in state && state.outcome === 'win') return [{ ...state, shown: '1' }];
  return ['1', '2'].map((shown) => ({ stage: state.stage, outcome: 'error', shown }));
}

class Rules {
  readonly ownMoves: string[];
  readonly openClaims: string[];
  readonly blockClaims: string[];

  constructor(private readonly game: Game) {
    this.ownMoves = range(game.ownPlates).map(moveOf);
    this.openClaims = range(game.ownHoles.length).map(openClaim);
    this.blockClaims = range(game.start.length).map(blockClaim);
  }

  stepsFrom(state: State): Step[] {
    const stage = (state.stage + 1) % (FIRST_BLOCK + this.game.opponentHoles.length);
    const onward = 'outcome' in state ? { ...state, stage } : { ...state, stage, move: NOTHING };
    if (state.stage === CHECK) {
      return [
        { L: this.ownMoves, to: [onward] },
        { L: [CHECK_WIN], to: checked(onward) },
      ];
    }
    return 'outcome' in onward ? [{ to: [onward] }] : this.play(state.stage, onward);
  }

  /** The steps of a stage, given the state that follows if nothing happens in it. */
  private play(stage: number, onward: PlateState): Step[] {
    const { start, ownPlates, ownHoles, opponentHoles } = this.game;
    const end = (outcome: EndState['outcome']): State[] => [{ stage: onward.stage, outcome, shown: NOTHING }];
    const passed = { ...onward, move: 'pass' };
    const moved = (plate: number): State => ({
      ...onward,
      position: onward.position !== (plate === onward.plate),
      move: moveOf(plate),
    });
    switch (stage) {
      case OWN_MOVE:
        return [
          ...range(ownPlates).map((plate) => ({ L: [moveOf(plate)], to: [moved(plate)] })),
          { L: [CHECK_WIN], to: [passed] },
        ];
      case CLAIM:
        return [
          { H: this.openClaims.filter((_, hole) => !blocks(onward, ownHoles[hole])), to: end('win') },
          { H: this.openClaims.filter((_, hole) => blocks(onward, ownHoles[hole])), to: end('error') },
          { H: this.blockClaims, to: [onward] },
        ].filter(({ H }) => H.length > 0);
      case OPPONENT_MOVE:
        return [{ to: [...range(start.length).slice(ownPlates).map(moved), passed] }];
      default: {
        // H must name a plate that blocks this hole of player 2's. A lie shows in the run that follows that plate.
        const lies = blocks(onward, opponentHoles[stage - FIRST_BLOCK]) ? [] : [blockClaim(onward.plate)];
        return [
          { H: this.blockClaims.filter((claim) => !lies.includes(claim)), to: [onward] },
          { H: [...this.openClaims, ...lies], to: end('error') },
        ];
      }
    }
  }
}

/**
 * A machine that violates NDS exactly if player 1 can force a win. L's actions are player 1's moves, and H, who sees
 * all moves, proves that they win. With h holes for player 2, a win in k moves is a leak at time 4 + (k - 1)(4 + h).
 */
export function gameToMachine(game: Game): MachineDescription {
  const rules = new Rules(game);
  const reached = new Map<string, State>();
  const reach = (state: State): string => {
    const name = nameOf(state);
    reached.set(name, state);
    return name;
  };
  const first = game.start.map((position, plate) => reach({ stage: OWN_MOVE, plate, position, move: NOTHING }));
  const machine: MachineDescription = {
    actions: { H: [...rules.openClaims, ...rules.blockClaims], L: [...rules.ownMoves, CHECK_WIN] },
    initial: 'start',
    states: { start: { H: NOTHING, L: NOTHING } },
    transitions: [{ from: 'start', to: first }],
  };
  for (const [from, state] of reached) {
    machine.states[from] = 'outcome' in state ? { H: 'end', L: state.shown } : { H: state.move, L: NOTHING };
    for (const step of rules.stepsFrom(state)) machine.transitions.push({ from, ...step, to: step.to.map(reach) });
  }
  return machine;
}
