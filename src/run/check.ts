import { Budget, type Bounds, limitOf, now } from '../base/budget.js';
import { lookUp } from '../base/lists.js';
import { biasOfLeak } from '../engines/plans/biases.js';
import { through } from '../engines/reductions/lift.js';
import { reduce, type Reduced } from '../engines/reductions/reduce.js';
import type { Answer } from '../proof/answer.js';
import type { LeakEvidence } from '../proof/evidence/leaks.js';
import { namesOf } from '../proof/leak.js';
import { isBlind, isTable, type TransitionSystem, machineOf, type Projection } from '../model/machine.js';
import type { Model } from '../model/model.js';
import { isDeterministic } from '../model/circuit/step.js';
import type { System } from '../model/circuit/system.js';
import { requirePlaced } from '../frontend/policy/unplaced.js';
import { admit, requireCoins } from './admit.js';
import type { News, Start } from './attempt.js';
import { type Finding, Findings } from './findings.js';
import { Meter } from './meter.js';
import type { Method } from './method.js';
import { methodsFor, named } from './methods.js';
import { Race } from './race.js';
import { Reporter } from './reporter.js';
import { firstTurns, runInTurn } from './scheduler.js';
import { type Schedule, type Search, searchesOf } from './search.js';
import type { Checked, CheckUpdate, Question } from './tasks.js';

const WEIGHING_MS = 5000;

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
    this.reporter = new Reporter(model, this.findings, question.certificate);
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

    const searches = this.searches();
    const schedule: Schedule = {
      bytes: limits.bytes,
      deadline: () => Math.min(limits.deadline, findings.polishUntil),
      wants: ({ method }) => now() < schedule.deadline() && findings.wants(method),
      onNews: (search, news) => this.hear(search, news),
      onEnding: ({ method }, limit) => meter.end(method, limit),
    };
    // On a circuit, the explicit engine has one method for each property, and they share the unfolded table.
    const inOrder = engine === 'explicit' && model.kind === 'circuit';
    const left = await runInTurn(searches, schedule, inOrder ? () => Infinity : firstTurns());
    // The search for a shorter witness ends too soon to be worth new threads.
    const share = (search: Search): number =>
      (schedule.deadline() - now()) / (left.slice(left.indexOf(search)).filter(schedule.wants).length || 1);
    if (findings.settled) await runInTurn(left, schedule, share);
    else await new Race(left, schedule).run();
    const checked = this.reporter.checked(meter.stats());
    return findings.settled ? checked : { ...checked, stop: meter.stop((method) => findings.wants(method)) };
  }

  private get hasStrategies(): boolean {
    return this.question.properties.some((property) => property === 'nds' || property === 'pni');
  }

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

  private searches(): Search[] {
    const { engine, shortcuts, method: name } = this.question;
    const suits = (method: Method): boolean => method.suits?.(this.start(method.sight).machine, engine) ?? true;
    // Where H observes nothing, NDI's searches decide NDS as well.
    const isIdle = ({ sight, onlyFor }: Method): boolean =>
      sight !== 'blind' && !onlyFor && shortcuts && isBlind(this.machine('own'));
    const useful = methodsFor(this.start('blind').machine, engine, shortcuts).filter(
      (method) => this.findings.wants(method) && !isIdle(method),
    );
    const methods = name
      ? named(useful.filter(suits), name)
      : useful.filter((each) => !this.isDetour(each) && suits(each));
    methods.sort((a, b) => Number(this.isAside(a)) - Number(this.isAside(b)));
    return searchesOf(methods, ({ sight, unreduced }) =>
      unreduced ? { machine: this.machine(sight) } : this.start(sight),
    );
  }

  /** The machine that searches run on: a circuit with random inputs is reduced first, unless it is to be listed. */
  private start(sight: Projection['sight']): Start {
    const { engine, shortcuts } = this.question;
    const machine = this.machine(sight);
    if (isTable(machine) || !shortcuts || engine === 'explicit') return { machine };
    const { system, path } = lookUp(this.reduced, machine, () => reduce(machine, new Budget(this.limits)));
    return { machine: system, path };
  }

  private hear(search: Search, news?: News): void {
    const { findings, meter, reporter } = this;
    const { method, start } = search;
    if (news && 'prepared' in news) start.prepared = news.prepared;
    else if (news && 'answer' in news) {
      const finding = this.findingOf(search, news.answer);
      if (!finding) return;
      meter.answered(method);
      this.add(finding);
      this.weigh(finding);
    } else {
      if (news && method.clears) findings.clear(method.clears, news.status.clearSteps);
      if (news?.status.stuckOn?.length) reporter.stuckOn = news.status.stuckOn;
      const progress = meter.update(method, news?.status);
      if (progress) this.onUpdate({ progress, open: reporter.open(), stats: meter.stats() });
    }
  }

  /** The verdict is sent before it is explained, which takes time, so that a deadline cannot take it back. */
  private add(finding: Finding): void {
    this.findings.add(finding);
    const send = (explained: boolean): void =>
      this.onUpdate({ checked: this.reporter.checked(this.meter.stats(), explained) });
    send(false);
    // After a last "holds", the whole report follows at once.
    if (!this.findings.settled || finding.verdict === 'violated') send(true);
  }

  /** A leak refutes PNI too, whose witness should have the two probabilities. Counting them gets a limited time. */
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

  /** Whether it is a table's search for a property that was not asked for, which then comes after those that were. */
  private isAside({ proves }: Method): boolean {
    return (
      this.model.kind === 'table' && proves !== undefined && !this.question.properties.some((each) => each === proves)
    );
  }

  /** On a table, NDI is no easier than the stronger properties, whose own searches find its leaks as well. */
  private isDetour(method: Method): boolean {
    return method.proves === 'ndi' && this.isAside(method) && !isBlind(this.machine('own'));
  }

  private view(sight: Projection['sight']): Projection {
    return { sight, cut: this.question.shortcuts };
  }

  private machine(sight: Projection['sight']): TransitionSystem {
    return machineOf(this.model, this.view(sight));
  }

  private findingOf({ method }: Search, answer: Answer): Finding | undefined {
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
