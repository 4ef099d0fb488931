import type { Budget } from '../../base/budget.js';
import { type Aig, FALSE, type Lit, not, TRUE } from './aig.js';
import { bitsOf, constantsOf, copyStep, initialState, type Owner, OWNERS, type Run, type Step } from './step.js';
import type { Bits, System } from './system.js';

/** One step of an unrolling, with its inputs. */
export type Frame = Step & Record<Owner, readonly Lit[]>;

/** One run of a system, step by step, as logic in a graph that other runs may share. */
export class Unrolling {
  readonly frames: Frame[] = [];

  constructor(
    readonly system: System,
    readonly aig: Aig,
    private readonly budget: Budget,
    private state: readonly Lit[] = constantsOf(initialState(system)),
  ) {}

  /** Adds a step. An owner whose inputs are not given gets new variables. */
  extend(given: Partial<Record<Owner, Bits | readonly Lit[]>> = {}): Frame {
    const { system, aig } = this;
    this.budget.spend(10 * system.gates.left.length);
    const [high, low, random] = OWNERS.map((owner) => {
      const inputs = given[owner] ?? system[owner].map(() => aig.variable());
      return typeof inputs === 'string' ? constantsOf(inputs) : inputs;
    });
    const frame = { high, low, random, ...copyStep(system, aig, { latches: this.state, high, low, random }) };
    this.state = frame.next;
    this.frames.push(frame);
    return frame;
  }

  /** True if it is a real run, which keeps the assumptions, and L sees `lowSeen` in it. */
  shows(lowSeen: readonly Bits[]): Lit {
    return this.aig.all(this.frames.flatMap((frame, i) => [this.stepShows(i, lowSeen[i]), ...frame.assumptions]));
  }

  /** True if, as a compared run, it shows `lowSeen` for as long as it is not excused. */
  matches(lowSeen: readonly Bits[]): Lit {
    const { aig } = this;
    let [showing, excused] = [TRUE, FALSE];
    this.frames.forEach(({ assumptions }, i) => {
      excused = aig.or(excused, aig.and(showing, not(aig.all(assumptions))));
      showing = aig.and(showing, this.stepShows(i, lowSeen[i]));
    });
    return aig.or(showing, excused);
  }

  /** The inputs of the run in which just these variables are true. */
  runOf(ones: ReadonlySet<Lit>): Run {
    const isSet = (lit: Lit): boolean => ones.has(lit & ~1) !== ((lit & 1) === 1);
    const [high, low, random] = OWNERS.map((owner) => this.frames.map((frame) => bitsOf(frame[owner], isSet)));
    return { high, low, random };
  }

  private stepShows(step: number, bits: Bits): Lit {
    const { constraints, lowSeen } = this.frames[step];
    return this.aig.and(this.aig.all(constraints), spells(this.aig, lowSeen, bits));
  }
}

/** True if the literals have these values. */
export const spells = (aig: Aig, lits: readonly Lit[], bits: Bits): Lit =>
  aig.all(lits.map((lit, i) => lit ^ Number(bits[i] === '0')));
