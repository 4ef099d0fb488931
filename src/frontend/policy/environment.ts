// Compiles what a policy says of the design's surroundings into plain logic: the reset, and inputs with two owners.
import { bitsFor } from '../../base/lists.js';
import { FALSE, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { add, choose, constantWord, equal, wordOf } from '../../model/circuit/words.js';
import type { Policy } from '../../model/policy.js';
import { Composer } from './compose.js';
import { expressionError, Expressions } from './expressions/compile.js';
import { Scope } from './expressions/scope.js';
import type { Names } from './names.js';
import type { Placement } from './placement.js';

export class Environment {
  readonly composer: Composer;
  readonly expressions: Expressions;
  /** False until the reset is over. */
  readonly afterReset: Lit;
  /** For an input that H sets only under a condition: what L sets it to otherwise. */
  readonly lowOffers = new Map<Lit, Lit>();
  /** The conditions of `when`, by their text. */
  readonly conditions = new Map<string, Lit>();

  constructor(circuit: Circuit, policy: Policy, placement: Placement, names: Names) {
    const composer = (this.composer = new Composer(circuit, placement));
    const { aig } = composer;
    const definitions = new Map(Object.entries(policy.define ?? {}));
    this.expressions = new Expressions(new Scope(circuit, names, composer), composer, definitions);
    this.afterReset = placement.resets.size > 0 ? this.timer(policy.resetCycles ?? 1) : TRUE;

    for (const input of placement.resets) composer.drive(input, (active) => aig.xor(active, this.afterReset));
    for (const { own, others } of placement.shares) {
      own.forEach((input, i) => {
        const masks = others.map((share) => composer.own(share[i]));
        composer.drive(input, (secret) => masks.reduce((sum, mask) => aig.xor(sum, mask), secret));
      });
    }
    for (const { lit, name } of circuit.inputs) {
      const texts = placement.conditions.get(lit);
      if (texts) this.divide(lit, name, texts);
    }
    // A mistake must show even in what nothing reads.
    for (const input of placement.conditions.keys()) composer.copy(input);
    for (const [name, text] of definitions) this.expressions.word(text, `define.${name}`);
  }

  /** True if any of the conditions is. */
  anyOf(texts: readonly string[]): Lit {
    const lits = texts.map((text) => this.conditions.get(text) ?? this.expressions.condition(text, 'when'));
    texts.forEach((text, i) => this.conditions.set(text, lits[i]));
    return this.composer.aig.any(lits);
  }

  /** H sets the input under the conditions, and a new input of L stands in otherwise. */
  private divide(input: Lit, name: string, texts: readonly string[]): void {
    const low = this.composer.addInput('low', name);
    this.lowOffers.set(input, low);
    let busy = false;
    this.composer.drive(input, (high) => {
      if (busy)
        throw expressionError('when', texts[0], `The condition for "${name}" depends on that input in the same cycle.`);
      busy = true;
      return this.composer.aig.ite(this.anyOf(texts), high, low);
    });
  }

  /** A latch that is true from cycle `cycles` on. */
  private timer(cycles: number): Lit {
    const { composer } = this;
    const { aig } = composer;
    const width = bitsFor(cycles);
    const isLast = (): Lit => equal(aig, count, constantWord(BigInt(cycles - 1), width));
    const counted = (): Lit[] =>
      choose(
        aig,
        isLast(),
        count,
        add(
          aig,
          count,
          wordOf(width, () => FALSE),
          not(FALSE),
        ),
      );
    const count: Lit[] = wordOf(width, (i) => composer.addLatch(`(reset cycle)[${i}]`, () => counted()[i]));
    return composer.addLatch('(reset done)', isLast);
  }
}
