import { withoutIndex } from '../../model/circuit/signal.js';
import { lookUp } from '../../base/lists.js';
import type { Leak } from '../../proof/leak.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { SequentialSimulator, EVEN, lowestBit, ODD } from '../../model/circuit/simulation.js';
import { coneOf, type Located } from '../../model/circuit/cone.js';

/** Gate evaluations to spend, about a tenth of a second's worth. A large leak still gets a few simulations. */
const WORK = 25_000_000;
const FEWEST_SIMULATIONS = 4;
const MOST_SIMULATIONS = 400;

/** The pairs of runs in one simulation. Pair k is in bits 2k and 2k + 1 of each word. */
const PAIRS = 16;

/** Sets some inputs to one value in both runs, from step `from` up to step `to`. */
interface Edit {
  inputs: number[];
  from: number;
  to: number;
  value: 0 | -1;
}

/**
 * Simplifies a leak of a deterministic system, keeping its length: the two runs come to differ in one bit of H's, or
 * as few as the assumptions allow, and inputs that do not matter become constant. Any other leak is returned as it is.
 */
export function minimiseLeak(system: System, leak: Leak): Leak {
  if (system.random.length > 0 || leak.plan.kind !== 'sequence' || !leak.run.high) return leak;
  const pair = new Pair(system, leak.run.high, leak.plan.actions, leak.lowActions);
  narrow(pair);
  quieten(pair);
  return pair.leak();
}

/**
 * Changing the differing bits one by one leads from the first run to the second, so some single change alters what L
 * sees. Each simulation tries 32 points on the way, and keeps the nearest two that L can tell apart. They are
 * neighbours, unless the points between them break an assumption.
 */
function narrow(pair: Pair): void {
  const step = pair.differences(pair.words).findLastIndex((word) => word !== 0);
  const { words } = pair;
  let cells: number[] = [];
  for (let cell = 0; cell < words.length; cell++) if (words[cell] === EVEN || words[cell] === ODD) cells.push(cell);
  for (let before = Infinity; step >= 0 && cells.length > 1 && cells.length < before && pair.simulations > 0;) {
    before = cells.length;
    // Run k has the second run's value in the groups below k.
    const groupOf = (i: number): number => Math.floor((i * 31) / before);
    const trial = words.slice();
    cells.forEach((cell, i) => (trial[cell] = (-2 << groupOf(i)) ^ -(words[cell] & 1)));
    const { seen, real } = pair.simulate(trial);
    let gap = 1;
    while (gap < 31 && apart(seen[step], real, gap) === 0) gap++;
    const from = lowestBit(apart(seen[step], real, gap));
    for (const cell of cells)
      words[cell] = (-((trial[cell] >>> from) & 1) & EVEN) | (-((trial[cell] >>> (from + gap)) & 1) & ODD);
    cells = cells.filter((_, i) => groupOf(i) >= from && groupOf(i) < from + gap);
  }
}

/** The lanes k such that the runs in k and k + `gap` are both real, and show L different things. */
const apart = (seen: readonly number[], real: number, gap: number): number =>
  seen.reduce((found, word) => found | (word ^ (word >>> gap)), 0) & real & (real >>> gap);

/** Sets as many inputs as it can to a constant, by delta debugging: an edit that spoils the leak is split in two. */
function quieten(pair: Pair): void {
  if (pair.simulations <= 0) return;
  const differences = pair.differences(pair.words);
  const [first, last] = [differences.findIndex(Boolean), differences.findLastIndex(Boolean)];
  /** For each list of edits, whether L first sees the difference when it did, and still sees it at the end. */
  const survives = (edits: Edit[], cumulative: boolean): boolean[] => {
    const trial = pair.words.slice();
    edits.forEach((edit, k) => pair.apply(trial, edit, (cumulative ? -1 : 3) << (2 * k)));
    const found = pair.differences(trial);
    const good = found.slice(0, first).reduce((word, early) => word & ~early, found[first] & found[last]);
    return edits.map((_, k) => ((good >> (2 * k)) & 1) === 1);
  };
  const queue: Edit[] = pair.buses.map((inputs) => ({ inputs, from: 0, to: pair.steps, value: 0 }));
  while (queue.length > 0 && pair.simulations > 1) {
    const edits: Edit[] = [];
    for (let edit = queue.shift(); edit; edit = edits.length < PAIRS ? queue.shift() : undefined) {
      if (pair.changes(edit)) edits.push(edit);
    }
    const alone = survives(edits, false);
    const harmless = edits.filter((_, k) => alone[k]);
    const accepted = harmless.length > 1 ? survives(harmless, true).lastIndexOf(true) + 1 : harmless.length;
    for (const edit of harmless.slice(0, accepted)) pair.apply(pair.words, edit, -1);
    queue.unshift(...harmless.slice(accepted));
    queue.push(...edits.flatMap((edit, k) => (alone[k] ? [] : smallerEdits(pair, edit))));
  }
}

function smallerEdits(pair: Pair, edit: Edit): Edit[] {
  const { inputs, from, to, value } = edit;
  if (inputs.length > 1) {
    const half = inputs.length >> 1;
    return [inputs.slice(0, half), inputs.slice(half)].map((part) => ({ ...edit, inputs: part }));
  }
  // An input such as an enable, or a reset that is active low, is at rest when it is 1.
  if (to - from === pair.steps && value === 0 && pair.mostlyOne(inputs[0])) return [{ ...edit, value: -1 }];
  const middle = (from + to) >> 1;
  return to - from > 1
    ? [
        { ...edit, to: middle },
        { ...edit, from: middle },
      ]
    : [];
}

/** The inputs of two runs, H's and then L's in each step. */
class Pair {
  readonly steps: number;
  /** For each step and input: the first run's value in the even bits, and the second's in the odd ones. */
  readonly words: Int32Array;
  /** The inputs, grouped by the signal that they belong to. */
  readonly buses: number[][];
  /** How many more simulations may be run. */
  simulations: number;
  private readonly width: number;
  private readonly simulator: SequentialSimulator;
  private readonly inputs: Located[];
  private readonly seen: number[];
  private readonly assumptions: number[];

  constructor(
    private readonly system: System,
    high: Bits[],
    otherHigh: Bits[],
    low: Bits[],
  ) {
    const bits = [...system.high, ...system.low];
    const seen = system.lowSeen.map((bit) => bit.lit);
    const cone = coneOf(system, [...seen, ...system.assumptions]);
    this.simulator = new SequentialSimulator(cone.system);
    this.seen = seen.map((lit) => cone.lit(lit));
    this.assumptions = system.assumptions.map((lit) => cone.lit(lit));
    this.inputs = bits.flatMap(({ lit }, position) => (cone.has(lit) ? [{ lit: cone.lit(lit), position }] : []));
    this.steps = low.length;
    this.width = bits.length;
    this.words = new Int32Array(this.steps * this.width);
    for (let step = 0; step < this.steps; step++) {
      const [first, second] = [high[step] + low[step], otherHigh[step] + low[step]];
      for (const { position } of this.inputs) {
        const word = (first[position] === '1' ? EVEN : 0) | (second[position] === '1' ? ODD : 0);
        this.words[step * this.width + position] = word;
      }
    }
    const buses = new Map<string, number[]>();
    for (const { position } of this.inputs) {
      const name = withoutIndex(bits[position].name);
      lookUp(buses, name, () => []).push(position);
    }
    this.buses = [...buses.values()];
    const affordable = Math.floor(WORK / (this.steps * (cone.system.gates.left.length + this.width)));
    this.simulations = Math.min(MOST_SIMULATIONS, Math.max(FEWEST_SIMULATIONS, affordable));
  }

  /** For each step, a word whose even bit k tells whether runs k and k + 1 are real and L sees them differ. */
  differences(words: Int32Array): number[] {
    const { seen, real } = this.simulate(words);
    return seen.map((step) => apart(step, real, 1) & EVEN);
  }

  /** Makes an edit in some runs. The bits in which the two runs differ stay. */
  apply(words: Int32Array, { inputs, from, to, value }: Edit, runs: number): void {
    for (let step = from; step < to; step++) {
      for (const input of inputs) {
        const cell = step * this.width + input;
        if (this.words[cell] === ~value) words[cell] = (words[cell] & ~runs) | (value & runs);
      }
    }
  }

  changes({ inputs, from, to, value }: Edit): boolean {
    for (let step = from; step < to; step++) {
      if (inputs.some((input) => this.words[step * this.width + input] === ~value)) return true;
    }
    return false;
  }

  mostlyOne(input: number): boolean {
    let ones = 0;
    for (let step = 0; step < this.steps; step++) ones += this.words[step * this.width + input] & 1;
    return 4 * ones >= 3 * this.steps;
  }

  leak(): Leak {
    const { words, width } = this;
    const split = this.system.high.length;
    const read = (from: number, to: number, run: number): Bits[] =>
      Array.from({ length: this.steps }, (_, step) =>
        words
          .slice(step * width + from, step * width + to)
          .map((word) => (word >> run) & 1)
          .join(''),
      );
    return {
      lowActions: read(split, width, 0),
      lowSeen: this.simulate(words).seen.map((seen) => seen.map((word) => word & 1).join('')),
      plan: { kind: 'sequence', actions: read(0, split, 1) },
      run: { high: read(0, split, 0), random: new Array<Bits>(this.steps).fill('') },
    };
  }

  /** What L sees in each step, and the runs that are real, as they keep the assumptions to the end. */
  simulate(words: Int32Array): { seen: number[][]; real: number } {
    const { simulator } = this;
    let real = -1;
    this.simulations--;
    simulator.reset();
    const seen = Array.from({ length: this.steps }, (_, step) => {
      for (const { lit, position } of this.inputs) simulator.set(lit, words[step * this.width + position]);
      simulator.run();
      simulator.clock();
      for (const lit of this.assumptions) real &= simulator.get(lit);
      return this.seen.map((lit) => simulator.get(lit));
    });
    return { seen, real };
  }
}
