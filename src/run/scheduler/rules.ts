// The scheduler's rules, with all of its constants.
//
// Most checks are small, so each method first gets one short turn in the check's own thread, in the order of the
// portfolio. Those that are left then race, each in a thread of its own. Only as many run as there are cores: those of
// the lowest `rank`. The others are paused, and keep what they have learnt. When the last verdict is in, a little more
// time goes to finding a shorter witness. All of this is measured in time on a processor, so that a busy machine
// reaches the same answers as an idle one, only later.
import { MIB } from '../../base/budget.js';
import { isTable, sizeOf, type TransitionSystem } from '../../model/machine.js';

/** The weights of methods. The last is for one that takes near-linear time, and so is not worth interrupting. */
export const [LIGHT, MEDIUM, HEAVY, HEAVIEST, TO_THE_END] = [2, 4, 8, 16, 200];

/** A first turn lasts this long for each unit of weight, and a millisecond more for so much of a machine's size. */
const [TURN_MS, SIZE_PER_MS] = [25, 10_000];
/** Only one core works during the first turns, so none is begun after this long. */
export const FIRST_ROUND_MS = 600;
/** On a larger circuit few methods end within a first turn, so only the quick ones get one. */
const LARGE_CIRCUIT = 40_000;
/** An answer that is found in a first turn gets this much longer to be confirmed. */
export const CONFIRMING_MS = 1500;

/** How often the race compares ranks. */
export const TICK_MS = 25;
/** What a thread takes before it does anything. */
export const THREAD_BYTES = 16 * MIB;
/** The cost of starting a thread, and of each gate that it must load. It makes light methods wait for heavy ones. */
const [START_MS, GATE_MS] = [300, 0.01];
/** A method that only guesses mostly succeeds soon. After PATIENCE times its start, its time costs LATE_COST as much. */
const [PATIENCE, LATE_COST] = [2, 5];
/** Memory costs time too, so that a search whose BDDs explode falls behind. */
const MS_PER_MIB = 8;
/** The weight of a method that is confirming an answer is multiplied by this. */
const CONFIRMING_BOOST = 8;
/** A running method's head start, which keeps two of about equal rank from changing places at every tick. */
const HEAD_START_MS = 75;

/** The search for a shorter witness gets this long, or this share of the check's time if that is more. */
export const [POLISH_MS, POLISH_SHARE] = [200, 1 / 4];
/** The limit on counting the two probabilities of a leak, for PNI's witness. */
export const WEIGHING_MS = 5000;

export function firstTurn(machine: TransitionSystem, weight: number, isQuick = false): number {
  if (!isQuick && !isTable(machine) && sizeOf(machine) > LARGE_CIRCUIT) return 0;
  return weight * (TURN_MS + sizeOf(machine) / SIZE_PER_MS);
}

/** What the race knows of a method. */
export interface Standing {
  machine: TransitionSystem;
  weight: number;
  /** Set if it can neither prove anything nor rule out any depth. */
  onlyGuesses: boolean;
  /** Its time on a processor so far, and the memory that it holds. */
  milliseconds: number;
  bytes: number;
  confirming: boolean;
  running: boolean;
}

/** rank = (start + time + lateness + memory) / weight − head start. The lowest run. */
export function rank({ machine, weight, onlyGuesses, milliseconds, bytes, confirming, running }: Standing): number {
  const start = START_MS + (isTable(machine) ? 0 : GATE_MS * sizeOf(machine));
  const lateness = onlyGuesses && !confirming ? (LATE_COST - 1) * Math.max(0, milliseconds - PATIENCE * start) : 0;
  const cost = start + milliseconds + lateness + (MS_PER_MIB * bytes) / MIB;
  return cost / (confirming ? CONFIRMING_BOOST * weight : weight) - (running ? HEAD_START_MS : 0);
}
