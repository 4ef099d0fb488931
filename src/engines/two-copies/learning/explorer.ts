// Simulation that supplies the samples.
import type { Budget } from '../../../base/budget.js';
import { range } from '../../../base/lists.js';
import { Random } from '../../../base/random.js';
import { Runs } from '../../../model/circuit/runs.js';
import { EVEN } from '../../../model/circuit/simulation.js';
import type { Stimulus } from '../../../model/circuit/stimulus.js';
import type { System } from '../../../model/circuit/system.js';
import type { Cube } from '../pairs.js';
import { Candidates } from './candidates.js';
import { type Row, type Sample, Samples, WORD_BITS } from './samples.js';

/** The first samples come from so many bursts of so many steps. */
const [BURSTS, BURST_STEPS] = [32, 24];
/** A supposed state is harmless if L sees no difference in this many steps. The first few of them become samples. */
const [TRIAL_STEPS, KEPT_STEPS] = [24, 8];
/** Simulation from a sample goes on until this many steps in a row have broken no candidate. */
const PATIENCE = 6;
const MOST_REPAIRS = 20;

/** A counterexample to induction (CTI): pairs of states that meet all candidates, and whose step breaks one. */
export interface Counterexample {
  cube: Cube;
  /** The inputs that matter in that step, by their positions in the miter. */
  inputs: Map<number, boolean>;
  /** One such pair of states, by the latches of the miter. */
  valueOf(latch: number): boolean;
}

export class Explorer {
  readonly samples: Samples;
  readonly candidates: Candidates;
  /** Set once L has seen a difference in a step from a sample. No invariant that allows all the samples is a proof. */
  sawBadState = false;
  private readonly runs: Runs;
  private readonly random: Random;

  constructor(
    private readonly both: System,
    seed: number,
    budget: Budget,
  ) {
    this.runs = new Runs(both, budget);
    this.random = new Random(seed);
    this.samples = new Samples(both);
    this.candidates = new Candidates(this.samples, this.row());
  }

  /** Coverage-guided fuzzing: most runs go on from a sample that broke a candidate, the later ones more often. */
  fuzz(): void {
    const { random, samples } = this;
    const telling: Sample[] = [];
    const anyStart = (): Sample => {
      if (telling.length === 0 || random.below(8) === 0) return { row: samples.rows[0], lane: 0 };
      if (random.below(3) === 0) return { row: random.pick(samples.rows), lane: random.below(32) };
      return telling[telling.length - 1 - random.below(1 + random.below(telling.length))];
    };
    for (let burst = 0; burst < BURSTS && !this.sawBadState; burst++) {
      const stimulus = this.startFrom(range(32).map(anyStart));
      for (let step = 0; step < BURST_STEPS && !this.sawBadState; step++) {
        const lanes = this.step(stimulus.next());
        const row = samples.rows[samples.rows.length - 1];
        for (const lane of range(32)) if ((lanes >> lane) & 1) telling.push({ row, lane });
      }
    }
  }

  /** Takes a counterexample's step from samples that lie in its cube, and goes on for as long as that breaks candidates. */
  follow(counterexample: Counterexample, starts: readonly Sample[]): void {
    const stimulus = this.startFrom(starts);
    this.step(inputsFor(counterexample, stimulus));
    for (let idle = 0; idle < PATIENCE && !this.sawBadState; idle++) if (this.step(stimulus.next()) !== 0) idle = -1;
  }

  /**
   * Supposes that a counterexample can be reached, if L sees no difference in runs from it. It is made to look as much
   * like `starts` as it can. A proof is unlikely to need such states ruled out, and it may well be that they cannot be.
   *
   * @param spreadsSecret is set if its step makes the copies differ in a new latch.
   */
  suppose(counterexample: Counterexample, starts: readonly Sample[], spreadsSecret: boolean): boolean {
    const { runs, candidates } = this;
    const stimulus = this.startFrom(starts);
    if (spreadsSecret) this.scrambleData();
    if (!this.moveInto(counterexample)) return false;
    const [rows, inputs] = [[this.row()], inputsFor(counterexample, stimulus)];
    for (let step = 0; step < TRIAL_STEPS; step++) {
      if (runs.advance(step === 0 ? inputs : stimulus.next()) !== 0) return false;
      if (step < KEPT_STEPS) rows.push(this.row());
    }
    const [first, second, ...rest] = rows;
    for (const row of [first, second]) candidates.admit(row);
    let { woken } = candidates;
    for (const row of rest) candidates.admit(row);

    // The same step is taken again from the new values of latches that had been constant. A counter thus gets past one
    // carry after another, without a counterexample for each.
    const state = first.slice(0, runs.state.length);
    for (; woken.length > 0 && !this.sawBadState; woken = candidates.woken) {
      for (const latch of woken)
        state[latch] = state[latch + this.samples.width] = -Number(!this.both.latches[latch].initial);
      runs.state.set(state);
      this.step(inputs);
    }
    return true;
  }

  /** Changes each run's state so that it lies in the cube and still meets all candidates. False if that fails. */
  private moveInto({ cube, valueOf }: Counterexample): boolean {
    const { samples, candidates } = this;
    const { state } = this.runs;
    const take = (latch: number, lanes: number): void => {
      state[latch] = valueOf(latch) ? state[latch] | lanes : state[latch] & ~lanes;
    };
    const takeBoth = (literal: number, lanes: number): void => {
      for (const latch of samples.latchesOf(literal))
        for (const each of [latch, latch + samples.width]) take(each, lanes);
    };
    for (const literal of cube) {
      if (candidates.isData(literal)) take(literal >> 1, -1);
      else takeBoth(literal, -1);
    }
    // The counterexample's own pair meets every lemma, so each repair brings a run closer to one that does.
    for (let repairs = 0; repairs < MOST_REPAIRS; repairs++) {
      const row = this.row();
      const broken = [...candidates.lemmas].filter((lemma) => samples.lanesIn(row, lemma.cube) !== 0);
      if (broken.length === 0) return true;
      for (const lemma of broken) for (const literal of lemma.cube) takeBoth(literal, samples.lanesIn(row, lemma.cube));
    }
    return false;
  }

  /** In half of the runs, makes the words that secrets have reached random. One step then carries all their bits on. */
  private scrambleData(): void {
    const { samples, candidates, runs, random } = this;
    for (const word of samples.words) {
      const data = word.filter((latch) => !candidates.kinds[latch]);
      for (const latch of data.length < WORD_BITS ? [] : data)
        for (const each of [latch, latch + samples.width]) runs.state[each] ^= random.word() & EVEN;
    }
  }

  private startFrom(starts: readonly Sample[]): Stimulus {
    const stimulus = this.runs.restart(this.random.word());
    for (const lane of range(32)) this.samples.load(starts[lane % starts.length], this.runs.state, lane);
    return stimulus;
  }

  /** Takes a step whose end becomes a sample. Returns lanes that broke a candidate. */
  private step(inputs: Int32Array): number {
    if (this.runs.advance(inputs) !== 0) this.sawBadState = true;
    return this.candidates.admit(this.row());
  }

  private row(): Row {
    return this.samples.rowOf(this.runs.state);
  }
}

function inputsFor({ inputs }: Counterexample, stimulus: Stimulus): Int32Array {
  const words = stimulus.next();
  for (const [position, value] of inputs) words[position] = -Number(value);
  return words;
}
