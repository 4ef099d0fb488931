// A model with probes, in the form that the rules work on: one step as sums and products, and the sets of probed bits.
import { type Lit, nodeOf } from '../../model/circuit/aig.js';
import { coneOf } from '../../model/circuit/cone.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import { bitsShownBy, ownObservations, type ProbedModel, strongestWires } from '../../model/circuit/probing.js';
import { litsOf } from '../../model/circuit/step.js';
import type { Bit, System } from '../../model/circuit/system.js';
import { COIN, PUBLIC, SECRET, STATE, Terms } from './terms.js';

/** What a probe on one wire shows, as positions in `shown`. */
export interface ProbeSet {
  wire: number;
  bits: number[];
}

/**
 * A value is public if only L's inputs reach it, so that L can work it out. Public bits need no probe, and are left
 * out of what is shown.
 */
export class Question {
  /** Latch i of `system` is node i + 1. */
  readonly terms = new Terms();
  /** The part of the model that can reach what is shown. */
  readonly system: System;
  /** The variable for each of the system's inputs and latches. */
  readonly variables = new Map<Lit, Lit>();
  readonly next: Lit[];
  readonly shown: Lit[] = [];
  readonly sets: ProbeSet[];
  /** The positions in `shown` of what L observes in every step, whether or not it probes. */
  readonly own: number[];
  /** True once the reset is over. */
  readonly running: Lit;
  /** The nodes of one step, each after those that it reads. */
  readonly nodes: number[];

  /** @param skipped are wires that get no probe here. */
  constructor(
    readonly model: ProbedModel,
    skipped: ReadonlySet<number> = new Set(),
  ) {
    const { system: whole, probing, surroundings } = model;
    const { terms, variables } = this;
    const wires = strongestWires(probing);
    const bitLists = [ownObservations(whole), ...wires.map((wire) => bitsShownBy(probing, wire))];
    const cone = coneOf(whole, [surroundings.running, ...litsOf(bitLists.flat())]);
    const system = (this.system = cone.system);

    // H's actions may depend on a coin that it sees. Once such coins are fixed like secrets, a strategy is a sequence.
    const watched = new Set(coneOf(whole, litsOf(whole.highSeen)).system.random.map(({ name }) => name));
    const isPrivate = reachedFrom(system, [...system.high, ...system.random]);
    const add = (bits: readonly Bit[], roleOf: (bit: Bit) => number): void =>
      bits.forEach((bit) => variables.set(bit.lit, terms.variableWith(roleOf(bit))));
    add(system.latches, ({ lit }) => (isPrivate(lit) ? STATE : PUBLIC));
    add(system.low, () => PUBLIC);
    add(system.random, ({ name }) => (watched.has(name) ? SECRET : COIN));
    add(system.high, () => SECRET);

    const imported = terms.importer(system.gates, (lit) => variables.get(lit) as Lit);
    this.next = system.latches.map(({ next }) => imported(next));
    this.running = imported(cone.lit(surroundings.running));
    const positions = new Map<number, number>();
    const positionOf = (node: number): number =>
      positions.get(node) ?? (positions.set(node, this.shown.length), this.shown.push(2 * node) - 1);
    const [own, ...sets] = bitLists.map((bits) => {
      const nodes = new Set(bits.map(({ lit }) => nodeOf(imported(cone.lit(lit)))));
      return [...nodes].filter((node) => !terms.isPublic(node)).map(positionOf);
    });
    this.own = own;
    this.sets = sets.flatMap((bits, i) =>
      bits.length > 0 && !skipped.has(wires[i]) ? [{ wire: wires[i], bits }] : [],
    );
    const roots = [...this.next, ...this.shown, this.running].map(nodeOf);
    this.nodes = [...terms.coneOf([roots])].sort((a, b) => a - b);
  }

  /** How long the runs are that a proof has to cover. What L observes of itself goes on after the last probe. */
  get steps(): number {
    return this.own.length > 0 ? Infinity : (this.model.probing.cycles ?? Infinity) + Number(this.system.hasSetup);
  }

  isLatch(node: number): boolean {
    return node >= 1 && node <= this.next.length;
  }

  /** The nodes from which a path leads to one of the given ones, through gates and latches. */
  behind(nodes: Iterable<number>): Set<number> {
    const found = new Set(nodes);
    for (const node of found) {
      for (const operand of this.terms.below(node)) found.add(operand);
      if (this.isLatch(node)) found.add(nodeOf(this.next[node - 1]));
    }
    return found;
  }

  /** The public operands of private products, such as the selects of multiplexers, once for each product. */
  selects(): number[] {
    const { terms } = this;
    return this.nodes
      .filter((node) => !terms.isSum(node) && !terms.isPublic(node))
      .flatMap((node) => terms.below(node).filter((operand) => terms.isPublic(operand)));
  }
}
