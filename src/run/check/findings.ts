import { busyTime, deadlineAfterWork, now } from '../../base/budget.js';
import { type Property, PROPERTIES } from '../../model/model.js';
import type { Proof, Verdict } from '../../proof/answer.js';
import type { Split } from '../../proof/leak.js';
import { consequencesOf, type Strength } from '../../proof/strength.js';
import type { Role } from '../portfolio/method.js';
import { POLISH_MS, POLISH_SHARE } from '../scheduler/rules.js';

/** A verdict that one method reached. */
export interface Finding {
  property: Strength;
  verdict: Verdict;
  method: string;
  proof: Proof;
  split?: Split;
}

/** What links the properties in one check. */
export interface Links {
  /** Whether a verdict may be inferred from another property's. */
  shortcuts: boolean;
  /** H observes nothing, so a strategy is a sequence of actions. */
  blind: boolean;
  /** There is no nondeterminism, so a strategy plays one sequence, and the three properties coincide. */
  deterministic: boolean;
}

function stepsOf({ proof: { evidence } }: Finding): number {
  if (evidence.kind === 'bias') return evidence.bias.lowActions.length;
  return evidence.kind === 'leak' ? evidence.leak.lowActions.length : 0;
}

/** A shorter witness is better. For PNI, one that states its probabilities is better than any that does not. */
function isBetter(finding: Finding, before: Finding): boolean {
  const [isBias, wasBias] = [finding, before].map(({ proof }) => proof.evidence.kind === 'bias');
  return isBias !== wasBias ? isBias : stepsOf(finding) > 0 && stepsOf(finding) < stepsOf(before);
}

/** The verdicts so far, what follows from them, and so which methods can still add something. */
export class Findings {
  private readonly found = new Map<Property, Finding>();
  private readonly cleared = { ndi: 0, nds: 0, res: 0, pni: 0 };
  private readonly startedAt = { clock: now(), busy: busyTime() };
  private polishDeadline?: () => number;

  constructor(
    readonly asked: readonly Property[],
    private readonly links: Links,
  ) {}

  /** The finding that settles a property, which may be about another one. */
  get(property: Property): Finding | undefined {
    return this.found.get(property);
  }

  get settled(): boolean {
    return this.asked.every((property) => this.found.has(property));
  }

  /** When the search for shorter witnesses ends. Its time starts to run with the last verdict. */
  get polishUntil(): number {
    return this.polishDeadline?.() ?? Infinity;
  }

  add(finding: Finding): void {
    for (const property of this.consequences(finding.property, finding.verdict)) {
      const before = this.found.get(property);
      if (before && before.verdict !== finding.verdict) {
        throw new Error(`${before.method} and ${finding.method} disagree about ${property}`);
      }
      if (!before || isBetter(finding, before)) this.found.set(property, finding);
    }
    if (!this.settled) return;
    const spent = Math.min(now() - this.startedAt.clock, busyTime() - this.startedAt.busy);
    this.polishDeadline ??= deadlineAfterWork(Math.max(POLISH_MS, POLISH_SHARE * spent));
  }

  /** Records that the property has no violation of up to `steps` steps. */
  clear(property: Strength, steps: number): void {
    for (const other of this.clearedWith(property)) this.cleared[other] = Math.max(this.cleared[other], steps);
  }

  /** Whether PNI is asked for, and has no witness with probabilities of so few steps. */
  lacksBias(steps: number): boolean {
    const finding = this.found.get('pni');
    return this.asked.includes('pni') && !(finding?.proof.evidence.kind === 'bias' && stepsOf(finding) <= steps);
  }

  clearSteps(property: Property): number {
    return this.cleared[property];
  }

  isShortest(property: Property): boolean {
    const finding = this.found.get(property);
    return finding !== undefined && stepsOf(finding) <= this.cleared[property] + 1;
  }

  /** Whether the method could settle a property that is still open, or shorten a witness. */
  wants({ proves, refutes, clears, sight, counted }: Role): boolean {
    if (counted && !this.asked.includes('pni')) return false;
    // What H observes matters only to strategies.
    const hasStrategies = this.asked.includes('nds') || this.asked.includes('pni');
    if (sight !== 'blind' && !hasStrategies) return false;
    const settles = (property: Strength | undefined, verdict: Verdict): boolean =>
      property !== undefined &&
      (property === 'coupling' || !this.found.has(property)) &&
      this.consequences(property, verdict).some((each) => this.asked.includes(each) && !this.found.has(each));
    if (settles(proves, 'holds') || settles(refutes, 'violated')) return true;
    if (!clears || !refutes || refutes === 'res' || now() >= this.polishUntil) return false;
    const shortens = (property: Property): boolean =>
      this.consequences(refutes, 'violated').includes(property) && this.clearedWith(clears).includes(property);
    // A violation of RES can come earlier than any leak, so no search for leaks can show that its witness is shortest.
    return this.asked.some(
      (property) =>
        (property !== 'res' || this.links.deterministic) &&
        this.found.has(property) &&
        !this.isShortest(property) &&
        shortens(property),
    );
  }

  /** The properties that have the verdict if this one has it. */
  private consequences(property: Strength, verdict: Verdict): Property[] {
    const { shortcuts, blind, deterministic } = this.links;
    if (!shortcuts) return PROPERTIES.filter((each) => each === property);
    if (verdict === 'violated') return consequencesOf(blind && property === 'nds' ? 'ndi' : property, verdict);
    if (deterministic && property === 'res') return [...PROPERTIES];
    return consequencesOf(blind && property === 'ndi' ? 'nds' : property, verdict);
  }

  /** The properties that have no violation within some depth if this one has none. */
  private clearedWith(property: Strength): readonly Property[] {
    return this.links.shortcuts && this.links.deterministic ? PROPERTIES : this.consequences(property, 'holds');
  }
}
