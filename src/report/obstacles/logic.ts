// Finds dense arithmetic and memories by their structure, so that it works on a netlist as it does on RTL.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { FALSE, isGate, type Lit, nodeOf } from '../../model/circuit/aig.js';
import { type Signal, withoutIndex } from '../../model/circuit/signal.js';
import { litsOf } from '../../model/circuit/step.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';
import { summands } from '../../model/circuit/xag.js';

/** An adder has two exclusive ors for each bit of its result, and a multiplier about as many as the result has bits. */
const ARITHMETIC = { xors: 100, xorsPerBit: 10 };
/** A signal reads a memory if it chooses among this many words, with this many bits in all. A cut may leave this share of them. */
const MEMORY = { words: 8, bits: 256, leftOver: 0.1 };

/** A signal with its own logic: the gates between it and the nearest other signals. A register's is its next value's. */
export interface Block {
  signal: Signal;
  gates: Set<number>;
  /** The nodes that those gates read. */
  operands: Set<number>;
}

/** Memories that the same signals read, as the banks of a wider one are. */
export interface Banks {
  names: string[];
  bits: number;
  readers: Signal[];
}

/** The path of the instance that a name is in, with its last dot. */
const instanceOf = (name: string): string => name.slice(0, name.lastIndexOf('.') + 1);

/** The name of a word or a stand-in, less all the indices at its end. */
const arrayOf = (name: string): string => name.replace(/(\[[-\d:]+\])+$/, '');

/** The nodes that can reach L or an assumption, if some signals are cut. A latch outside `cone` is a constant. */
function liveNodes(system: System, cone: System, cut: readonly Signal[] = []): Set<number> {
  const { gates, latches, lowSeen, assumptions } = system;
  const inCone = new Set(cone.latches.map(({ name }) => name));
  const nextOf = new Map(latches.filter(({ name }) => inCone.has(name)).map(({ lit, next }) => [nodeOf(lit), next]));
  const ends = new Set(cut.flatMap(({ bits }) => bits.map(nodeOf)));
  const live = new Set([...litsOf(lowSeen), ...assumptions].map(nodeOf));
  for (const node of live) {
    if (ends.has(node)) continue;
    if (isGate(gates, node)) live.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
    else live.add(nodeOf(nextOf.get(node) ?? FALSE));
  }
  return live;
}

/** The blocks that are in the cone of influence, which is given as a system of its own. The largest comes first. */
export function blocksOf({ system, signals }: CircuitModel, cone: System, budget: Budget): Block[] {
  const live = liveNodes(system, cone);
  const nextValues = new Map<string, Lit[]>();
  for (const { name, lit, next } of system.latches)
    if (live.has(nodeOf(lit))) lookUp(nextValues, withoutIndex(name), () => []).push(next);
  const named = new Set(signals.flatMap(({ bits }) => bits.map(nodeOf)));

  const aliases = new Map<string, { roots: Lit[]; signals: Signal[] }>();
  for (const signal of signals) {
    const roots = (nextValues.get(signal.name) ?? signal.bits).filter((lit) => live.has(nodeOf(lit)));
    if (roots.length > 0) lookUp(aliases, roots.join(), () => ({ roots, signals: [] })).signals.push(signal);
  }
  const instances = new Map<string, Set<number>>();
  for (const { name, bits } of signals) {
    const nodes = lookUp(instances, instanceOf(name), () => new Set());
    for (const lit of bits) nodes.add(nodeOf(lit));
  }
  const blocks = [...aliases.values()].map(({ roots, signals }): Block => {
    const { gates, operands } = logicOf(system, roots, named);
    budget.spend(20 * gates.size);
    // A cut replaces only what reads its own name, so take the one where the value is made: a wire before a register
    // that it feeds, in the innermost instance that has all the operands.
    const rank = ({ name }: Signal): number => {
      const nodes = instances.get(instanceOf(name)) as Set<number>;
      const depth = [...operands].every((node) => nodes.has(node) || !named.has(node)) ? name.split('.').length : 0;
      return 2 * depth + Number(!nextValues.has(name));
    };
    return { signal: signals.reduce((best, each) => (rank(each) > rank(best) ? each : best)), gates, operands };
  });
  return blocks.sort((a, b) => b.gates.size - a.gates.size || a.signal.bits.length - b.signal.bits.length);
}

function logicOf({ gates }: System, roots: readonly Lit[], borders: ReadonlySet<number>): Omit<Block, 'signal'> {
  const [own, operands] = [new Set(roots.map(nodeOf).filter((node) => isGate(gates, node))), new Set<number>()];
  for (const node of own) {
    for (const operand of [nodeOf(gates.left[node]), nodeOf(gates.right[node])])
      (isGate(gates, operand) && !borders.has(operand) ? own : operands).add(operand);
  }
  return { gates: own, operands };
}

/** Leaves out each block that shares most of its gates with an earlier one, as one bit of a product does with all. */
function distinct(blocks: readonly Block[]): Block[] {
  const taken = new Set<number>();
  return blocks.filter(({ gates }) => {
    if (2 * [...gates].filter((node) => taken.has(node)).length > gates.size) return false;
    for (const node of gates) taken.add(node);
    return true;
  });
}

export function arithmeticIn({ system }: CircuitModel, blocks: readonly Block[]): Block[] {
  const isDense = ({ signal, gates }: Block): boolean =>
    [...gates].filter((node) => summands(system.gates, node)).length >=
    Math.max(ARITHMETIC.xors, ARITHMETIC.xorsPerBit * signal.bits.length);
  return distinct(blocks.filter(isDense));
}

/** Those that a cut of their readers takes out of the cone, mostly. The largest comes first. */
export function memoriesIn(
  { system, signals, memories = [] }: CircuitModel,
  cone: System,
  budget: Budget,
  blocks: readonly Block[],
): Banks[] {
  const large = new Map(memories.map(({ name, size, suffixes }) => [name, size * suffixes.length]));
  const arrays = new Map<number, string>();
  const sizes = new Map<string, number>();
  for (const { name, lit } of system.latches) {
    arrays.set(nodeOf(lit), arrayOf(name));
    sizes.set(arrayOf(name), (sizes.get(arrayOf(name)) ?? 0) + 1);
  }
  // Behind an asynchronous reset, a register's bits are gates.
  for (const { name, kind, bits } of signals)
    for (const lit of kind === 'register' ? bits : []) lookUp(arrays, nodeOf(lit), () => arrayOf(name));

  const readers = new Map<string, Block[]>();
  for (const block of blocks) {
    const counts = new Map<string | undefined, number>();
    for (const node of block.operands) counts.set(arrays.get(node), (counts.get(arrays.get(node)) ?? 0) + 1);
    const width = block.signal.bits.length;
    for (const [name, count] of counts) {
      if (name === undefined || name === arrayOf(block.signal.name)) continue;
      // A single bit that reads a wide register is more likely a comparison.
      const chooses = width > 1 && count >= Math.max(MEMORY.bits, MEMORY.words * width);
      if (chooses || large.has(name)) lookUp(readers, name, () => []).push(block);
    }
  }
  const groups = new Map<string, Banks>();
  for (const [name, own] of readers) {
    const readers = distinct(own).map(({ signal }) => signal);
    const banks = lookUp(groups, readers.map((signal) => signal.name).join(), () => ({ names: [], bits: 0, readers }));
    banks.names.push(name);
    banks.bits += large.get(name) ?? sizes.get(name) ?? 0;
  }
  // A pipeline's queue is chosen from too, but its fields are read all over the design.
  const canBeCut = ({ names, readers }: Banks): boolean => {
    budget.spend(20 * system.gates.left.length);
    const [live, own] = [
      liveNodes(system, cone, readers),
      system.latches.filter(({ name }) => names.includes(arrayOf(name))),
    ];
    return own.filter(({ lit }) => live.has(nodeOf(lit))).length <= MEMORY.leftOver * own.length;
  };
  return [...groups.values()].filter(canBeCut).sort((a, b) => b.bits - a.bits);
}
