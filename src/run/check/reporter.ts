import { lookUp, Numbering } from '../../base/lists.js';
import type { CertificateFile } from '../../proof/certificate.js';
import { CERTIFICATE_FORMAT, type Proof } from '../../proof/answer.js';
import type { Result, Stats, Witness } from '../../report/report.js';
import { explainVacuity } from '../../report/explain/vacuity.js';
import { describeLeak, describeSplit } from '../../report/explain/witness.js';
import { isTable, machineOf } from '../../model/machine.js';
import type { Model, Property } from '../../model/model.js';
import type { TableModel } from '../../model/table/table.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';
import { describeBias } from '../../report/explain/bias.js';
import { whyNotCoins } from '../admit.js';
import type { Finding, Findings } from './findings.js';
import type { Checked, Question } from '../threads/tasks.js';

/** Puts findings into the model's own names. It may be asked many times, and describes each finding once. */
export class Reporter {
  private readonly witnesses = new Map<Finding, Map<boolean, Witness | undefined>>();
  private vacuity?: { sentence?: string };

  constructor(
    private readonly model: Model,
    private readonly findings: Findings,
    private readonly question: Pick<Question, 'certificate' | 'isBare'>,
  ) {}

  checked(stats: Stats, explained = true): Checked {
    const results = this.findings.asked.map((property) => this.resultOf(property, explained));
    const report = { results, warnings: this.model.warnings, stats };
    const certificate = this.question.certificate ? this.certificate() : undefined;
    return certificate?.claims.length ? { report, certificate } : { report };
  }

  /** The results of the properties that have no verdict yet. */
  open(): Result[] {
    const { findings } = this;
    return findings.asked.filter((property) => !findings.get(property)).map((property) => this.resultOf(property));
  }

  private resultOf(property: Property, explained = true): Result {
    const { model, findings } = this;
    const finding = findings.get(property);
    if (!finding) {
      const steps = findings.clearSteps(property);
      const noLeakUpTo = model.kind === 'table' ? steps : steps - 1 - Number(model.system.hasSetup);
      return { property, verdict: 'unknown', ...(steps > 0 && noLeakUpTo >= 0 && { noLeakUpTo }) };
    }
    const { verdict, method, proof } = finding;
    const result: Result = { property, verdict, method };
    const source = finding.property === 'coupling' && property !== 'pni' ? 'res' : finding.property;
    if (source !== property && source !== 'coupling') {
      result.method = `follows from ${source.toUpperCase()}: ${method}`;
      result.inferredFrom = source;
    }
    if (!explained || (this.question.isBare && verdict === 'violated')) return result;
    if (verdict === 'violated') return { ...result, witness: this.witnessOf(finding, property) };
    const { sentence } = (this.vacuity ??= { sentence: explainVacuity(model) });
    if (sentence) result.vacuous = sentence;
    if (this.restsOnChance(proof)) result.restsOnChance = true;
    if (model.kind === 'table' && property === 'res' && proof.evidence.kind === 'partition') {
      result.unwinding = namedClasses(model, proof.evidence.classes);
    }
    return result;
  }

  /**
   * Whether the proof relies on coins to hide H's actions. PNI is then worth suggesting, as they may do so unevenly.
   */
  private restsOnChance({ view, evidence }: Proof): boolean {
    if (this.findings.asked.includes('pni') || evidence.kind === 'cone' || evidence.kind === 'lockstep') return false;
    return !whyNotCoins(this.model) && !isDeterministic(machineOf(this.model, { ...view, cut: true }) as System);
  }

  private witnessOf(finding: Finding, property: Property): Witness | undefined {
    const { proof, split } = finding;
    const machine = machineOf(this.model, proof.view);
    const system = isTable(machine) ? undefined : machine;
    if (split) return describeSplit(this.model, system, split, { shortest: split.path.low.length === 0 });
    const { evidence } = proof;
    if (evidence.kind !== 'leak' && evidence.kind !== 'bias') return undefined;
    const shortest = this.findings.isShortest(property);
    const described = lookUp(this.witnesses, finding, () => new Map<boolean, Witness>());
    const witness = lookUp(described, property === 'nds', () =>
      evidence.kind === 'bias'
        ? describeBias(this.model as CircuitModel, machine as System, evidence.bias, { shortest })
        : describeLeak(this.model, system, evidence.leak, { shortest, property }),
    );
    return witness && { ...witness, shortest };
  }

  private certificate(): CertificateFile {
    const proofs = new Numbering<Proof>();
    const claims = this.findings.asked.flatMap((property) => {
      const finding = this.findings.get(property);
      return finding ? [{ property, verdict: finding.verdict, proof: proofs.numberOf(finding.proof) }] : [];
    });
    return { format: CERTIFICATE_FORMAT, version: 1, claims, proofs: proofs.keys };
  }
}

/**
 * The classes of an unwinding, by the states' names. The searches put observations on steps, while a JSON machine has
 * them on states, so a class is split further by what L observes in each of its states.
 */
function namedClasses({ states }: TableModel, classes: readonly number[]): string[][] {
  const [groups, labels] = [new Map<number, string[]>(), new Numbering<string>()];
  states.forEach(({ name, low }, state) => {
    const key = labels.numberOf(low) * states.length + classes[state];
    if (!groups.get(key)?.push(name)) groups.set(key, [name]);
  });
  return [...groups.values()];
}
