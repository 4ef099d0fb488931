import { Budget, type Bounds, limitOf, now } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { runOfPair } from '../../engines/memories/pairs.js';
import { biasOfLeak } from '../../engines/plans/biases.js';
import { type Reduced, through } from '../../engines/transformations/reduce/lift.js';
import { reduce } from '../../engines/transformations/reduce/index.js';
import { leakOfMiter } from '../../engines/two-copies/runs.js';
import { miter } from '../../model/circuit/miter.js';
import { play } from '../../model/circuit/simulation.js';
import type { Answer } from '../../proof/answer.js';
import type { LeakEvidence } from '../../proof/evidence/leaks.js';
import { namesOf } from '../../proof/leak.js';
import { isBlind, isTable, type TransitionSystem, machineOf, type Projection } from '../../model/machine.js';
import type { Model } from '../../model/model.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { requirePlaced } from '../../frontend/policy/unplaced.js';
import { admit, requireCoins } from '../admit.js';
import { attempt, type News, type Start } from '../portfolio/attempt.js';
import { type Finding, Findings } from './findings.js';
import { Meter } from './meter.js';
import { type Method, refutes, row } from '../portfolio/method.js';
import { methodsFor } from '../portfolio/methods.js';
import { named } from '../portfolio/names.js';
import { Race } from '../scheduler/race.js';
import { Reporter } from './reporter.js';
import { POLISH_MS, WEIGHING_MS } from '../scheduler/rules.js';
import { firstTurns, runInTurn } from '../scheduler/turns.js';
import { type Schedule, type Job, jobsOf } from '../scheduler/job.js';
import type { Checked, CheckUpdate, Question } from '../threads/tasks.js';

/** One check of one model, from its admission to its report. */
export class Check {
  private readonly findings: Findings;
  private readonly meter = new Meter();
  private readonly reporter: Reporter;
  private readonly reduced = new Map<System, Reduced>();

  constructor(
    private readonly model: Model,
    private readonly question: Question,
    private readonly limits: Bounds,
    private readonly onUpdate: (update: CheckUpdate) => void,
  ) {
    const { properties, shortcuts } = question;
    const blind = this.machine('blind');
    this.findings = new Findings(properties, {
      shortcuts,
      blind: this.hasStrategies && isBlind(this.machine('own')),
      deterministic: !isTable(blind) && isDeterministic(blind),
    });
    this.reporter = new Reporter(model, this.findings, question);
  }

  async run(): Promise<Checked> {
    const { model, findings, limits, meter } = this;
    const { properties, engine, shortcuts } = this.question;
    if (properties.includes('pni')) requireCoins(model);
    if (model.kind === 'circuit') {
      if (this.hasStrategies) requirePlaced(model, 'own');
      admit(model, new Budget(limits), { explicit: engine === 'explicit' });
    }
    if (shortcuts && !this.question.method) this.tryCone();
    if (this.question.known) this.adopt(this.question.known);

    const jobs = this.jobs();
    const schedule: Schedule = {
      bytes: limits.bytes,
      deadline: () => Math.min(limits.deadline, findings.polishUntil),
      wants: ({ method }) =>
        now() < schedule.deadline() && findings.wants(method) && !(this.needsNoPolish && findings.settled),
      onNews: (job, news) => this.hear(job, news),
      onEnding: ({ method }, limit) => meter.end(method, limit),
    };
    // On a circuit, the explicit engine has one method for each property, and they share the unfolded table.
    const inOrder = engine === 'explicit' && model.kind === 'circuit';
    const left = await runInTurn(jobs, schedule, inOrder ? () => Infinity : firstTurns());
    // The search for a shorter witness ends too soon to be worth new threads, so its jobs share this one.
    const share = (job: Job): number => POLISH_MS / (left.slice(left.indexOf(job)).filter(schedule.wants).length || 1);
    if (findings.settled) await runInTurn(left, schedule, share);
    else await new Race(left, schedule).run();
    const checked = this.reporter.checked(meter.stats());
    return findings.settled ? checked : { ...checked, stop: meter.stop((method) => findings.wants(method)) };
  }

  private get needsNoPolish(): boolean {
    return Boolean(this.question.isBare || this.question.known);
  }

  /** Confirms a leak from elsewhere as it would any method's. If it does not replay, the methods look for their own. */
  private adopt({ pair, cleared, method: name }: NonNullable<Question['known']>): void {
    const machine = this.machine('blind') as System;
    const run = runOfPair(machine, pair);
    if (
      !play(miter(machine), run)
        .lowSeen.at(pair.steps.length - 1)
        ?.includes('1')
    )
      return;
    const [method] = row(name, ['auto'], refutes('ndi'), 1, () => ({
      verdict: 'violated',
      leak: leakOfMiter(machine, run),
    }));
    const job = { method, start: { engine: this.question.engine, machine } };
    this.findings.clear('ndi', cleared);
    this.meter.update(method);
    this.meter.end(method, attempt(method, job.start, this.limits, (news) => this.hear(job, news)).limit);
  }

  private get hasStrategies(): boolean {
    return this.question.properties.some((property) => property === 'nds' || property === 'pni');
  }

  /** All four properties hold if no input of H is left in the cone of influence of L's observations. */
  private tryCone(): void {
    const { machine, path = [] } = this.start('blind');
    if (isTable(machine) || machine.high.length > 0) return;
    const evidence = through(
      path.map(({ rewrite }) => rewrite),
      { kind: 'cone' },
    );
    const method = `no choice of H in L's cone${path.length > 0 ? ', after a change of random variables' : ''}`;
    this.add({ property: 'coupling', verdict: 'holds', method, proof: { view: this.view('blind'), evidence } });
  }

  private jobs(): Job[] {
    const { engine, shortcuts, method: name } = this.question;
    const suits = (method: Method): boolean => method.suits?.(this.start(method.sight).machine, engine) ?? true;
    // Where H observes nothing, NDI's searches decide NDS as well.
    const isIdle = ({ sight, counted }: Method): boolean =>
      sight !== 'blind' && !counted && shortcuts && isBlind(this.machine('own'));
    const useful = methodsFor(this.start('blind').machine, engine, shortcuts).filter(
      (method) => this.findings.wants(method) && !isIdle(method),
    );
    const methods = name
      ? named(useful.filter(suits), name)
      : useful.filter((each) => !this.isDetour(each) && suits(each));
    methods.sort((a, b) => Number(this.isAside(a)) - Number(this.isAside(b)));
    return jobsOf(methods, ({ sight, unreduced }) =>
      unreduced ? { engine, machine: this.machine(sight) } : this.start(sight),
    );
  }

  /** What a method starts from. A circuit with coins is reduced first, except in the explicit engine. */
  private start(sight: Projection['sight']): Start {
    const { engine, shortcuts } = this.question;
    const machine = this.machine(sight);
    if (isTable(machine) || !shortcuts || engine === 'explicit') return { engine, machine };
    const { system, path } = lookUp(this.reduced, machine, () => reduce(machine, new Budget(this.limits)));
    return { engine, machine: system, path };
  }

  private hear(job: Job, news?: News): void {
    const { findings, meter, reporter } = this;
    const { method, start } = job;
    if (news && 'correspondences' in news) start.correspondences = news.correspondences;
    else if (news && 'answer' in news) {
      const finding = this.findingOf(job, news.answer);
      if (!finding) return;
      meter.answered(method);
      this.add(finding);
      if (!this.question.isBare) this.weigh(finding);
    } else {
      if (news && method.clears) findings.clear(method.clears, news.status.clearSteps);
      const progress = meter.update(method, news?.status);
      if (progress) this.onUpdate({ progress, open: reporter.open(), stats: meter.stats() });
    }
  }

  /** The verdict is sent at once and again with its explanation, so that a deadline between the two cannot lose it. */
  private add(finding: Finding): void {
    this.findings.add(finding);
    const send = (explained: boolean): void =>
      this.onUpdate({ checked: this.reporter.checked(this.meter.stats(), explained) });
    send(false);
    // After a last "holds", the whole report follows at once.
    if (!this.findings.settled || finding.verdict === 'violated') send(true);
  }

  /**
   * A leak refutes PNI too, but PNI's witness should state two probabilities. This counts them, within a time limit.
   */
  private weigh({ method, proof: { view, evidence } }: Finding): void {
    if (evidence.kind !== 'leak' || !this.findings.lacksBias(evidence.leak.lowActions.length)) return;
    const system = this.machine(view.sight) as System;
    const budget = new Budget({ ...this.limits, deadline: Math.min(this.limits.deadline, now() + WEIGHING_MS) });
    try {
      const bias = biasOfLeak(system, evidence.leak, budget);
      const proof = bias && { view, evidence: { kind: 'bias', bias, names: namesOf(system) } as const };
      if (proof) this.add({ property: 'pni', verdict: 'violated', method, proof });
    } catch (error) {
      if (!limitOf(error)) throw error;
    }
  }

  /** Whether the method decides, on a table, a property that was not asked for. Such methods get their turns last. */
  private isAside({ proves }: Method): boolean {
    return (
      this.model.kind === 'table' && proves !== undefined && !this.question.properties.some((each) => each === proves)
    );
  }

  /**
   * Whether the method decides NDI on a table, where only NDS or RES was asked for. It is not worth running: their own
   * searches find every leak that it would, and no later.
   */
  private isDetour(method: Method): boolean {
    return method.proves === 'ndi' && this.isAside(method) && !isBlind(this.machine('own'));
  }

  /** With shortcuts, a circuit is cut to its cone, and H loses the observations that only echo L's. */
  private view(sight: Projection['sight']): Projection {
    const cut = this.question.shortcuts;
    const hasEchoes = (): boolean =>
      machineOf(this.model, { sight: 'private', cut }) !== machineOf(this.model, { sight, cut });
    return { sight: cut && sight === 'own' && hasEchoes() ? 'private' : sight, cut };
  }

  private machine(sight: Projection['sight']): TransitionSystem {
    return machineOf(this.model, this.view(sight));
  }

  private findingOf({ method }: Job, answer: Answer): Finding | undefined {
    const property = answer.verdict === 'holds' ? method.proves : method.refutes;
    if (!property) return undefined;
    const common = { verdict: answer.verdict, method: method.name };
    const [view, machine] = [this.view(method.sight), this.machine(method.sight)];
    if ('bias' in answer) {
      const evidence = { kind: 'bias', bias: answer.bias, names: namesOf(machine as System) } as const;
      return { ...common, property, proof: { view, evidence } };
    }
    if (!('leak' in answer)) {
      return {
        ...common,
        property,
        proof: { view, evidence: answer.evidence },
        split: 'split' in answer ? answer.split : undefined,
      };
    }
    const { leak } = answer;
    const evidence: LeakEvidence = { kind: 'leak', leak, ...(!isTable(machine) && { names: namesOf(machine) }) };
    // A strategy that ignores what H sees violates NDI too.
    const isSequence = leak.plan.kind === 'sequence' && this.question.shortcuts;
    return { ...common, property: isSequence ? 'ndi' : property, proof: { view, evidence } };
  }
}
