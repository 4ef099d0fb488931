import { Random } from '../base/random.js';
import type { Gates, Lit } from '../model/aig.js';
import type { Bits, System } from '../model/system.js';
import { ClockedSimulator, EVEN, lowestBit, ODD } from './clocked.js';
import { builtFrom, Cone, within } from './cone.js';

/** H in the second run: its action in a step, given all that it saw before. Undefined once it has no more to say. */
export type Player = (step: number, seen: readonly Bits[]) => Bits | undefined;

/** The inputs of two runs, as bits of a cut's lists. L acts alike in both. */
export interface Script {
  low: readonly Bits[];
  high: readonly Bits[];
  /** For the first run, as far as they are known. */
  random: readonly Bits[];
  other: Player;
}

/** Sets of random inputs tried in a step, 15 at a time, when the first run's do not suit the second. */
const ATTEMPTS = 8;

/** The constraints on the random inputs of a cut. Any other is met by choices that make no difference. */
export function constraintsOn(whole: System, cut: System): Lit[] {
  return whole.constraints.filter(builtFrom(whole.gates, within(whole.random, cut.random)));
}

/**
 * Two runs of a circuit, side by side. The second keeps the first's random inputs where it can, but takes others if
 * the constraints demand it or if that shows L the same for longer.
 */
export class Runs {
  readonly cone: Cone;
  /** The cone's latches and inputs. */
  readonly variables: Lit[];
  /** For each run, the number of steps for which it is known. */
  readonly known: [number, number];
  /** For each step and recorded literal: its value in the first run, plus twice that in the second. */
  private readonly frames: Uint8Array[] = [];
  private readonly slots = new Map<Lit, number>();

  /** `watched` lists the literals of `whole` that {@link valueAt} will be asked for, besides the variables. */
  constructor(whole: System, cut: System, script: Script, watched: readonly Lit[]) {
    const constraints = constraintsOn(whole, cut);
    const [lowSeen, highSeen] = [within(whole.lowSeen, cut.lowSeen), within(whole.highSeen, cut.highSeen)];
    const cone = new Cone(whole, [...watched, ...constraints, ...[...lowSeen, ...highSeen].map((bit) => bit.lit)]);
    this.cone = cone;
    this.known = [script.low.length, script.low.length];
    this.variables = variablesOf(cone.gates);
    for (const lit of [...this.variables, ...watched.map((lit) => cone.lit(lit))]) {
      if (!this.slots.has(lit)) this.slots.set(lit, this.slots.size);
    }
    const seenByName = new Map(highSeen.map((bit) => [bit.name, cone.lit(bit.lit)]));
    this.play(script, {
      high: cone.locate(whole.high, cut.high),
      low: cone.locate(whole.low, cut.low),
      random: cone.locate(whole.random, cut.random),
      constraints: constraints.map((lit) => cone.lit(lit)),
      lowSeen: lowSeen.map((bit) => cone.lit(bit.lit)),
      highSeen: cut.highSeen.map((bit) => seenByName.get(bit.name) ?? 0),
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
    const simulator = new ClockedSimulator(this.cone);
    const recorded = Int32Array.from(this.slots.keys());
    const dice = new Random(1);
    const seen: Bits[] = [];
    const wordOf = (bits: Bits | undefined, position: number): number => (bits?.[position] === '1' ? -1 : 0);
    for (let step = 0; step < script.low.length; step++) {
      const other = script.other(step, seen);
      for (const { lit, position } of wiring.low) simulator.set(lit, wordOf(script.low[step], position));
      for (const { lit, position } of wiring.high) {
        simulator.set(lit, (wordOf(script.high[step], position) & EVEN) | (wordOf(other, position) & ODD));
      }
      const given = script.random[step] as Bits | undefined;
      let [first, second] = [0, -1];
      for (let attempt = 0; attempt < ATTEMPTS && (first < 0 || second < 0); attempt++) {
        for (const { lit, position } of wiring.random) {
          // Early attempts change few bits, and later ones many.
          let changes = dice.word() & ~3;
          for (let i = attempt; i < ATTEMPTS / 2; i++) changes &= dice.word();
          simulator.set(lit, wordOf(given, position) ^ changes);
        }
        simulator.run();
        const legal = wiring.constraints.reduce((word, lit) => word & simulator.get(lit), -1);
        first = given === undefined ? lowestBit(legal & EVEN) : 0;
        const alike = wiring.lowSeen.reduce((word, lit) => {
          const value = simulator.get(lit);
          return word & (value & 1 ? value : ~value);
        }, legal);
        second = lowestBit(alike & ODD || legal & ODD);
      }
      if (first < 0) this.known[0] = Math.min(this.known[0], step);
      if (second < 0 || other === undefined) this.known[1] = Math.min(this.known[1], step);
      [first, second] = [Math.max(first, 0), Math.max(second, 1)];
      const pairOf = (word: number): number => ((word >> first) & 1) | (((word >> second) & 1) << 1);
      const frame = new Uint8Array(recorded.length);
      for (let slot = 0; slot < frame.length; slot++) frame[slot] = pairOf(simulator.get(recorded[slot]));
      this.frames.push(frame);
      seen.push(wiring.highSeen.map((lit) => pairOf(simulator.get(lit)) >> 1).join(''));
      simulator.clock((word) => Math.imul(pairOf(word), EVEN));
    }
  }
}

interface Wiring extends Record<'high' | 'low' | 'random', { lit: Lit; position: number }[]> {
  constraints: Lit[];
  lowSeen: Lit[];
  highSeen: Lit[];
}

function variablesOf({ left }: Gates): Lit[] {
  const variables: Lit[] = [];
  for (let node = 1; node < left.length; node++) if (left[node] < 0) variables.push(2 * node);
  return variables;
}
