import { type Budget, LimitReached } from '../../base/budget.js';
import { IntList, range } from '../../base/lists.js';
import { Rows } from '../../base/rows.js';
import type { Lit } from '../circuit/aig.js';
import { SequentialSimulator } from '../circuit/simulation.js';
import { bitsOf, emptyRun, litsOf, type Owner, OWNERS, type Run } from '../circuit/step.js';
import type { Bits, InputBit, System } from '../circuit/system.js';
import type { Table } from './table.js';
import { TableBuilder } from './builder.js';

/** A system with its states and steps listed. The table's labels are the system's `Bits`. */
export interface Unfolding {
  table: Table;
  /** A shortest run to a state of the table. */
  runTo(state: number): Run;
}

/** A table whose steps have probabilities. */
export interface WeightedTable {
  table: Table;
  /** The number of random bits in a step, and per edge, how many of their values take it. */
  coins: number;
  outcomes: Int32Array;
}

/** A run whose last step cannot be taken, or has a forbidden observation. */
export class Stuck extends Error {
  constructor(
    readonly run: Run,
    /** The position in `lowSeen` of the observation. Absent for a deadlock. */
    readonly observed?: number,
  ) {
    super('the system is stuck');
  }
}

const MAX_INPUT_BITS = 30;

/** The low five bits of each lane's number. */
const LANE_BITS = [0xaaaaaaaa | 0, 0xcccccccc | 0, 0xf0f0f0f0 | 0, 0xff00ff00 | 0, 0xffff0000 | 0];

/** An owner's choices, numbered. Set-up inputs and the others are never read together, so they share the numbers. */
class Choices {
  readonly width: number;
  readonly shifts: number[];

  constructor(inputs: readonly InputBit[]) {
    const used = [0, 0];
    this.shifts = inputs.map(({ setup }) => used[Number(setup)]++);
    this.width = Math.max(...used);
  }

  bits(choice: number): Bits {
    return bitsOf(this.shifts, (shift) => ((choice >> shift) & 1) === 1);
  }
}

/** Numbers the values that some literals take, lane by lane. */
class Values {
  readonly rows: Rows;
  private readonly width: number;
  private readonly lanes: Int32Array;

  constructor(
    private readonly lits: readonly Lit[],
    budget: Budget,
  ) {
    this.width = (lits.length + 31) >> 5;
    this.rows = new Rows(this.width, budget);
    this.lanes = new Int32Array(32 * this.width);
  }

  /** Takes each literal's 32 lanes from `words`. */
  read(words: (lit: Lit, position: number) => number): void {
    this.lanes.fill(0);
    this.lits.forEach((lit, i) => {
      for (let word = words(lit, i); word !== 0; word &= word - 1) {
        this.lanes[(31 - Math.clz32(word & -word)) * this.width + (i >> 5)] |= 1 << i;
      }
    });
  }

  numberIn(lane: number): number {
    return this.rows.numberOf(this.lanes, lane * this.width);
  }

  bit(value: number, position: number): number {
    return (this.rows.at(value, position >> 5) >> position) & 1;
  }

  labels(): Bits[] {
    return range(this.rows.count).map((value) => this.lits.map((_, i) => this.bit(value, i)).join(''));
  }
}

/** How many bits number the inputs of one step. */
export const inputBits = (system: System): number =>
  OWNERS.reduce((sum, owner) => sum + new Choices(system[owner]).width, 0);

/**
 * Lists the states of a system's real runs breadth first, trying 32 inputs at a time. A step that breaks an assumption
 * gets no edge. Throws {@link Stuck} at a deadlock and, with `forbidObservations`, at a step that sets any bit of
 * `lowSeen`.
 */
export const unfold = (system: System, budget: Budget, forbidObservations = false): Unfolding =>
  unfoldInto(new TableBuilder(budget), system, budget, forbidObservations);

/**
 * Lists a system's steps with their probabilities, and with its assumptions ignored. Undefined if a constraint rules out
 * a value of the random inputs, which then are not coins.
 */
export function unfoldWeighted(system: System, budget: Budget): WeightedTable | undefined {
  const counts = new IntList(budget);
  const { table } = unfoldInto(new TableBuilder(budget, counts), { ...system, assumptions: [] }, budget, false);
  const [coins, outcomes] = [new Choices(system.random).width, counts.toArray()];
  const isFair = outcomes.reduce((sum, count) => sum + count, 0) === (table.first.length - 1) * 2 ** coins;
  return isFair ? { table, coins, outcomes } : undefined;
}

function unfoldInto(builder: TableBuilder, system: System, budget: Budget, forbidObservations: boolean): Unfolding {
  const choices = { high: new Choices(system.high), low: new Choices(system.low), random: new Choices(system.random) };
  const offsets = { random: 0, low: choices.random.width, high: choices.random.width + choices.low.width };
  const bits = inputBits(system);
  if (bits > MAX_INPUT_BITS) {
    throw new LimitReached('capacity', `a step has ${bits} input bits, and it lists at most ${MAX_INPUT_BITS}`);
  }
  const inputCount = 1 << bits;
  const cellSize = 1 << choices.random.width;
  const labelsOf = (owner: Owner): Bits[] => {
    budget.reserve(100 * 2 ** choices[owner].width);
    return range(1 << choices[owner].width).map((choice) => choices[owner].bits(choice));
  };

  const [parents, inputs] = [new IntList(budget), new IntList(budget)];
  const runTo = (state: number, ...lastInput: number[]): Run => {
    const steps = lastInput;
    for (let at = state; at > 0; at = parents.data[at - 1]) steps.push(inputs.data[at - 1]);
    const run = emptyRun();
    for (const input of steps.reverse()) {
      for (const owner of OWNERS) run[owner].push(choices[owner].bits(input >> offsets[owner]));
    }
    return run;
  };

  const simulator = new SequentialSimulator(system);
  const get = (lit: Lit): number => simulator.get(lit);
  const lanesOfAll = (lits: readonly Lit[]): number => lits.reduce((lanes, lit) => lanes & get(lit), -1);
  const nextLits = system.latches.map((latch) => latch.next);
  const [states, low, high] = [nextLits, litsOf(system.lowSeen), litsOf(system.highSeen)].map(
    (lits) => new Values(lits, budget),
  );
  states.read((_, i) => Number(system.latches[i].initial));
  states.numberIn(0);

  for (let state = 0; state < states.rows.count; state++) {
    budget.hold(states.rows.count);
    for (let i = 0; i < nextLits.length; i++) simulator.state[i] = -states.bit(state, i);
    for (let batch = 0; batch < inputCount; batch += 32) {
      budget.spend(system.gates.left.length + 1000);
      for (const owner of OWNERS) {
        system[owner].forEach(({ lit }, i) => {
          const shift = offsets[owner] + choices[owner].shifts[i];
          simulator.set(lit, shift < 5 ? LANE_BITS[shift] : -((batch >> shift) & 1));
        });
      }
      simulator.run();
      const kept = lanesOfAll(system.assumptions);
      const allowed = kept & lanesOfAll(system.constraints);
      for (const values of [states, low, high]) values.read((lit) => get(lit) & allowed);
      for (let lane = 0, input = batch; lane < 32 && input < inputCount; lane++, input++) {
        if ((allowed >> lane) & 1) {
          const forbidden = forbidObservations ? system.lowSeen.findIndex(({ lit }) => (get(lit) >> lane) & 1) : -1;
          if (forbidden >= 0) throw new Stuck(runTo(state, input), forbidden);
          const target = states.numberIn(lane);
          if (target > parents.length) {
            parents.push(state);
            inputs.push(input);
          }
          builder.add(target, low.numberIn(lane), high.numberIn(lane));
        }
        // No random input reaches an assumption, so any one lane speaks for its whole cell.
        const isEmptyCell = (input + 1) % cellSize === 0 && !builder.endCell();
        if (isEmptyCell && (kept >> lane) & 1) throw new Stuck(runTo(state, input));
      }
    }
  }
  const table = builder.finish(states.rows.count, {
    highActions: labelsOf('high'),
    lowActions: labelsOf('low'),
    highObservations: high.labels(),
    lowObservations: low.labels(),
  });
  return { table, runTo: (state) => runTo(state) };
}
