import { type Bitset, BitsetBuilder, bitsetOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import type { TableEvidence } from '../../proof/evidence/tables.js';
import {
  type Collection,
  collectionOf,
  type SimulationPreorder,
  isEasierCollection,
  type Knowledge,
  Visits,
} from '../../proof/table-steps/knowledge.js';
import type { Trail } from '../../proof/table-steps/trail.js';

/** After some view: states that the machine may really be in, and the knowledge sets that H's plan leaves. */
export interface Node {
  states: number[];
  known: Collection;
  trail: Trail | undefined;
}

/** A node in the antichains of many states. It caches its comparison with the node that is being admitted. */
interface AntichainNode extends Node {
  depth: number;
  /** The `turn` in which it was last compared, negated if the answer was no. */
  easierThan: number;
  harderThan: number;
}

/**
 * A breadth-first search's nodes. Per real state it keeps an antichain: a node is of no use for a state if one that is
 * no deeper has an easier collection, as any leak from the first is one from the second.
 */
export class Frontier {
  private waiting: AntichainNode[] = [];
  private readonly entries: AntichainNode[] = [];
  private readonly antichains: (AntichainNode[] | undefined)[];
  private readonly visits: Visits;
  private readonly builder: BitsetBuilder;
  private depth = 0;
  private turn = 0;

  constructor(
    private readonly following: SimulationPreorder,
    private readonly budget: Budget,
  ) {
    this.antichains = following.map(() => undefined);
    this.visits = new Visits(following.length);
    this.builder = new BitsetBuilder(following.length);
  }

  /** The nodes, nearest first, including those added meanwhile. */
  *[Symbol.iterator](): Iterator<Node> {
    while (this.waiting.length > 0) yield* this.nextLayer();
  }

  /** Offers a node for the next layer. */
  add(reached: Bitset, sets: Knowledge[], trail?: Trail): void {
    const states = this.visits.firstTime(reached, sets);
    if (states.length === 0) return;
    const known = collectionOf(sets, this.builder);
    this.waiting.push({ states, known, trail, depth: this.depth, easierThan: 0, harderThan: 0 });
  }

  /**
   * The useful nodes among those offered since the last call. Comparing them only now spares the layer after a leak,
   * which is the largest, and lets the small sets go first, as they make the others useless.
   */
  private nextLayer(): Node[] {
    const layer = this.waiting.sort((a, b) => a.known.size - b.known.size);
    this.waiting = [];
    this.budget.clear(this.depth++);
    for (const entry of layer) this.admit(entry);
    const useful = layer.filter(({ states }) => states.length > 0);
    for (const entry of useful) this.entries.push(entry);
    this.budget.hold(this.entries.length);
    return useful;
  }

  /** Puts a node into its states' antichains, and leaves it just the states that it is of use for. */
  private admit(entry: AntichainNode): void {
    const { states } = entry;
    this.turn++;
    let kept = 0;
    for (let i = 0; i < states.length; i++) {
      const antichain = this.antichains[states[i]];
      this.budget.spend(10 + 10 * (antichain?.length ?? 0) * entry.known.sets.length);
      if (!antichain) this.antichains[states[i]] = [entry];
      else if (this.isCovered(entry, antichain)) continue;
      else this.insert(entry, antichain, states[i]);
      states[kept++] = states[i];
    }
    if (kept < states.length) states.length = kept;
  }

  private isCovered({ known }: AntichainNode, antichain: readonly AntichainNode[]): boolean {
    const { turn } = this;
    for (let i = 0; i < antichain.length; i++) {
      const other = antichain[i];
      if (Math.abs(other.easierThan) !== turn) other.easierThan = isEasierCollection(other.known, known) ? turn : -turn;
      if (other.easierThan > 0) return true;
    }
    return false;
  }

  /** Puts a node in place of those that it beats. Those of its own layer then need not be expanded for the state. */
  private insert(entry: AntichainNode, antichain: AntichainNode[], state: number): void {
    const { known, depth } = entry;
    const { turn } = this;
    let kept = 0;
    for (let i = 0; i < antichain.length; i++) {
      const other = antichain[i];
      if (Math.abs(other.harderThan) !== turn) other.harderThan = isEasierCollection(known, other.known) ? turn : -turn;
      if (other.harderThan < 0) antichain[kept++] = other;
      else if (other.depth === depth) other.states.splice(other.states.indexOf(state), 1);
    }
    antichain[kept++] = entry;
    if (kept < antichain.length) antichain.length = kept;
  }

  /** Once the search has ended, the antichains are closed under steps. */
  evidence(): TableEvidence {
    for (const entry of this.entries) entry.states = [];
    this.antichains.forEach((antichain, state) => antichain?.forEach(({ states }) => states.push(state)));
    const nodes = this.entries
      .filter(({ states }) => states.length > 0)
      .map(({ states, known }) => ({ states: bitsetOf(states), sets: known.sets.map((set) => set.states) }));
    return { kind: 'antichain', following: this.following, nodes };
  }
}
