// Cosimulation: runs a design's own files in a simulator, and compares that with the circuit that was read from them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { Project } from '../../frontend/formats/verilog/project.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { namesInIcarus } from '../icarus-names.js';
import { execute, inScratch, isInstalled } from '../programs.js';
import { type Build, ICARUS, type Simulator, VERILATOR } from '../simulators.js';
import { sourceFilesOf } from '../sources.js';
import { Paths } from '../spelling.js';
import { benchOf, type Line, PRINTED, textOf, TOP, WIDEST_PRINTED } from './bench.js';
import { type CosimOptions, type Cosimulation, SIMULATORS } from './result.js';
import { Comparison, Trial } from './trial.js';

/** A circuit, and the project that it was read from. */
export interface Subject {
  circuit: Circuit;
  project: Project;
}

/** An error says why the simulator could not build or run the design. */
export type Outcome = Cosimulation | InputError;

const SHOWN_LINES = 8;

function simulatorFor({ simulator }: CosimOptions): (typeof SIMULATORS)[number] {
  const found = (simulator ? [simulator] : SIMULATORS).find(isInstalled);
  if (found) return found;
  throw new InputError(
    'io',
    `cosim needs a simulator, and ${simulator ?? SIMULATORS.join(' or ')} is not on the PATH.`,
  );
}

const halvesOf = <T>(items: readonly T[]): T[][] => [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];

class Session {
  private readonly simulator: Simulator;
  private readonly projects = new Map<Trial, Project>();
  private readonly outcomes = new Map<Trial, Outcome>();

  constructor(
    subjects: readonly Subject[],
    private readonly options: Required<Omit<CosimOptions, 'signal'>> & CosimOptions,
    private readonly folder: string,
  ) {
    this.simulator = options.simulator === 'verilator' ? VERILATOR : ICARUS;
    for (const { circuit, project } of subjects) {
      const trial = new Trial(circuit, options.cycles, options.seed);
      for (const { name, bits } of this.simulator === VERILATOR ? trial.watched : [])
        if (bits.length > WIDEST_PRINTED) trial.unreached.add(name);
      this.projects.set(trial, project);
    }
  }

  async compare(): Promise<Outcome[]> {
    const trials = [...this.projects.keys()];
    await this.settle(trials);
    return trials.map((trial) => this.outcomes.get(trial) as Outcome);
  }

  /** Builds and runs all the designs at once, but for those that the simulator refuses. */
  private async settle(trials: readonly Trial[]): Promise<void> {
    const { simulator, folder, options, outcomes } = this;
    const build = await this.elaborate(trials);
    if (build instanceof InputError) {
      const accepted = await this.screen(trials, build);
      if (accepted.length === trials.length) for (const half of halvesOf(trials)) await this.settle(half);
      else if (accepted.length > 0) await this.settle(accepted);
      return;
    }
    const compile = simulator.compile?.(build);
    const { succeeded = true, log = [] } = compile ? await execute(compile, { ...options, cwd: folder }) : {};
    const found = succeeded ? await this.run(trials, build) : trials.map(() => this.refusal(log));
    found.forEach((outcome, i) => outcomes.set(trials[i], outcome));
    // One design can spoil the build for all, or end the run with `$finish`.
    const failed = trials.length > 1 ? trials.filter((_, i) => found[i] instanceof InputError) : [];
    for (const half of halvesOf(failed)) if (half.length > 0) await this.settle(half);
  }

  /** Halves some designs that are refused together until it is known whose fault that is. Gives the others. */
  private async screen(trials: readonly Trial[], refusal: InputError): Promise<Trial[]> {
    if (trials.length === 1) return (this.outcomes.set(trials[0], refusal), []);
    const accepted: Trial[] = [];
    for (const half of halvesOf(trials)) {
      const build = await this.elaborate(half);
      accepted.push(...(build instanceof InputError ? await this.screen(half, build) : half));
    }
    return accepted;
  }

  /** Has the simulator read the bench and the designs, as SystemVerilog or else as Verilog-2005. */
  private async elaborate(trials: readonly Trial[]): Promise<Build | InputError> {
    const { folder } = this;
    const projects = trials.map((trial) => this.projects.get(trial) as Project);
    const sources = sourceFilesOf(projects, folder);
    const modern = { sources, bench: join(folder, 'bench.sv'), top: TOP, folder, oldKeywords: false };
    const log = await this.errorsOf(trials, modern);
    if (!log) return modern;
    const old = { ...modern, bench: join(folder, 'bench.v'), oldKeywords: true };
    const mayBeOld = log.some((line) => /\.v:\d+.*syntax error/.test(line));
    return mayBeOld && !(await this.errorsOf(trials, old)) ? old : this.refusal(log);
  }

  /** Gives the log of a failure. A signal that the simulator does not find is left out, and the build is tried again. */
  private async errorsOf(trials: readonly Trial[], build: Build): Promise<string[] | undefined> {
    const { simulator, folder } = this;
    const run = { cwd: folder, signal: this.options.signal };
    const paths = trials.map(({ circuit }) => new Paths(circuit));
    for (const [i, { circuit }] of simulator === ICARUS ? trials.entries() : [])
      for (const [name, other] of await namesInIcarus(circuit, build, run.signal))
        paths[i].substitutes.set(name, paths[i].spell(other));

    for (const [name, text] of Object.entries(simulator.files ?? {})) writeFileSync(join(folder, name), text);
    for (;;) {
      const lines = benchOf(trials, paths, folder);
      writeFileSync(build.bench, `${lines.map(textOf).join('\n')}\n`);
      const { succeeded, log } = await execute(simulator.elaborate(build), run);
      if (succeeded) return undefined;
      const blamed = log.flatMap((message): Line[] => {
        const [, line] = (simulator.error.test(message) && /\bbench\.s?v:(\d+):/.exec(message)) || [];
        return line ? [lines[Number(line) - 1] ?? ''] : [];
      });
      const lacking = blamed.filter((line) => typeof line !== 'string');
      if (lacking.length === 0 || lacking.length < blamed.length) return log;
      for (const { trial, signal } of lacking) trial.unreached.add(signal);
    }
  }

  private async run(trials: readonly Trial[], build: Build): Promise<Outcome[]> {
    const { simulator, seed, signal } = this.options;
    const comparisons = trials.map((trial) => new Comparison(trial));
    const take = (line: string): boolean => {
      const [, design, value] = PRINTED.exec(line) ?? [];
      comparisons[Number(design)]?.take(value);
      return value !== undefined;
    };
    const { log } = await execute(this.simulator.run(build), { cwd: build.sources.dataFolder, signal, take });
    return comparisons.map(({ isOver, found }, i) => {
      const { watched, unreached } = trials[i];
      if (watched.length === 0) return this.failure('finds no output or register to compare', []);
      if (!isOver) return this.failure(`stopped in cycle ${found.cycles}`, log.slice(-SHOWN_LINES));
      const agree = found.difference === undefined;
      return { agree, simulator, seed, signals: watched.length, unreached: [...unreached], ...found };
    });
  }

  private refusal(log: readonly string[]): InputError {
    const errors = log.filter((line) => this.simulator.error.test(line));
    return this.failure('cannot build this design', errors.length > 0 ? errors : log);
  }

  private failure(what: string, log: readonly string[]): InputError {
    const lines = log.slice(0, SHOWN_LINES).map((line) => `\n  ${line.replaceAll(`${this.folder}/`, '')}`);
    return new InputError('unsupported', `${this.simulator.title} ${what}${log.length ? ':' : '.'}${lines.join('')}`);
  }
}

/**
 * Compares each circuit with a simulation of its top module. They share one build, so no two of their projects may
 * declare the same module, and the macros of all apply to each.
 *
 * @param folder is for a caller with many batches: a build in it uses Verilator's library from the build before.
 */
export function cosimulate(subjects: readonly Subject[], options: CosimOptions, folder?: string): Promise<Outcome[]> {
  const { cycles = 1000, seed = 1, signal } = options;
  const settled = { simulator: simulatorFor(options), cycles, seed, signal };
  const work = async (scratch: string): Promise<Outcome[]> =>
    subjects.length > 0 ? new Session(subjects, settled, scratch).compare() : [];
  return folder === undefined ? inScratch(work) : work(folder);
}
