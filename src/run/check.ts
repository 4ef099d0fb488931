import { Budget, type Bounds } from '../base/budget.js';
import type { Answer } from '../proof/answer.js';
import type { BitNames, LeakEvidence } from '../proof/evidence/leaks.js';
import { isBlind, isTable, type TransitionSystem, machineOf, type Projection } from '../model/machine.js';
import type { Model } from '../model/model.js';
import { isDeterministic } from '../model/circuit/step.js';
import type { System } from '../model/circuit/system.js';
import { requirePlaced } from '../frontend/policy/unplaced.js';
import { admit } from './admit.js';
import { type Finding, Findings } from './findings.js';
import { Meter } from './meter.js';
import type { Method } from './method.js';
import { methodsFor } from './methods.js';
import { Reporter } from './reporter.js';
import type { Search, Schedule } from './schedule.js';
import { runAll, runInTurn } from './scheduler.js';
import type { Checked, CheckUpdate, Question } from './tasks.js';

/** One check of one model, from its admission to its report. */
export class Check {
  private readonly findings: Findings;
  private readonly meter = new Meter();
  private readonly reporter: Reporter;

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
      blind: properties.includes('nds') && isBlind(this.machine('own')),
      deterministic: !isTable(blind) && isDeterministic(blind),
    });
    this.reporter = new Reporter(model, this.findings, question.certificate);
  }

  async run(): Promise<Checked> {
    const { model, findings, limits, meter } = this;
    const { properties, engine, shortcuts } = this.question;
    if (model.kind === 'circuit') {
      if (properties.includes('nds')) requirePlaced(model, 'own');
      admit(model, new Budget(limits), { explicit: engine === 'explicit' });
    }
    const blind = this.machine('blind');
    if (shortcuts && !isTable(blind) && blind.high.length === 0) {
      const proof = { view: this.view('blind'), evidence: { kind: 'cone' } } as const;
      findings.add({ property: 'res', verdict: 'holds', method: "no choice of H in L's cone", proof });
    }

    const jobs = methodsFor(blind, engine, shortcuts)
      .filter((method) => findings.wants(method) && !this.isDetour(method))
      .sort((a, b) => Number(this.isAside(a)) - Number(this.isAside(b)))
      .map((method): Search => ({ method, machine: this.machine(method.sight) }))
      .filter(({ method, machine }) => method.suits?.(machine, engine) ?? true);
    const schedule: Schedule = {
      findings,
      limits,
      onStatus: (job, status) => {
        if (status && job.method.clears) findings.clear(job.method.clears, status.clearSteps);
        const progress = meter.update(job.method.name, status);
        if (progress) this.onUpdate({ progress, open: this.reporter.open(), stats: meter.stats() });
      },
      onEnding: (job, { answer, limit, status }) => {
        schedule.onStatus(job, status);
        const finding = answer && this.findingOf(job, answer);
        meter.end(
          job.method.name,
          finding ? 'answered' : limit === 'timeout' ? 'stopped' : limit ? 'memory' : 'inconclusive',
        );
        if (!finding) return;
        findings.add(finding);
        if (jobs.some(({ method }) => findings.wants(method)))
          this.onUpdate({ checked: this.reporter.checked(meter.stats()) });
      },
    };
    // On a circuit, the explicit engine has one method for each property, and they share the unfolded table.
    if (engine === 'explicit' && model.kind === 'circuit') await runInTurn(jobs, schedule, () => Infinity);
    else await runAll(jobs, schedule);
    return this.reporter.checked(meter.stats());
  }

  /** Whether it is a table's search for a property that was not asked for, which then comes after those that were. */
  private isAside({ proves }: Method): boolean {
    return this.model.kind === 'table' && proves !== undefined && !this.question.properties.includes(proves);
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

  private findingOf({ method, machine }: Search, answer: Answer): Finding | undefined {
    const property = answer.verdict === 'holds' ? method.proves : method.refutes;
    if (!property) return undefined;
    const common = { verdict: answer.verdict, method: method.name };
    const view = this.view(method.sight);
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

function namesOf(system: System): BitNames {
  const names = (list: keyof BitNames): string[] => system[list].map(({ name }) => name);
  return {
    high: names('high'),
    low: names('low'),
    random: names('random'),
    lowSeen: names('lowSeen'),
    highSeen: names('highSeen'),
  };
}
