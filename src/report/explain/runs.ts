import type { Gates, Lit } from '../../model/circuit/aig.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { Chance, type ChanceWiring } from './chance.js';
import { SequentialSimulator, EVEN, ODD, wordOf } from '../../model/circuit/simulation.js';
import { builtFrom, type Cone, coneOf, type Located, within } from '../../model/circuit/cone.js';

/** H in the second run: its action in a step, given all that it saw before. Undefined once it has no more to say. */
export type Player = (step: number, seen: readonly Bits[]) => Bits | undefined;

/** The inputs of two runs, as bits of a searched part's lists. L acts alike in both. */
export interface Script {
  low: readonly Bits[];
  high: readonly Bits[];
  /** For the first run, as far as they are known. */
  random: readonly Bits[];
  other: Player;
  /** For the second run, where it should not try the first's. */
  otherRandom?: readonly Bits[];
  /** Set if the second run keeps the first's random inputs even where L then sees the two differ. */
  sameCoins?: boolean;
}

/** The constraints on the random inputs of a searched part. Any other is met by choices that make no difference. */
export function constraintsOn(whole: System, searched: System): Lit[] {
  return whole.constraints.filter(builtFrom(whole.gates, within(whole.random, searched.random)));
}

/** Two runs of a circuit, side by side. */
export class Runs {
  readonly cone: Cone;
  /** The cone's latches and inputs. */
  readonly variables: Lit[];
  /** For each run, the number of steps for which it is known. */
  readonly known: [number, number];
  /** Whether L sees the runs differ before the last step. */
  partedEarly = false;
  /** For each step and recorded literal: its value in the first run, plus twice that in the second. */
  private readonly frames: Uint8Array[] = [];
  private readonly slots = new Map<Lit, number>();

  /** `watched` lists the literals of `whole` that {@link valueAt} will be asked for, besides the variables. */
  constructor(whole: System, searched: System, script: Script, watched: readonly Lit[]) {
    const constraints = constraintsOn(whole, searched);
    const [lowSeen, highSeen] = [within(whole.lowSeen, searched.lowSeen), within(whole.highSeen, searched.highSeen)];
    const cone = coneOf(whole, [
      ...watched,
      ...constraints,
      ...whole.assumptions,
      ...[...lowSeen, ...highSeen].map((bit) => bit.lit),
    ]);
    this.cone = cone;
    this.known = [script.low.length, script.low.length];
    this.variables = variablesOf(cone.system.gates);
    for (const lit of [...this.variables, ...watched.map((lit) => cone.lit(lit))]) {
      if (!this.slots.has(lit)) this.slots.set(lit, this.slots.size);
    }
    const seenByName = new Map(highSeen.map((bit) => [bit.name, cone.lit(bit.lit)]));
    this.play(script, {
      high: cone.locate(whole.high, searched.high),
      low: cone.locate(whole.low, searched.low),
      random: cone.locate(whole.random, searched.random),
      constraints: constraints.map((lit) => cone.lit(lit)),
      lowSeen: script.sameCoins ? [] : lowSeen.map((bit) => cone.lit(bit.lit)),
      assumptions: whole.assumptions.map(cone.lit),
      highSeen: searched.highSeen.map((bit) => seenByName.get(bit.name) ?? 0),
    });
  }

  /** The value of one of the cone's literals: bit 0 is the first run's, and bit 1 the second's. */
  valueAt(step: number, lit: Lit): number {
    return this.frames[step][this.slots.get(lit) ?? 0];
  }

  /** Reads some watched literals of the whole system, in any step and run. */
  reader(bits: readonly Lit[]): (step: number, run: number) => Bits {
    const slots = bits.map((lit) => this.slots.get(this.cone.lit(lit)) ?? 0);
    return (step, run) => {
      const frame = this.frames[step];
      let text = '';
      for (const slot of slots) text += (frame[slot] >> run) & 1 ? '1' : '0';
      return text;
    };
  }

  /** Even positions of each word hold candidates for the first run's step, and odd ones for the second's. */
  private play(script: Script, wiring: Wiring): void {
    const simulator = new SequentialSimulator(this.cone.system);
    const chance = new Chance(this.cone.system.gates, simulator, wiring);
    const recorded = Int32Array.from(this.slots.keys());
    const seen: Bits[] = [];
    for (let step = 0; step < script.low.length; step++) {
      const other = script.other(step, seen);
      for (const { lit, position } of wiring.low) simulator.set(lit, wordOf(script.low[step], position));
      for (const { lit, position } of wiring.high) {
        simulator.set(lit, (wordOf(script.high[step], position) & EVEN) | (wordOf(other, position) & ODD));
      }
      const [first, second] = chance.step(script.random.at(step), script.otherRandom?.at(step));
      this.partedEarly ||= chance.parted && step + 1 < script.low.length;
      if (first === undefined) this.known[0] = Math.min(this.known[0], step);
      if (second === undefined || other === undefined) this.known[1] = Math.min(this.known[1], step);
      const pairOf = (word: number): number => ((word >> (first ?? 0)) & 1) | (((word >> (second ?? 1)) & 1) << 1);
      // Once L has seen the runs differ, nothing binds the second to the assumptions. It then counts no further.
      if (wiring.assumptions.some((lit) => pairOf(simulator.get(lit)) < 2))
        this.known[1] = Math.min(this.known[1], step);
      const frame = new Uint8Array(recorded.length);
      for (let slot = 0; slot < frame.length; slot++) frame[slot] = pairOf(simulator.get(recorded[slot]));
      this.frames.push(frame);
      seen.push(wiring.highSeen.map((lit) => pairOf(simulator.get(lit)) >> 1).join(''));
      simulator.clock((word) => Math.imul(pairOf(word), EVEN));
    }
  }
}

interface Wiring extends ChanceWiring {
  high: Located[];
  low: Located[];
  highSeen: Lit[];
  assumptions: Lit[];
}

function variablesOf({ left }: Gates): Lit[] {
  const variables: Lit[] = [];
  for (let node = 1; node < left.length; node++) if (left[node] < 0) variables.push(2 * node);
  return variables;
}
