// Checks a design with large memories, by abstraction refinement (CEGAR). An ordinary check runs on the abstraction. If
// that holds, so does the design. Its leak is tried on the real memories, and if it is false, it says what to refine.
import { now } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { listed } from '../base/words.js';
import { type Pair, pairOfLeak, type RealLeak } from '../engines/memories/pairs.js';
import { type Lesson, regionsOf, type Sample } from '../engines/memories/refine.js';
import type { Design } from '../frontend/design.js';
import { LIMITS } from '../frontend/formats/limits.js';
import { canBeTreated } from '../frontend/policy/treatments.js';
import { requirePlaced } from '../frontend/policy/unplaced.js';
import { bitsIn, type Layout, nameOfWord, type Treatment, widened } from '../model/circuit/memory.js';
import type { CircuitModel } from '../model/circuit/system.js';
import { observing } from '../model/circuit/watching.js';
import { askedFor } from '../model/model.js';
import type { CertificateFile, TreatedCertificate } from '../proof/certificate.js';
import type { MethodStats, Result, TraceSignal } from '../report/report.js';
import { boundsOf, checkModel, reshapeDesign, stopped } from './index.js';
import type { CheckOptions } from './options.js';
import { runTask } from './threads/pool.js';
import type { Checked, Question, Stop } from './threads/tasks.js';

const BMC_ON_WORDS = 'BMC on words';

/** The search for a real leak gets as long as the round before it took, and at least this. */
const LEAST_MS = 300;
/** About what each bit costs if all become registers. They do once refinement has taken as long, which at most doubles the time. */
const MS_PER_BIT = 0.25;
/** Each time that words become registers, they do so in blocks that are this much larger. */
const BLOCK_GROWTH = 4;

/** The design is the one that the report and the certificate speak of. */
export interface CheckedDesign extends Checked {
  design: Design;
}

/** Ends the check from any depth. */
class Halt extends Error {
  constructor(readonly stop: Stop) {
    super(stop.reason);
  }
}

const modelOf = ({ model }: Design): CircuitModel => model as CircuitModel;

class Refinement {
  private readonly startedAt = now();
  private readonly methods = new Map<string, MethodStats>();
  private readonly samples: Sample[] = [];
  private block = 1;
  /** No leak has this many steps or fewer. */
  private cleared = 0;

  /** @param observed narrows what L observes to these bits. */
  constructor(
    private design: Design,
    private readonly options: CheckOptions,
    private readonly mayBlock: boolean,
    private readonly observed?: readonly string[],
  ) {}

  async run(): Promise<CheckedDesign> {
    const checked = await this.decide().catch((error: unknown) => {
      if (error instanceof Halt) return this.unknown(error.stop);
      throw error;
    });
    const stats = { seconds: Math.round(now() - this.startedAt) / 1000, methods: [...this.methods.values()] };
    const noLeakUpTo = this.cleared - 1 - Number(modelOf(this.design).system.hasSetup);
    const results = checked.report.results.map((result) =>
      result.verdict === 'unknown' && noLeakUpTo > (result.noLeakUpTo ?? -1) ? { ...result, noLeakUpTo } : result,
    );
    return { ...checked, report: { ...checked.report, results, stats } };
  }

  private async decide(): Promise<CheckedDesign> {
    const { engine = 'auto', shortcuts = true, properties } = this.options;
    if (askedFor(properties).some((each) => each === 'nds' || each === 'pni'))
      requirePlaced(modelOf(this.design), 'own');
    const affordable = this.startedAt + MS_PER_BIT * bitsIn(modelOf(this.design).memories ?? []);
    for (let round = 0; engine === 'auto' && shortcuts && canBeTreated(modelOf(this.design), 'abstract'); round++) {
      if (!modelOf(this.design).memories || (round > 1 && this.fitsWhole && now() > affordable)) break;
      const roundStart = now();
      const secret = regionsOf(modelOf(this.design), this.samples);
      const abstraction = await this.reshape(undefined, { kind: 'abstract', secret });
      const checked = await this.check(abstraction, { isBare: true });
      if (!checked.report.results.some(({ verdict }) => verdict === 'violated')) return this.conclude(checked);
      const evidence = checked.certificate?.proofs.map((proof) => proof.evidence).find((each) => each.kind === 'leak');
      if (!evidence) break;
      const suspect = { abstraction: this.narrowed(abstraction), pair: pairOfLeak(evidence) };
      const found = await this.inquire(now() - roundStart, suspect);
      if ('report' in found) return found;
      if (!(await this.learn(found))) break;
    }
    return this.decideWhole();
  }

  /** With every word a register. If there are too many for that, only a leak can still be found. */
  private async decideWhole(): Promise<CheckedDesign> {
    if (this.fitsWhole) return this.conclude(await this.check(await this.reshape('whole')));
    const { engine = 'auto', shortcuts = true } = this.options;
    while (engine === 'auto' && shortcuts && canBeTreated(modelOf(this.design), 'window')) {
      const found = await this.inquire(now() - this.startedAt);
      if ('report' in found) return found;
    }
    const names = listed(
      (modelOf(this.design).memories ?? []).map(({ name }) => name),
      'and',
      4,
    );
    throw new Halt({
      reason: 'memory',
      cause: `this check needs a register for each bit of ${names}, and those are too many`,
    });
  }

  private get fitsWhole(): boolean {
    const { memories = [], system } = modelOf(this.design);
    return bitsIn(memories) + system.latches.length <= LIMITS.signals;
  }

  /** The report on a real leak, or else the lesson of the suspect. */
  private async inquire(
    milliseconds: number,
    suspect?: { abstraction: CircuitModel; pair: Pair },
  ): Promise<CheckedDesign | Lesson> {
    const inquiry = {
      untreated: modelOf(this.design),
      observed: this.observed,
      suspect: suspect && { ...suspect, samples: this.samples },
      isDeterministic: canBeTreated(modelOf(this.design), 'window'),
      cleared: this.cleared,
      milliseconds: Math.max(LEAST_MS, milliseconds),
    };
    const startedAt = now();
    const outcome = await runTask(
      { kind: 'inquire', inquiry, limits: boundsOf(this.remaining()) },
      this.options.signal,
    );
    if (!('result' in outcome)) throw new Halt(outcome);
    const { leak, lesson = { samples: [], words: [] }, cleared } = outcome.result;
    this.cleared = cleared;
    this.count({
      method: BMC_ON_WORDS,
      seconds: Math.round(now() - startedAt) / 1000,
      outcome: 'stopped',
      depth: cleared,
    });
    return leak ? this.show(leak) : lesson;
  }

  /** Replays and explains a leak in a window: the design in which just the words that it reads are registers. */
  private async show({ pair, words }: RealLeak): Promise<CheckedDesign> {
    const { memories = [] } = modelOf(this.design);
    let layout = this.design.circuit?.layout ?? {};
    for (const [name, indices] of words)
      layout = widened(
        layout,
        name,
        [...indices].map((index) => ({ first: index, last: index })),
      );
    const window = await this.reshape(layout, { kind: 'window' });
    const checked = await this.check(window, { known: { pair, cleared: this.cleared, method: BMC_ON_WORDS } });
    if (modelOf(window).treatment && checked.report.results.some(({ verdict }) => verdict === 'holds')) {
      // An `x` has a number for its name, and may have got another.
      if (this.fitsWhole) return this.decideWhole();
      throw new Halt({ reason: 'aborted', cause: 'a leak through the memories could not be replayed' });
    }
    // What a window rules out, the design may still allow.
    const isShortest = ({ witness }: Result): boolean =>
      witness !== undefined && witness.time + Number(modelOf(window).system.hasSetup) <= this.cleared;
    const names = new Set(
      memories.flatMap((memory) => [...(words.get(memory.name) ?? [])].map((index) => nameOfWord(memory, index))),
    );
    const isIdle = ({ name, values, otherValues }: TraceSignal): boolean =>
      names.has(name) && !otherValues && values.every((value) => Number(value) === 0);
    for (const result of modelOf(window).treatment ? checked.report.results : []) {
      delete result.noLeakUpTo;
      if (!result.witness) continue;
      const trace = { signals: result.witness.trace.signals.filter((signal) => !isIdle(signal)) };
      result.witness = { ...result.witness, shortest: isShortest(result), trace };
    }
    return this.conclude(checked);
  }

  /** False if there was nothing to learn. */
  private async learn({ samples, words }: Lesson): Promise<boolean> {
    this.samples.push(...samples);
    if (words.length === 0) return samples.length > 0;
    const { block } = this;
    const width = Math.max(...(modelOf(this.design).memories ?? []).map(({ suffixes }) => suffixes.length));
    if (words.length * block * width > LIMITS.signals / BLOCK_GROWTH) return false;
    let layout = this.design.circuit?.layout ?? {};
    for (const { memory, index } of words) {
      const first = index - (index % block);
      layout = widened(layout, memory, [{ first, last: first + block - 1 }]);
    }
    this.design = await this.reshape(layout);
    this.block *= BLOCK_GROWTH;
    return true;
  }

  private async reshape(layout?: Layout, treatment?: Treatment): Promise<Design> {
    const design = await reshapeDesign(this.design, layout, treatment, this.remaining()).catch(
      (error: unknown): Stop => {
        if (error instanceof InputError && error.code === 'limit')
          return { reason: 'memory', cause: 'the memories have too many bits to become registers' };
        throw error;
      },
    );
    if ('reason' in design) throw new Halt(design);
    return design;
  }

  private narrowed(design: Design): CircuitModel {
    return observing(modelOf(design), this.observed);
  }

  private async check(design: Design, extras: Pick<Question, 'isBare' | 'known'> = {}): Promise<CheckedDesign> {
    const options = { ...this.options, ...this.remaining(), certificate: extras.isBare || this.options.certificate };
    const checked = await checkModel(this.narrowed(design), options, this.mayBlock, extras);
    for (const each of checked.report.stats.methods) this.count(each);
    return { ...checked, design };
  }

  private count(each: MethodStats): void {
    const seconds = Math.round(1000 * (each.seconds + (this.methods.get(each.method)?.seconds ?? 0))) / 1000;
    this.methods.set(each.method, { ...each, seconds });
  }

  /** Puts in the certificate what `certify` needs in order to derive the same model. */
  private conclude({ certificate, ...checked }: CheckedDesign): CheckedDesign {
    if (!certificate || !this.options.certificate) return checked;
    const { treatment } = modelOf(checked.design);
    const layout = checked.design.circuit?.layout ?? {};
    if (!treatment || layout === 'whole') return { ...checked, certificate };
    const outer: CertificateFile = { ...certificate, claims: [], proofs: [] };
    return {
      ...checked,
      certificate: { ...outer, memories: { layout, treatment, certificate } } as TreatedCertificate,
    };
  }

  private remaining(): CheckOptions {
    const { timeout = Infinity, memory, signal } = this.options;
    return { timeout: timeout - (now() - this.startedAt) / 1000, memory, signal };
  }

  private unknown(stop: Stop): CheckedDesign {
    const { design, options } = this;
    const results = askedFor(options.properties).map((property) =>
      stopped({ property, verdict: 'unknown' }, stop, options),
    );
    return { design, report: { results, warnings: design.model.warnings, stats: { seconds: 0, methods: [] } } };
  }
}

/** Like `checkModel`, for a design whose model has large memories. */
export const checkOnWords = (
  design: Design,
  options: CheckOptions,
  mayBlock: boolean,
  observed?: readonly string[],
): Promise<CheckedDesign> => new Refinement(design, options, mayBlock, observed).run();
