import { lookUp } from '../../base/lists.js';
import { FALSE, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { litsOf, SOURCES } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { fold, Xag } from '../../model/circuit/xag.js';

/** How many nested resets and enables `afterStep` splits on, and how many gates below a latch it looks for one. */
const [MOST_GUARDS, GUARD_DEPTH] = [3, 3];

/** All that a step gives besides the next state. */
export const outputsOf = ({ lowSeen, highSeen, constraints, assumptions }: System): Lit[] => [
  ...litsOf([...lowSeen, ...highSeen]),
  ...constraints,
  ...assumptions,
];

/** One step of a system as an XOR-AND graph, which is the form that reductions work on. */
export class Net {
  readonly xag = new Xag();
  /** The latches, and then H's, L's and the random inputs. */
  readonly variables: Lit[];
  readonly coins: Lit[];
  /** By a latch's node. */
  readonly next: Map<number, Lit>;
  readonly outputs: Lit[];
  /** Whether a random input can reach a node, in any step. */
  readonly isRandom: (node: number) => boolean;

  constructor(readonly system: System) {
    const { xag } = this;
    const own = new Map(SOURCES.flatMap((source) => litsOf(system[source])).map((lit) => [lit, xag.variable()]));
    const copy = xag.importer(system.gates, (lit) => own.get(lit) ?? FALSE);
    this.variables = [...own.values()];
    this.coins = litsOf(system.random).map(copy);
    this.outputs = outputsOf(system).map(copy);
    this.next = new Map(system.latches.map(({ lit, next }) => [nodeOf(copy(lit)), copy(next)]));
    const random = new Set([...own.keys()].filter(reachedFrom(system, system.random)).map(copy));
    this.isRandom = fold(xag.below, (node, of) => random.has(2 * node) || xag.below(node).some(of));
  }

  /**
   * The values that functions of the latches have after the step. Where most of those latches share an enable or a
   * reset g, f(g ? a : b) is written as g ? f(a) : f(b), so that masks meet in f(a), and f(b) is f itself or a constant.
   */
  afterStep(functions: readonly Lit[]): Lit[] {
    const { xag, next } = this;
    const compound = functions.filter((lit) => !xag.isVariable(nodeOf(lit)));
    const read = new Set(compound.map(nodeOf));
    for (const node of read) for (const below of xag.below(node)) read.add(below);
    const expand = (values: Map<number, Lit>, guards: number): Lit[] => {
      const guard = guards < MOST_GUARDS ? this.commonGuard([...values.values()]) : undefined;
      if (guard === undefined) return compound.map(xag.substituter(values));
      const [then, otherwise] = [TRUE, FALSE].map((value) => {
        const given = xag.substituter(new Map([[guard, value]]));
        return expand(new Map([...values].map(([latch, lit]) => [latch, given(lit)])), guards + 1);
      });
      return then.map((lit, i) => xag.ite(2 * guard, lit, otherwise[i]));
    };
    const results = expand(new Map([...next].filter(([latch]) => read.has(latch))), 0).reverse();
    const plain = xag.substituter(next);
    return functions.map((lit) => (xag.isVariable(nodeOf(lit)) ? plain(lit) : (results.pop() as Lit)));
  }

  /** A node that no random input reaches, and that gates more than half of the random ones among `lits`. */
  private commonGuard(lits: readonly Lit[]): number | undefined {
    const { xag, isRandom } = this;
    const guardsOf = (node: number, depth: number): number[] => {
      if (!isRandom(node)) return [node];
      return depth === 0 || xag.isSum(node) ? [] : xag.below(node).flatMap((below) => guardsOf(below, depth - 1));
    };
    const random = lits.map(nodeOf).filter(isRandom);
    const gated = new Map<number, Set<number>>();
    random.forEach((node, i) =>
      guardsOf(node, GUARD_DEPTH).forEach((guard) => lookUp(gated, guard, () => new Set()).add(i)),
    );
    const [best] = [...gated].sort(([, a], [, b]) => b.size - a.size);
    return best && best[1].size > random.length / 2 ? best[0] : undefined;
  }
}
