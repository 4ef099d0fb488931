import { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { Aig, copier, type Gates, type Lit, type Simulator } from '../../model/circuit/aig.js';
import type { Bits } from '../../model/circuit/system.js';
import { satProver } from '../../solvers/sat/prover.js';
import { EVEN, lowestBit, ODD, wordOf } from '../../model/circuit/simulation.js';
import type { Located } from '../../model/circuit/cone.js';

export interface ChanceWiring {
  random: Located[];
  constraints: Lit[];
  lowSeen: Lit[];
}

/** The gates that may be handed to the solver over all steps, and its effort in each. */
const MOST_GATES = 300_000;
const EFFORT = 2;

/**
 * Picks the random inputs of two runs, in the even and the odd positions of a simulator. The second run keeps the
 * first's where it can, but takes others if the constraints demand it or if that shows L the same for longer.
 */
export class Chance {
  private readonly dice = new Random(1);
  private gatesLeft = MOST_GATES;
  /** Whether L has seen the runs differ. */
  parted = false;

  constructor(
    private readonly gates: Gates,
    private readonly simulator: Simulator,
    private readonly wiring: ChanceWiring,
  ) {}

  /** Simulates a step, and returns a position that holds each run; undefined if no legal step was found for it. */
  step(given: Bits | undefined, preferred = given): [number | undefined, number | undefined] {
    const { simulator, dice } = this;
    const { random, constraints, lowSeen } = this.wiring;
    // Positions 0 and 1 have the given inputs, and the others a few changes.
    for (const { lit, position } of random) {
      const word = (wordOf(given, position) & EVEN) | (wordOf(preferred, position) & ODD);
      simulator.set(lit, word ^ (dice.word() & dice.word() & ~3));
    }
    simulator.run();
    const legal = (): number => constraints.reduce((word, lit) => word & simulator.get(lit), -1);
    if (given === undefined && !(legal() & EVEN)) this.solve(2, constraints);
    const first = given === undefined ? lowestBit(legal() & EVEN) : 0;
    const view = lowSeen.map((lit) => lit ^ (~simulator.get(lit) & 1));
    const wanted = given === undefined || this.parted ? [constraints] : [[...constraints, ...view], constraints];
    for (const goals of wanted) {
      const meeting = (): number => goals.reduce((word, lit) => word & simulator.get(lit), ODD);
      if (meeting() || this.solve(3, goals)) return [first < 0 ? undefined : first, lowestBit(meeting())];
      this.parted = true;
    }
    return [first < 0 ? undefined : first, undefined];
  }

  /** Tries to make all of `goals` true in one position, by its random inputs alone. */
  private solve(position: number, goals: readonly Lit[]): boolean {
    const { simulator, gates } = this;
    if (this.wiring.random.length === 0 || this.gatesLeft <= 0) return false;
    const aig = new Aig();
    const variables = new Map(this.wiring.random.map(({ lit }) => [lit, aig.variable()]));
    const copy = copier(gates, aig, (lit) => variables.get(lit) ?? (simulator.get(lit) >> position) & 1);
    const found = satProver(aig, new Budget()).satisfy(aig.all(goals.map(copy)), EFFORT);
    this.gatesLeft -= gates.left.length;
    if (typeof found === 'string') return false;
    for (const [lit, variable] of variables) {
      simulator.set(lit, (simulator.get(lit) & ~(1 << position)) | (Number(found.has(variable)) << position));
    }
    simulator.run();
    return true;
  }
}
