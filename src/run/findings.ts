import { now } from '../base/budget.js';
import type { Proof, Verdict } from '../proof/answer.js';
import type { Split } from '../proof/leak.js';
import { type Property, PROPERTIES } from '../model/model.js';
import type { Method } from './method.js';

/** Once every verdict is in, the search for a shorter witness gets this long, or a quarter of the check's time. */
const POLISH_MS = 200;

/** A verdict that one method reached. */
export interface Finding {
  property: Property;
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

export const stepsOf = ({ proof: { evidence } }: Finding): number =>
  evidence.kind === 'leak' ? evidence.leak.lowActions.length : 0;

/** The verdicts so far, what follows from them, and so which methods can still add something. */
export class Findings {
  private readonly found = new Map<Property, Finding>();
  private readonly cleared = { ndi: 0, nds: 0, res: 0 };
  private readonly startedAt = now();
  /** When the search for shorter witnesses ends. It is set by the last verdict. */
  polishUntil = Infinity;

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

  add(finding: Finding): void {
    for (const property of this.consequences(finding.property, finding.verdict)) {
      const before = this.found.get(property);
      if (before && before.verdict !== finding.verdict) {
        throw new Error(`${before.method} and ${finding.method} disagree about ${property}`);
      }
      if (!before || (stepsOf(finding) > 0 && stepsOf(finding) < stepsOf(before))) this.found.set(property, finding);
    }
    if (this.settled)
      this.polishUntil = Math.min(this.polishUntil, now() + Math.max(POLISH_MS, (now() - this.startedAt) / 4));
  }

  /** Records that the property has no violation of up to `steps` steps. */
  clear(property: Property, steps: number): void {
    for (const other of this.clearedWith(property)) this.cleared[other] = Math.max(this.cleared[other], steps);
  }

  clearSteps(property: Property): number {
    return this.cleared[property];
  }

  isShortest(property: Property): boolean {
    const finding = this.found.get(property);
    return finding !== undefined && stepsOf(finding) <= this.cleared[property] + 1;
  }

  /** Whether the method could settle a property that is still open, or shorten a witness. */
  wants({ proves, refutes, clears, sight }: Method): boolean {
    if (sight !== 'blind' && (!this.asked.includes('nds') || (this.links.blind && this.links.shortcuts))) return false;
    const settles = (property: Property | undefined, verdict: Verdict): boolean =>
      property !== undefined &&
      !this.found.has(property) &&
      this.consequences(property, verdict).some((each) => this.asked.includes(each) && !this.found.has(each));
    if (settles(proves, 'holds') || settles(refutes, 'violated')) return true;
    if (!clears || !refutes || refutes === 'res' || now() >= this.polishUntil) return false;
    const shortens = (property: Property): boolean =>
      this.consequences(refutes, 'violated').includes(property) && this.clearedWith(clears).includes(property);
    // RES is left out: its violations are not leaks, so a leak is never known to be the shortest of them.
    return this.asked.some(
      (property) =>
        (property !== 'res' || this.links.deterministic) &&
        this.found.has(property) &&
        !this.isShortest(property) &&
        shortens(property),
    );
  }

  /** RES implies NDS, which implies NDI. */
  private consequences(property: Property, verdict: Verdict): Property[] {
    const { shortcuts, blind } = this.links;
    if (!shortcuts) return [property];
    const rank = (each: Property): number => (blind && each === 'nds' ? 0 : PROPERTIES.indexOf(each));
    return PROPERTIES.filter((other) =>
      verdict === 'holds' ? rank(other) <= rank(property) : rank(other) >= rank(property),
    );
  }

  private clearedWith(property: Property): readonly Property[] {
    return this.links.shortcuts && this.links.deterministic ? PROPERTIES : this.consequences(property, 'holds');
  }
}
