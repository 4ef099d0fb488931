import { type Bitset, BitsetBuilder, bitsetOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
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
  states: Set<number>;
  known: Collection;
  depth: number;
  trail?: Trail;
  /** The last `add` that it was compared in, negated if the answer was no. A node is in many antichains. */
  easierThan: number;
  harderThan: number;
}

/**
 * A breadth-first search's nodes. Per real state it keeps an antichain: a node is of no use for a state if one that is
 * no deeper has an easier collection, as any leak from the first is one from the second.
 */
export class Frontier {
  private readonly nodes: Node[] = [];
  private readonly antichains: Node[][];
  private readonly visits: Visits;
  private readonly builder: BitsetBuilder;
  private turn = 0;

  constructor(
    private readonly following: SimulationPreorder,
    private readonly budget: Budget,
  ) {
    this.antichains = range(following.length).map(() => []);
    this.visits = new Visits(following.length);
    this.builder = new BitsetBuilder(following.length);
  }

  /** The nodes, nearest first, including those added meanwhile. */
  *[Symbol.iterator](): Iterator<Node> {
    for (const node of this.nodes) {
      if (node.depth > this.budget.status.clearSteps) this.budget.clear(node.depth);
      this.budget.hold(this.nodes.length);
      if (node.states.size > 0) yield node;
    }
  }

  add(states: Bitset, sets: Knowledge[], depth: number, trail?: Trail): void {
    const open = this.visits.firstTime(states, sets);
    if (open.length === 0) return;
    const known = collectionOf(sets, this.builder);
    const node: Node = { states: new Set(), known, depth, trail, easierThan: 0, harderThan: 0 };
    const turn = ++this.turn;
    const covers = (other: Node): boolean => {
      if (Math.abs(other.easierThan) !== turn) other.easierThan = isEasierCollection(other.known, known) ? turn : -turn;
      return other.easierThan > 0;
    };
    const isBeaten = (other: Node): boolean => {
      if (Math.abs(other.harderThan) !== turn) other.harderThan = isEasierCollection(known, other.known) ? turn : -turn;
      return other.harderThan > 0;
    };
    let cover: Node | undefined;
    for (const state of open) {
      if (cover?.states.has(state)) continue;
      const antichain = this.antichains[state];
      this.budget.spend(10 * antichain.length * sets.length);
      if ((cover = antichain.find(covers))) continue;
      let kept = 0;
      for (const other of antichain) {
        if (!isBeaten(other)) antichain[kept++] = other;
        // A nearer node must still be expanded, or a shortest leak could be missed.
        else if (other.depth === depth) other.states.delete(state);
      }
      antichain.length = kept;
      antichain.push(node);
      node.states.add(state);
    }
    if (node.states.size > 0) this.nodes.push(node);
  }

  /** Once the search has ended, the antichains are closed under steps. */
  evidence(): TableEvidence {
    const statesOf = new Map<Node, number[]>(this.nodes.map((node) => [node, []]));
    this.antichains.forEach((antichain, state) => antichain.forEach((node) => statesOf.get(node)?.push(state)));
    const nodes = [...statesOf]
      .filter(([, states]) => states.length > 0)
      .map(([node, states]) => ({ states: bitsetOf(states), sets: node.known.sets.map((set) => set.states) }));
    return { kind: 'antichain', following: this.following, nodes };
  }
}
