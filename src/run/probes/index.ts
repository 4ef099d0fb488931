import { type Bounds, Budget, emptyStatus, now, type Status } from '../../base/budget.js';
import type { Swept } from '../../engines/probes/sweep.js';
import { requirePlaced } from '../../frontend/policy/unplaced.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { bitsShownBy, type ProbedModel, strongestWires } from '../../model/circuit/probing.js';
import { CERTIFICATE_FORMAT } from '../../proof/answer.js';
import type { CertificateFile } from '../../proof/certificate.js';
import type { ProbeEvidence } from '../../proof/evidence/probes.js';
import { describeProbedBias, describeProbing } from '../../report/explain/probes.js';
import { explainVacuity } from '../../report/explain/vacuity.js';
import type { Result, Stats } from '../../report/report.js';
import { admit, requireCoins } from '../admit.js';
import { Meter } from '../check/meter.js';
import { stopAt } from '../threads/pool.js';
import type { Checked, CheckUpdate, Question, Stop } from '../threads/tasks.js';
import { NOTHING_SWEPT, sweepOnAllCores } from './sweeps.js';

const RULES = { name: 'elimination of masks' };
const COUNTING = 'counting';

/** The first turn that the engines get for each open wire, and the factor by which turns grow. */
const [FIRST_TURN_MS, GROWTH] = [1000, 4];

/** The wires that are worth a probe, less those that show only what L can work out. */
function privateWires({ system, probing }: ProbedModel): number[] {
  const isPrivate = reachedFrom(system, [...system.high, ...system.random]);
  return strongestWires(probing).filter((wire) => bitsShownBy(probing, wire).some(({ lit }) => isPrivate(lit)));
}

/** One check of a model with probes. The rules go first, and the ordinary engines get what those leave open. */
export class ProbeCheck {
  private readonly meter = new Meter<typeof RULES>();
  private readonly otherMethods: Stats['methods'] = [];
  private readonly observers: ProbeEvidence['observers'] = [];
  /** Those that the verdict rests on. */
  private readonly methods = new Set<string>();
  private swept: Swept = NOTHING_SWEPT;
  private all?: number[];

  constructor(
    private readonly model: ProbedModel,
    private readonly question: Question,
    private readonly limits: Bounds,
    private readonly onUpdate: (update: CheckUpdate) => void,
  ) {}

  async run(): Promise<Checked> {
    const { model, limits, meter } = this;
    const { engine, shortcuts, method } = this.question;
    requireCoins(model);
    requirePlaced(model, 'own');
    admit(model, new Budget(limits), { explicit: engine === 'explicit' });

    if (shortcuts && !method && engine !== 'explicit') {
      this.hear(NOTHING_SWEPT);
      this.swept = await sweepOnAllCores(model, limits, (swept, status) => this.hear(swept, status));
      if (this.swept.leak || this.isProved) meter.answered(RULES);
      meter.end(RULES, this.swept.limit);
      this.methods.add(this.swept.leak ? COUNTING : RULES.name);
    }
    const { leak, limit, clearSteps, open } = this.swept;
    if (!leak && limit?.reason === 'timeout') return { ...this.checked(), stop: stopAt(limit) };
    if (!leak && clearSteps < Infinity) {
      const least = Math.min(clearSteps, ...open.map((each) => each.clearSteps));
      this.swept = { ...NOTHING_SWEPT, clearSteps: Infinity, open: [{ clearSteps: least }] };
      this.methods.clear();
    }
    const stop = await this.handOver();
    return { ...this.checked(), ...(stop && { stop }) };
  }

  private get isProved(): boolean {
    const { leak, open, clearSteps } = this.swept;
    return !leak && open.length === 0 && clearSteps === Infinity;
  }

  /** No leak takes this many steps or fewer. */
  private get clearSteps(): number {
    return Math.min(this.swept.clearSteps, ...this.swept.open.map(({ clearSteps }) => clearSteps));
  }

  /** A first leak is sent at once, so that a deadline cannot lose it. */
  private hear(swept: Swept, status?: Status): void {
    const isFirstLeak = swept.leak && !this.swept.leak;
    this.swept = { ...swept };
    if (isFirstLeak) this.onUpdate({ checked: this.checked() });
    const progress = this.meter.update(RULES, {
      ...(status ?? emptyStatus()),
      depth: Math.min(swept.clearSteps, 2 ** 31),
    });
    if (progress) this.onUpdate({ progress, open: this.unknown(), stats: this.stats() });
  }

  /** Gives each open wire ever longer turns, until one leaks or all are proved. The last one left gets all the time. */
  private async handOver(): Promise<Stop | undefined> {
    const { model, limits, swept } = this;
    let [stop, hopeful]: [Stop | undefined, Swept['open']] = [undefined, swept.leak ? [] : swept.open];
    for (let milliseconds = FIRST_TURN_MS; hopeful.length > 0; milliseconds *= GROWTH) {
      const { observe } = await import('./observers.js');
      for (const each of hopeful) {
        if (now() >= limits.deadline) return { reason: 'timeout' };
        const turnEnds = hopeful.length > 1 ? now() + milliseconds : Infinity;
        const turn = {
          bytes: limits.bytes,
          get deadline(): number {
            return Math.min(limits.deadline, turnEnds);
          },
        };
        const outcome = await observe(model, each.wire, this.question, { turn, whole: limits }, (progress) =>
          this.onUpdate({ progress, open: this.unknown(), stats: this.stats() }),
        );
        this.otherMethods.push(...outcome.methods);
        each.clearSteps = Math.max(each.clearSteps, outcome.clearSteps);
        if ('leak' in outcome) {
          this.methods.clear();
          this.methods.add(outcome.method);
          swept.leak = outcome.leak;
          return undefined;
        }
        if ('proof' in outcome) {
          const wire = each.wire === undefined ? {} : { wire: model.probing.wires[each.wire].name };
          this.observers.push({ ...wire, proof: outcome.proof });
          this.methods.add(outcome.method);
          swept.open = each.wire === undefined ? [] : swept.open.filter((other) => other !== each);
          if (swept.open.length === 0) return undefined;
        } else if (now() < turn.deadline) stop = outcome.stop;
        else continue;
        hopeful = hopeful.filter((other) => other !== each);
      }
    }
    return stop;
  }

  /** The result while there is no verdict. Until the sweep has ended, no wire is clear for all time. */
  private unknown(): Result[] {
    const { model, swept } = this;
    if (swept.leak || this.isProved) return [];
    const wires = swept.open.flatMap(({ wire }) => wire ?? []);
    const areAllOpen = swept.clearSteps < Infinity || wires.length < swept.open.length;
    const open = new Set([...wires, ...(areAllOpen ? (this.all ??= privateWires(model)) : [])]);
    const noLeakUpTo = this.clearSteps - 1 - Number(model.system.hasSetup);
    const openProbes = [...open].map((wire) => model.probing.wires[wire].name);
    const probing = describeProbing(model);
    return [{ property: 'pni', verdict: 'unknown', probing, openProbes, ...(noLeakUpTo >= 0 && { noLeakUpTo }) }];
  }

  private checked(): Checked {
    const { model, swept, observers } = this;
    const reportOf = (results: Result[]): Checked['report'] => ({
      results,
      warnings: model.warnings,
      stats: this.stats(),
    });
    if (!swept.leak && !this.isProved) return { report: reportOf(this.unknown()) };
    const verdict = swept.leak ? 'violated' : 'holds';
    const method = this.methods.size > 0 ? [...this.methods].join('; ') : COUNTING;
    const result: Result = { property: 'pni', verdict, method, probing: describeProbing(model) };
    if (swept.leak) {
      const shortest = swept.leak.bias.event.length <= this.clearSteps + 1;
      result.witness = describeProbedBias(model, swept.leak, swept.leaking, { shortest });
    } else {
      const vacuous = explainVacuity(model);
      if (vacuous) result.vacuous = vacuous;
    }
    const certificate: CertificateFile = {
      format: CERTIFICATE_FORMAT,
      version: 1,
      claims: [{ property: 'pni', verdict, proof: 0 }],
      proofs: [
        {
          view: { sight: 'own', cut: true },
          evidence: swept.leak ?? { kind: 'probes', sharings: swept.sharings, observers },
        },
      ],
    };
    return { report: reportOf([result]), ...(this.question.certificate && { certificate }) };
  }

  private stats(): Stats {
    const { seconds, methods } = this.meter.stats();
    return { seconds, methods: [...methods, ...this.otherMethods] };
  }
}
