import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { type Lit, nodeOf, not, Simulator } from './aig.js';
import { Cone } from './cone.js';
import { OWNERS } from './step.js';
import type { Bit, System } from './system.js';

/** The rounds of repair in one step. A lane that still breaks an assumption after them sits the step out. */
const ROUNDS = 12;

/**
 * Changes random inputs so that they keep a system's assumptions, in 32 lanes at once. Chance alone almost never spells
 * a legal instruction. So each round traces a false assumption back to inputs to flip: through all false operands of a
 * gate that should be true, and through one operand, at random, of a gate that should be false.
 */
export class Steering extends Simulator {
  /** The logic of the assumptions within one step. */
  private readonly system: System;
  /** Its inputs and latches, each with its position among the whole system's. */
  private readonly inputs: [Lit, number][];
  private readonly latches: [Lit, number][];
  /** Per node: the lanes in which the state alone fixes its value, and those in which it should flip. */
  private readonly fixed: Int32Array;
  private readonly flips: Int32Array;
  /** Per gate, in 32nds: how often to make it false by its left operand, so that long disjunctions are taken evenly. */
  private readonly odds: Uint8Array;

  constructor(
    whole: System,
    private readonly budget: Budget,
  ) {
    const frozen = whole.latches.map((latch) => ({ ...latch, next: latch.lit }));
    const cone = new Cone({ ...whole, latches: frozen, lowSeen: [], highSeen: [], constraints: [] });
    super(cone.system.gates);
    const located = (bits: Bit[]): [Lit, number][] =>
      bits.flatMap(({ lit }, position) => (cone.has(lit) ? [[cone.lit(lit), position]] : []));
    this.system = cone.system;
    this.inputs = located(OWNERS.flatMap((owner) => whole[owner]));
    this.latches = located(whole.latches);
    const { left, right } = cone.system.gates;
    this.fixed = new Int32Array(left.length).fill(-1);
    this.flips = new Int32Array(left.length);
    this.odds = new Uint8Array(left.length);
    // Per literal, roughly the number of different ways to make it true.
    const ways = new Float64Array(2 * left.length);
    for (const [lit] of this.inputs) [this.fixed[nodeOf(lit)], ways[lit], ways[not(lit)]] = [0, 1, 1];
    for (let node = 1; node < left.length; node++) {
      if (left[node] < 0) continue;
      const [a, b] = [ways[not(left[node])], ways[not(right[node])]];
      ways[2 * node] = Math.max(ways[left[node]], ways[right[node]]);
      ways[2 * node + 1] = Math.min(a + b, 2 ** 30);
      this.odds[node] = 1 + Math.round((30 * a) / (a + b || 1));
    }
  }

  /** Repairs `inputs`, which are H's, then L's, then the random ones, for a step from `state`. */
  steer(state: Int32Array, inputs: Int32Array, random: Random): void {
    const { flips } = this;
    for (const [lit, position] of this.latches) this.set(lit, state[position]);
    for (let round = 0; round < ROUNDS; round++) {
      this.budget.spend(10 * flips.length);
      for (const [lit, position] of this.inputs) this.set(lit, inputs[position]);
      this.run();
      if (round === 0) this.findFixed();
      if (!this.aim()) return;
      this.trace(random);
      for (const [lit, position] of this.inputs) inputs[position] ^= flips[nodeOf(lit)];
    }
  }

  private findFixed(): void {
    const { left, right } = this.system.gates;
    const { fixed } = this;
    for (let node = 1; node < left.length; node++) {
      if (left[node] < 0) continue;
      const a = fixed[nodeOf(left[node])];
      const b = fixed[nodeOf(right[node])];
      fixed[node] = (a & b) | (a & ~this.get(left[node])) | (b & ~this.get(right[node]));
    }
  }

  /** Picks one false assumption in each lane, as two copies' repairs of one input would clash. False if there is none. */
  private aim(): boolean {
    const { fixed, flips } = this;
    let taken = 0;
    flips.fill(0);
    for (const lit of this.system.assumptions) {
      const lanes = ~(this.get(lit) | fixed[nodeOf(lit)] | taken);
      flips[nodeOf(lit)] |= lanes;
      taken |= lanes;
    }
    return taken !== 0;
  }

  private trace(random: Random): void {
    const { left, right } = this.system.gates;
    const { fixed, flips } = this;
    for (let node = left.length - 1; node > 0; node--) {
      const a = left[node];
      const b = right[node];
      if (a < 0 || flips[node] === 0) continue;
      const lowered = flips[node] & this.get(2 * node);
      const byLeft = lowered && ~fixed[nodeOf(a)] & (fixed[nodeOf(b)] | lanesAt(this.odds[node], random));
      flips[nodeOf(a)] |= (flips[node] & ~this.get(a)) | (lowered & byLeft);
      flips[nodeOf(b)] |= (flips[node] & ~this.get(b)) | (lowered & ~byLeft);
    }
  }
}

/** Each lane, with a chance of so many 32nds. */
function lanesAt(odds: number, random: Random): number {
  let lanes = 0;
  for (let digit = 1; digit < 32; digit *= 2) lanes = odds & digit ? lanes | random.word() : lanes & random.word();
  return lanes;
}
