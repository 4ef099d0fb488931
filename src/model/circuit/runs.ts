import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { SequentialSimulator } from './simulation.js';
import { Steering } from './steering.js';
import { busStartsOf, Stimulus } from './stimulus.js';
import type { Bits, System } from './system.js';

/** 32 runs that keep the assumptions of a system whose observations mark its bad states, as a miter's do. */
export class Runs extends SequentialSimulator {
  /** Roughly the machine operations that a step takes. */
  readonly stepWork: number;
  /** The lanes that took the last step. The others would have broken an assumption, and stayed where they were. */
  moved = -1;
  private readonly busStarts: Uint8Array;
  private random = new Random(0);
  private readonly steering?: Steering;

  constructor(
    system: System,
    private readonly budget: Budget,
  ) {
    super(system);
    this.busStarts = busStartsOf([...system.high, ...system.low, ...system.random]);
    this.stepWork = system.gates.left.length + 5 * (system.latches.length + this.busStarts.length) + 200;
    if (system.assumptions.length > 0) this.steering = new Steering(system, budget);
  }

  /** Starts again, and returns random inputs for the runs. The same seed gives the same runs. */
  restart(seed: number, state?: Bits): Stimulus {
    this.reset(state);
    this.random = new Random(seed);
    return new Stimulus(this.busStarts, this.random);
  }

  /**
   * Takes a step, and returns the lanes that are in a bad state in it. `inputs` are H's, then L's, then the random ones, and
   * are changed as the assumptions require.
   */
  advance(inputs: Int32Array): number {
    const { high, low, lowSeen, latches, assumptions } = this.system;
    const { state } = this;
    this.budget.spend(this.stepWork);
    this.steering?.steer(state, inputs, this.random);
    this.load('high', inputs);
    this.load('low', inputs, high.length);
    this.load('random', inputs, high.length + low.length);
    this.run();
    const moved = (this.moved = assumptions.reduce((lanes, lit) => lanes & this.get(lit), -1));
    for (let i = 0; i < latches.length; i++) state[i] ^= (state[i] ^ this.get(latches[i].next)) & moved;
    return moved & lowSeen.reduce((lanes, { lit }) => lanes | this.get(lit), 0);
  }
}
