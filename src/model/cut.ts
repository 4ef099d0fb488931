import { lookUp } from '../base/lists.js';
import { Aig, copier, isGate, type Lit, nodeOf, Simulator, TRUE } from './aig.js';
import { litsOf, SOURCES } from './step.js';
import type { Bit, System } from './system.js';

/**
 * The part of a system that can affect its observations, with the latches that never change replaced by their values.
 * It has the same views, and the same unwindings up to the latches left out, provided that the whole is input-enabled.
 */
export function cut(system: System): System {
  const folded = cutWithConstraints(system);
  return rebuild(folded, new Map(), [], constraintFinder(folded));
}

/** The part that can affect the observations or any constraint. This one assumes nothing of the system. */
export function cutWithConstraints(system: System): System {
  // Folding a constant can cut off logic that was already copied, so the copy is made twice.
  return rebuild(rebuild(system, constantLatches(system)), new Map());
}

/** The whole system, less the inputs that nothing reads. */
export function trim(system: System): System {
  return rebuild(system, new Map(), system.constraints, undefined, litsOf(system.latches));
}

/** Copies what the observations, `constraints` and `roots` reach, with the constraints on each variable on the way. */
function rebuild(
  system: System,
  constants: ReadonlyMap<Lit, Lit>,
  constraints: readonly Lit[] = system.constraints,
  constraintsOn: (variable: Lit) => readonly Lit[] = () => constraints,
  roots: readonly Lit[] = [],
): System {
  const aig = new Aig();
  const reached = new Set<Lit>();
  const copy = copier(
    system.gates,
    aig,
    (variable) => constants.get(variable) ?? (reached.add(variable), aig.variable()),
  );
  const copyBit = <T extends Bit>(bit: T): T => ({ ...bit, lit: copy(bit.lit) });
  const [lowSeen, highSeen] = [system.lowSeen.map(copyBit), system.highSeen.map(copyBit)];

  const groups = new Set<readonly Lit[]>();
  const addConstraints = (group: readonly Lit[]): void => {
    if (!groups.has(group)) group.forEach(copy);
    groups.add(group);
  };
  addConstraints(constraints);
  roots.forEach(copy);
  const nextOf = new Map(system.latches.map((latch) => [latch.lit, latch.next]));
  for (const variable of reached) {
    copy(nextOf.get(variable) ?? TRUE);
    addConstraints(constraintsOn(variable));
  }

  const kept = <T extends Bit>(bits: readonly T[]): T[] => bits.filter((bit) => reached.has(bit.lit)).map(copyBit);
  return {
    latches: kept(system.latches).map((latch) => ({ ...latch, next: copy(latch.next) })),
    high: kept(system.high),
    low: kept(system.low),
    random: kept(system.random),
    lowSeen,
    highSeen,
    constraints: [...groups]
      .flat()
      .map(copy)
      .filter((lit) => lit !== TRUE),
    hasSetup: system.hasSetup,
    gates: aig.gates(),
  };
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
function constantLatches(system: System): Map<Lit, Lit> {
  const { left, right } = system.gates;
  const size = left.length;
  const start = new Simulator(system.gates);
  for (const { lit, initial } of system.latches) start.set(lit, -Number(initial));
  start.run();

  // Each node keeps its value in that first step until it is found to vary, which spreads to its readers.
  const firstReader = new Int32Array(size).fill(-1);
  const nextReader = new Int32Array(2 * size);
  const addReader = (lit: Lit, pin: number): void => {
    nextReader[pin] = firstReader[nodeOf(lit)];
    firstReader[nodeOf(lit)] = pin;
  };
  for (let node = 1; node < size; node++) {
    if (left[node] < 0) continue;
    addReader(left[node], 2 * node);
    addReader(right[node], 2 * node + 1);
  }
  for (const { lit, next } of system.latches) addReader(next, lit);

  const changing = system.latches.filter(({ lit, next }) => start.get(lit) !== start.get(next));
  const pending = SOURCES.flatMap((source) => litsOf(source === 'latches' ? changing : system[source])).map(nodeOf);
  const varies = new Uint8Array(size);
  for (const node of pending) varies[node] = 1;
  const staysFalse = (lit: Lit): boolean => !varies[nodeOf(lit)] && start.get(lit) === 0;
  for (const node of pending) {
    for (let pin = firstReader[node]; pin >= 0; pin = nextReader[pin]) {
      const reader = pin >> 1;
      if (varies[reader] || (left[reader] >= 0 && (staysFalse(left[reader]) || staysFalse(right[reader])))) continue;
      varies[reader] = 1;
      pending.push(reader);
    }
  }
  return new Map(system.latches.filter(({ lit }) => !varies[nodeOf(lit)]).map((l) => [l.lit, Number(l.initial)]));
}
