import { lookUp } from '../../base/lists.js';
import { Aig, copier, type Gates, isGate, type Lit, nodeOf, TRUE } from './aig.js';
import { reachedFrom } from './influence.js';
import { SequentialSimulator } from './simulation.js';
import { litsOf } from './step.js';
import type { Bit, System } from './system.js';

/**
 * The part of a system that can affect its observations, with the latches that never change replaced by their values.
 * It has the same views, and the same unwindings up to the latches left out, provided that the whole is input-enabled.
 */
export function coneOfInfluence(system: System): System {
  const folded = coneWithConstraints(system);
  if (folded.constraints.length === 0) return folded;
  return new Cone({ ...folded, constraints: [] }, [], { constraintsOn: constraintFinder(folded) }).system;
}

/** The part that can affect the observations or any constraint. This one assumes nothing of the system. */
export function coneWithConstraints(system: System): System {
  const constants = constantLatches(system);
  const cone = new Cone(system, [], { constants }).system;
  // Folding a constant can cut off logic that was already copied, so the copy is made twice.
  return constants.size > 0 ? new Cone(cone).system : cone;
}

/** The whole system, less the inputs that nothing reads. */
export const trim = (system: System): System => new Cone(system, litsOf(system.latches)).system;

/** The part that can affect `roots` alone. */
export const coneOf = (system: System, roots: readonly Lit[]): Cone =>
  new Cone({ ...system, lowSeen: [], highSeen: [], constraints: [], assumptions: [] }, roots);

interface ConeOptions {
  /** Values to put in place of variables. */
  constants?: ReadonlyMap<Lit, Lit>;
  /** Further constraints that come with a variable. */
  constraintsOn?: (variable: Lit) => readonly Lit[];
}

/** An input as a literal of a cone, and as a position in a list of bits. */
export interface Located {
  lit: Lit;
  position: number;
}

/** What a system's observations, constraints and assumptions, and some further roots, read in any step. */
export class Cone {
  readonly system: System;
  /** The cone's literal for one of the whole system's, which must be inside or constant. */
  readonly lit: (lit: Lit) => Lit;
  private readonly reached = new Set<Lit>();

  constructor(whole: System, roots: readonly Lit[] = [], { constants, constraintsOn }: ConeOptions = {}) {
    const { reached } = this;
    const aig = new Aig();
    const copy = copier(whole.gates, aig, (lit) => constants?.get(lit) ?? (reached.add(lit), aig.variable()));
    const copyBit = <T extends Bit>(bit: T): T => ({ ...bit, lit: copy(bit.lit) });
    const [lowSeen, highSeen] = [whole.lowSeen.map(copyBit), whole.highSeen.map(copyBit)];

    const groups = new Set<readonly Lit[]>();
    const addConstraints = (group: readonly Lit[]): void => {
      if (!groups.has(group)) group.forEach(copy);
      groups.add(group);
    };
    addConstraints(whole.constraints);
    [...whole.assumptions, ...roots].forEach(copy);
    const nextOf = new Map(whole.latches.map((latch) => [latch.lit, latch.next]));
    for (const variable of reached) {
      copy(nextOf.get(variable) ?? TRUE);
      if (constraintsOn) addConstraints(constraintsOn(variable));
    }

    const kept = <T extends Bit>(bits: readonly T[]): T[] => bits.filter((bit) => reached.has(bit.lit)).map(copyBit);
    const conditions = (lits: readonly Lit[]): Lit[] => lits.map(copy).filter((lit) => lit !== TRUE);
    this.lit = copy;
    this.system = {
      latches: kept(whole.latches).map((latch) => ({ ...latch, next: copy(latch.next) })),
      high: kept(whole.high),
      low: kept(whole.low),
      random: kept(whole.random),
      lowSeen,
      highSeen,
      constraints: conditions([...groups].flat()),
      assumptions: conditions(whole.assumptions),
      hasSetup: whole.hasSetup,
      gates: aig.gates(),
    };
  }

  /** Whether a variable of the whole system is inside. */
  has(variable: Lit): boolean {
    return this.reached.has(variable & ~1);
  }

  /** Those of the whole system's `bits` that are inside, each with the position of its name in `order`. */
  locate(bits: readonly Bit[], order: readonly Bit[] = bits): Located[] {
    const positions = new Map(order.map((bit, position) => [bit.name, position]));
    return bits.flatMap(({ lit, name }) => {
      const position = positions.get(name);
      return position !== undefined && this.has(lit) ? [{ lit: this.lit(lit), position }] : [];
    });
  }
}

/**
 * Finds the constraints that bear on a random input: those linked to it by a chain of shared random inputs. The rest
 * can be met whatever its value, as the system is input-enabled.
 */
function constraintFinder({ gates, random, constraints }: System): (variable: Lit) => readonly Lit[] {
  const none: Lit[] = [];
  if (constraints.length === 0) return () => none;
  const size = gates.left.length;
  const inConstraint = new Uint8Array(size);
  for (const lit of constraints) inConstraint[nodeOf(lit)] = 1;
  for (let node = size - 1; node > 0; node--) {
    if (inConstraint[node] && isGate(gates, node)) {
      inConstraint[nodeOf(gates.left[node])] = inConstraint[nodeOf(gates.right[node])] = 1;
    }
  }
  // Union-find over the nodes that depend on a random input. The others point to 0.
  const parent = new Int32Array(size);
  const find = (start: number): number => {
    let node = start;
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const { lit } of random) parent[nodeOf(lit)] = nodeOf(lit);
  for (let node = 1; node < size; node++) {
    if (!inConstraint[node] || !isGate(gates, node)) continue;
    const [a, b] = [find(nodeOf(gates.left[node])), find(nodeOf(gates.right[node]))];
    parent[node] = a || b;
    if (a && b) parent[b] = a;
  }
  const groups = new Map<number, Lit[]>();
  for (const lit of constraints) lookUp(groups, find(nodeOf(lit)), () => []).push(lit);
  groups.delete(0);
  return (variable) => groups.get(find(nodeOf(variable))) ?? none;
}

/** The latches that three-valued simulation shows never to leave their initial values, with those values. */
export function constantLatches(system: System): Map<Lit, Lit> {
  const { left, right } = system.gates;
  const start = new SequentialSimulator(system);
  start.run();
  // Each node keeps its value in that first step until it is found to vary, which spreads to its readers.
  const changing = system.latches.filter(({ lit, next }) => start.get(lit) !== start.get(next));
  const staysFalse = (lit: Lit, isReached: (lit: Lit) => boolean): boolean => !isReached(lit) && start.get(lit) === 0;
  const varies = reachedFrom(
    system,
    [...changing, ...system.high, ...system.low, ...system.random],
    (node, isReached) => left[node] >= 0 && (staysFalse(left[node], isReached) || staysFalse(right[node], isReached)),
  );
  return new Map(system.latches.filter(({ lit }) => !varies(lit)).map(({ lit, initial }) => [lit, Number(initial)]));
}

/** A test of whether a literal is built from any of `variables`, within one step. */
export function builtFrom({ left, right }: Gates, variables: readonly Bit[]): (lit: Lit) => boolean {
  const marks = new Uint8Array(left.length);
  for (const { lit } of variables) marks[nodeOf(lit)] = 1;
  for (let node = 1; node < left.length; node++) {
    if (left[node] >= 0) marks[node] = marks[nodeOf(left[node])] | marks[nodeOf(right[node])];
  }
  return (lit) => marks[nodeOf(lit)] === 1;
}

/** Those of `bits` whose names are in a part's list. */
export function within<T extends Bit>(bits: readonly T[], part: readonly Bit[]): T[] {
  const names = new Set(part.map((bit) => bit.name));
  return bits.filter((bit) => names.has(bit.name));
}
