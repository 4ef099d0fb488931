import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import type { Fault } from '../../../model/circuit/signal.js';
import type { Logic } from './logic.js';

/**
 * Says when a value is an error, such as an overflow, and why. Values share their failures as terms share their
 * arguments, so carrying them along costs no more than the values do.
 */
export type Failure = { lit: Lit; serial: number } & ({ message: string; at: number } | { parts: Part[] });

/** A failure that matters only `when`: in the arm of a `case` that is taken, say. */
interface Part {
  when: Lit;
  failure: Failure;
}

/** A longer line is left out of a fault, of which a generated file may have thousands on one line. */
const LONGEST_EXCERPT = 1000;

export const fails = ({ failure }: { failure?: Failure }): Lit => failure?.lit ?? FALSE;

export class Failures {
  private made = 0;

  constructor(private readonly logic: Logic) {}

  /** Fails when one of the parts does. */
  guarded(candidates: readonly { when: Lit; failure?: Failure }[]): Failure | undefined {
    const parts = candidates.filter((part): part is Part => part.failure !== undefined && part.when !== FALSE);
    if (parts.every(({ when, failure }) => when === TRUE && failure === parts[0].failure)) return parts[0]?.failure;
    const lit = this.logic.any(parts.map(({ when, failure }) => this.logic.and(when, failure.lit)));
    return lit === FALSE ? undefined : { lit, serial: this.made++, parts };
  }

  any(values: readonly { failure?: Failure }[]): Failure | undefined {
    if (!values.some((value) => value.failure)) return undefined;
    return this.guarded(values.map(({ failure }) => ({ when: TRUE, failure })));
  }

  /**
   * Adds a cause of failure. It does not count while `earlier` fails, since `when` then reads meaningless values.
   * The message has no full stop: the cycle is added to it.
   */
  add(earlier: Failure | undefined, when: Lit, message: () => string, at: number): Failure | undefined {
    const lit = this.logic.and(when, not(earlier?.lit ?? FALSE));
    if (lit === FALSE) return earlier;
    return this.any([{ failure: earlier }, { failure: { lit, serial: this.made++, message: message(), at } }]);
  }

  /** One fault for each cause under `root`, or nothing if that means visiting more than `most` parts. */
  faults(root: Failure, most = Infinity): Fault[] | undefined {
    const matters = new Map([[root, TRUE]]);
    let visited = 0;
    for (const failure of matters.keys()) {
      const parts = 'parts' in failure ? failure.parts : [];
      if ((visited += parts.length) > most) return undefined;
      for (const part of parts) matters.set(part.failure, FALSE);
    }
    const faults: Fault[] = [];
    // A failure is made after its parts, so in this order all of its users come before it.
    for (const failure of [...matters.keys()].sort((a, b) => b.serial - a.serial)) {
      const needed = matters.get(failure) ?? FALSE;
      if ('message' in failure)
        faults.push(this.fault(this.logic.and(needed, failure.lit), failure.message, failure.at));
      else {
        for (const { when, failure: part } of failure.parts) {
          matters.set(part, this.logic.or(matters.get(part) ?? FALSE, this.logic.and(needed, when)));
        }
      }
    }
    return faults.filter(({ lit }) => lit !== FALSE).reverse();
  }

  fault(lit: Lit, message: string, at: number): Fault {
    const place = this.logic.source.place(at);
    if ((place.excerpt?.length ?? 0) > LONGEST_EXCERPT) delete place.excerpt;
    return { lit, message, place };
  }
}
