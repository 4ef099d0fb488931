import type { Budget } from '../../base/budget.js';
import { SequentialSimulator } from './simulation.js';
import type { System } from './system.js';

/** 32 runs of a system whose observations are alarms, as a miter's are. */
export class Runs extends SequentialSimulator {
  /** H's inputs, then L's, then the random ones. */
  readonly inputCount: number;
  /** Roughly the machine operations that a step takes. */
  readonly stepWork: number;

  constructor(
    system: System,
    private readonly budget: Budget,
  ) {
    super(system);
    this.inputCount = system.high.length + system.low.length + system.random.length;
    this.stepWork = system.gates.left.length + 5 * (system.latches.length + this.inputCount) + 200;
  }

  /** Takes a step in the lanes that keep the assumptions, and returns those of them that raise an alarm. */
  advance(inputs: Int32Array): number {
    const { high, low, lowSeen, latches, assumptions } = this.system;
    this.budget.spend(this.stepWork);
    this.load('high', inputs);
    this.load('low', inputs, high.length);
    this.load('random', inputs, high.length + low.length);
    this.run();
    const kept = assumptions.reduce((lanes, lit) => lanes & this.get(lit), -1);
    for (let i = 0; i < latches.length; i++) this.state[i] ^= (this.state[i] ^ this.get(latches[i].next)) & kept;
    return kept & lowSeen.reduce((lanes, { lit }) => lanes | this.get(lit), 0);
  }
}
