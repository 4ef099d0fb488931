// Looks for a Trojan's strategy. A guess supplies a view of L, and a step in which H's action changes how that view ends.
// H's game against that one view is then solved, on as little of the unrolled circuit as will do.
import type { Budget } from '../../../base/budget.js';
import { leastThat } from '../../../base/lists.js';
import { play } from '../../../model/circuit/simulation.js';
import { stepsOf } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { Answer } from '../../../proof/answer.js';
import { Odds } from '../../../proof/chance.js';
import { restricted } from '../../../proof/event.js';
import type { Plan } from '../../../proof/leak.js';
import type { Context } from '../../search.js';
import { luby } from '../../two-copies/simulation.js';
import { differ, plainBias } from '../biases.js';
import { effortOf, type Guess, guesses, guessOf, horizonOf, shortened } from '../guesses.js';
import { type Condition, Position, type Setting } from './position.js';
import { biasingRules, winningRules } from './solve.js';

/** What one game may take, for each unit of its round's effort. */
const GAME_MS = 10;
/** A position is given up after this many of its games have run out of time. */
const MOST_TIMEOUTS = 2;

/** A way to try some conditions of a position. What it returns makes the answer, which may take longer. */
type Attempt = (position: Position, conditions: Condition[], budget: Budget) => (() => Answer | undefined) | undefined;

interface Found {
  length: number;
  answer(): Answer | undefined;
}

/** Refutes NDS, or with `counted` PNI. */
export function guessStrategy(system: System, budget: Budget, { makeProver, counted }: Context): Answer | undefined {
  for (const [first, round] of guesses(system, budget, makeProver)) {
    // H may be able to rule out only one of the two views that L tells apart.
    for (const guess of [first, guessOf(system, { ...first.run, high: first.other }, first.run.high)]) {
      let found = guess && against(system, guess, round, counted, budget);
      if (!guess || !found) continue;
      shortened(system, guess, found.length, budget, (each, turn) => {
        const shorter = against(system, each, round, counted, turn);
        found = shorter ?? found;
        return shorter?.length;
      });
      const answer = found.answer();
      if (answer) return answer;
      budget.conclude(false);
    }
  }
  return undefined;
}

/** Tries ever longer starts of the guess's view. In later rounds H may also react in the steps around the pivot. */
function against(system: System, guess: Guess, round: number, counted: boolean, budget: Budget): Found | undefined {
  const attempt = counted ? toBias(round, budget) : toRuleOut(guess);
  const reach = counted ? 0 : luby(round) - 1;
  const horizon = horizonOf(system, guess, round);
  for (let length = guess.parting; length <= horizon; length += Math.ceil((1 + length - guess.parting) / 2)) {
    const pivot = pivotOf(system, guess, length);
    if (pivot === undefined) continue;
    const { high, low } = stepsOf(guess.run, 0, length);
    const setting = {
      ...{ lowActions: low, lowSeen: guess.lowSeen.slice(0, length), highActions: high, cutsDerived: false },
      ...{ firstFree: Math.max(pivot - reach, 0), lastFree: Math.min(pivot + reach, length - 1) },
    };
    const tryWith = (changes: Partial<Setting>): ReturnType<typeof explore> =>
      explore(new Position(system, { ...setting, ...changes }, budget), attempt, round, budget);
    // Rules over the observations themselves are easier to read, so derived values are cut only if they must be.
    let outcome = tryWith({});
    if (outcome === 'too hard') outcome = tryWith({ cutsDerived: (setting.cutsDerived = true) });
    if (outcome === 'too hard') return undefined;
    if (outcome === 'lost') continue;
    // The guess's actions are noise to a reader, and zeros will often do.
    const plainer = tryWith({ highActions: high.map((bits) => bits.replaceAll('1', '0')) });
    return { length, answer: typeof plainer === 'string' ? outcome : plainer };
  }
  return undefined;
}

/** A step in which going over from the guess's first plan to its second changes what L sees in step `length`. */
function pivotOf(system: System, { run, other, lowSeen }: Guess, length: number): number | undefined {
  const start = stepsOf(run, 0, length);
  const differs = (steps: number): boolean => {
    const high = [...run.high.slice(0, length - steps), ...other.slice(length - steps)];
    return play(system, { ...start, high }).lowSeen[length - 1] !== lowSeen[length - 1];
  };
  return differs(length) ? length - leastThat(1, length, differs) : undefined;
}

/** Plays the game around each target in turn, on more and more conditions. */
function explore(
  position: Position,
  attempt: Attempt,
  round: number,
  budget: Budget,
): Found['answer'] | 'lost' | 'too hard' {
  const tried = new Set<Condition>();
  let timeouts = 0;
  for (const target of position.targets) {
    for (const conditions of tried.has(target) ? [] : position.neighbourhoods(target)) {
      for (const condition of conditions) tried.add(condition);
      const done = budget.within(GAME_MS * effortOf(round), (turn) => attempt(position, conditions, turn));
      if (done?.result) return done.result;
      if (done) continue;
      if (++timeouts === MOST_TIMEOUTS) return 'too hard';
      break;
    }
  }
  return timeouts > 0 ? 'too hard' : 'lost';
}

const toRuleOut =
  ({ run }: Guess): Attempt =>
  (position, conditions, budget) => {
    const rules = winningRules(position, conditions, budget);
    if (!rules) return undefined;
    const { lowActions, lowSeen } = position.setting;
    const { high, random } = stepsOf(run, 0, lowSeen.length);
    const leak = { lowActions, lowSeen, plan: position.planOf(rules), run: { high, random } };
    return () => ({ verdict: 'violated', leak });
  };

const toBias =
  (round: number, whole: Budget): Attempt =>
  (position, conditions, budget) => {
    const rules = biasingRules(position, conditions, budget);
    if (!rules) return undefined;
    const { system, setting } = position;
    const plans = rules.map((each) => position.planOf(each)) as [Plan, Plan];
    const event = restricted(
      setting.lowSeen,
      conditions.flatMap(({ place }) => place ?? []),
    );
    const odds = new Odds(system, setting.lowActions, plans, budget);
    if (!odds.keepAssumptions(event.length) || !differ(odds, event, effortOf(round))) return undefined;
    return () => {
      const bias = plainBias(new Odds(system, setting.lowActions, plans, whole), event, whole);
      return bias && { verdict: 'violated', bias };
    };
  };
