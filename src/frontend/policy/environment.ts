// Compiles what a policy says of the design's surroundings into plain logic: the reset, and the inputs that are shared,
// split between the agents, driven or held.
import { bitsFor, lookUp } from '../../base/lists.js';
import { FALSE, type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { add, choose, constantWord, equal, type Word, wordOf } from '../../model/circuit/words.js';
import type { Policy } from '../../model/policy.js';
import { Composer } from './compose.js';
import { expressionError, Expressions } from './expressions/compile.js';
import { Scope } from './expressions/scope.js';
import type { Names } from './names.js';
import type { Drive, Placement } from './placement.js';
import { UNTREATED } from './treatments.js';

/** An input under `hold`: in which cycles it keeps its value, and that value. */
interface Holding {
  keeps: Lit;
  before: Lit;
}

export class Environment {
  readonly composer: Composer;
  readonly expressions: Expressions;
  /** False until the reset is over. */
  readonly afterReset: Lit;
  /** For an input that H sets only under a condition: what L sets it to otherwise. */
  readonly lowOffers = new Map<Lit, Lit>();
  /** The conditions of `when`, by their text. */
  readonly conditions = new Map<string, Lit>();
  private readonly inputNames: Map<Lit, string>;
  private readonly holdings = new Map<Lit, Holding>();

  constructor(
    circuit: Circuit,
    policy: Policy,
    private readonly placement: Placement,
    names: Names,
    treating = UNTREATED,
  ) {
    const composer = (this.composer = new Composer(circuit, placement));
    const { aig } = composer;
    const { resets, shares, conditions, drives, holds } = placement;
    const definitions = new Map(Object.entries(policy.define ?? {}));
    this.inputNames = new Map(circuit.inputs.map(({ lit, name }) => [lit, name]));
    this.expressions = new Expressions(new Scope(circuit, names, composer), composer, definitions);
    this.afterReset = resets.size > 0 ? this.timer(policy.resetCycles ?? 1) : TRUE;

    treating.drive(composer);
    for (const input of resets) composer.drive(input, (active) => aig.xor(active, this.afterReset));
    for (const input of holds.keys()) this.driveAcyclically(input, (own) => this.held(input, own));
    for (const { own, others } of shares) own.forEach((input, i) => this.share([input, ...others.map((s) => s[i])]));
    for (const { lit } of circuit.inputs) if (conditions.has(lit)) this.divide(lit);
    for (const drive of drives) this.drive(drive);
    // A mistake must show even in what nothing reads.
    for (const input of [...conditions.keys(), ...holds.keys(), ...drives.flatMap(({ inputs }) => inputs)])
      composer.copy(input);
    for (const [name, text] of definitions) this.expressions.word(text, `define.${name}`);
  }

  /** True if any of the conditions is. */
  anyOf(texts: readonly string[]): Lit {
    const lits = texts.map((text) => this.conditions.get(text) ?? this.expressions.condition(text, 'when'));
    texts.forEach((text, i) => this.conditions.set(text, lits[i]));
    return this.composer.aig.any(lits);
  }

  /** True in the cycles in which an input under `hold` with these conditions keeps its value. */
  keeps(texts: readonly string[]): Lit {
    return this.composer.aig.and(this.expressions.cycle.reached(1n), texts.length > 0 ? this.anyOf(texts) : TRUE);
  }

  /** Gives an input a driver that reads expressions, and refuses one that reads the input itself. */
  private driveAcyclically(input: Lit, driver: (own: Lit) => Lit, related = [input]): void {
    const { conditions, holds, drives } = this.placement;
    let busy = false;
    this.composer.drive(input, (own) => {
      if (!busy) return ((busy = true), driver(own));
      const name = this.inputNames.get(input);
      const drive = drives.find(({ inputs }) => inputs.includes(input));
      if (drive) throw expressionError('drive', drive.text, `"${name}" depends on itself within a cycle. Use $past.`);
      const [text] = related.flatMap((each) => [...(conditions.get(each) ?? []), ...(holds.get(each) ?? [])]);
      throw expressionError('when', text, `The condition for "${name}" depends on that input in the same cycle.`);
    });
  }

  private holdingOf(input: Lit): Holding {
    const { composer, placement, holdings } = this;
    const texts = placement.holds.get(input);
    if (!texts) return { keeps: FALSE, before: FALSE };
    return lookUp(holdings, input, () => ({
      keeps: this.keeps(texts),
      before: composer.addLatch(`$held(${this.inputNames.get(input)})`, () => composer.copy(input)),
    }));
  }

  /** An input's value, given the one that it has where it is not held. */
  private held(input: Lit, fresh: Lit): Lit {
    const { keeps, before } = this.holdingOf(input);
    return this.composer.aig.ite(keeps, before, fresh);
  }

  /**
   * One bit of each share. The first one's variable is H's secret, and the others' are coins. In each cycle, the first
   * share that is not held makes up the secret, so H picks the XOR unless all are held.
   */
  private share(inputs: Lit[]): void {
    const { composer } = this;
    const { aig } = composer;
    const unlessMaking = (input: Lit): Lit => this.held(input, input === inputs[0] ? FALSE : composer.own(input));
    inputs.forEach((input, i) => {
      const valueOf = (): Lit => {
        const makes = aig.all(inputs.slice(0, i).map((earlier) => this.holdingOf(earlier).keeps));
        if (makes === FALSE) return unlessMaking(input);
        const masks = inputs.filter((other) => other !== input).map(unlessMaking);
        const making = masks.reduce((sum, mask) => aig.xor(sum, mask), composer.own(inputs[0]));
        return this.held(input, aig.ite(makes, making, composer.own(input)));
      };
      this.driveAcyclically(input, valueOf, inputs);
    });
  }

  /** H sets the input under its conditions, and a new input of L stands in otherwise. */
  private divide(input: Lit): void {
    const { composer, placement } = this;
    const low = composer.addInput('low', this.inputNames.get(input) as string);
    this.lowOffers.set(input, low);
    this.driveAcyclically(input, (high) =>
      this.held(input, composer.aig.ite(this.anyOf(placement.conditions.get(input) ?? []), high, low)),
    );
  }

  private drive({ selection, inputs, text }: Drive): void {
    let value: Word | undefined;
    inputs.forEach((input, i) =>
      this.driveAcyclically(input, () => (value ??= this.expressions.assigned(text, selection))[i]),
    );
  }

  /** A latch that is true from cycle `cycles` on. */
  private timer(cycles: number): Lit {
    const { composer } = this;
    const { aig } = composer;
    const width = bitsFor(cycles);
    const isLast = (): Lit => equal(aig, count, constantWord(BigInt(cycles - 1), width));
    const counted = (): Lit[] => choose(aig, isLast(), count, add(aig, count, constantWord(0n, width), TRUE));
    const count: Lit[] = wordOf(width, (i) => composer.addLatch(`(reset cycle)[${i}]`, () => counted()[i]));
    return composer.addLatch('(reset done)', isLast);
  }
}
