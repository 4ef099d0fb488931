// Bounded model checking with memories as words. A read is a choice among the earlier writes and the start value, so
// the formula grows with the ports and the depth, and not with the capacity (efficient memory modelling).
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { Aig, copier, FALSE, type Lit, Simulator, TRUE } from '../../model/circuit/aig.js';
import { afterWrites, bySpan, LINKS, mapWrites, type Memory, nameOfWord } from '../../model/circuit/memory.js';
import type { ReadPort, WritePort } from '../../model/circuit/memory.js';
import { within } from '../../model/circuit/cone.js';
import type { Bit, CircuitModel, StateBit, System } from '../../model/circuit/system.js';
import type { Word } from '../../model/circuit/words.js';
import { machineOf } from '../../model/machine.js';
import type { Assignment } from '../../solvers/prover.js';
import { satProver } from '../../solvers/sat/prover.js';
import { bitsThatMatter, COPIES, noPicks, type Pair } from './pairs.js';

/** A start value that an agent picks, made up when a port first reads it. */
interface Pick {
  memory: Memory;
  index: Word;
  value: Word;
}

/** Two copies of an untreated model, step by step. What cannot reach L is left at its first value. */
class Unrolling {
  readonly aig = new Aig();
  private readonly latches: StateBit[];
  private readonly inputs: Record<'high' | 'low', Bit[]>;
  private readonly ports = new Map<Lit, { memory: Memory; port: ReadPort; bit: number }>();
  private readonly owners = new Map<Lit, 'high' | 'low'>();
  /** Per memory, whether each bit of a word can reach L. */
  private readonly matters = new Map<Memory, Set<number>>();
  /** Per copy. */
  private readonly states: Map<Lit, Lit>[];
  private readonly writes = COPIES.map(() => new Map<Memory, WritePort[]>());
  /** H's in each copy, and then L's, which serve both. */
  private readonly picks: Pick[][] = [[], [], []];
  /** Per step, H's inputs in each copy and then L's. */
  private readonly chosen: Map<Lit, Lit>[][] = [];
  private kept = TRUE;

  constructor(
    private readonly model: CircuitModel,
    private readonly budget: Budget,
  ) {
    const { system, memories = [] } = model;
    const cone = machineOf(model, { sight: 'blind', cut: true }) as System;
    const matters = bitsThatMatter(model);
    memories.forEach((memory, m) => {
      this.matters.set(memory, new Set(matters[m].flat()));
      memory.reads.forEach((port, p) =>
        matters[m][p].forEach((bit) => this.ports.set(port.data[bit], { memory, port, bit })),
      );
    });
    const isOwn = ({ lit, name }: Bit): boolean => !this.ports.has(lit) && !name.startsWith(LINKS);
    this.inputs = { high: within(system.high, cone.high), low: within(system.low, cone.low).filter(isOwn) };
    for (const owner of ['high', 'low'] as const) for (const { lit } of system[owner]) this.owners.set(lit, owner);
    this.latches = within(system.latches, cone.latches);
    this.states = COPIES.map(() => new Map(system.latches.map(({ lit, initial }) => [lit, Number(initial)])));
  }

  /** Adds a step, and gives a literal that is true if L sees a difference in it, with the assumptions kept so far. */
  extend(): Lit {
    const { aig, inputs, model } = this;
    const { system, memories = [] } = model;
    this.budget.spend(20 * system.gates.left.length);
    const isCycle = this.chosen.length > 0 || !system.hasSetup;
    const chosen = [inputs.high, inputs.high, inputs.low].map(
      (bits) => new Map(bits.map(({ lit }) => [lit, aig.variable()])),
    );
    this.chosen.push(chosen);
    const [first, second] = COPIES.map((copy) => {
      const [state, words] = [this.states[copy], new Map<ReadPort, Word>()];
      const valueOf: (lit: Lit) => Lit = copier(system.gates, aig, (variable) => {
        const read = isCycle && this.ports.get(variable);
        if (!read) return state.get(variable) ?? chosen[copy].get(variable) ?? chosen[2].get(variable) ?? FALSE;
        return lookUp(words, read.port, () => this.read(read.memory, read.port.index.map(valueOf), copy))[read.bit];
      });
      const next = this.latches.map((latch) => valueOf(latch.next));
      const seen = system.lowSeen.map(({ lit }) => valueOf(lit));
      this.kept = aig.all([this.kept, ...system.assumptions.map(valueOf)]);
      const writes = memories.map((memory) => (isCycle ? mapWrites(this.relevantWrites(memory), valueOf) : []));
      memories.forEach((memory, m) => lookUp(this.writes[copy], memory, () => []).push(...writes[m]));
      this.latches.forEach(({ lit }, i) => state.set(lit, next[i]));
      return seen;
    });
    return aig.and(this.kept, aig.any(first.map((lit, i) => aig.xor(lit, second[i]))));
  }

  pairOf(assignment: Assignment): Pair {
    const simulator = new Simulator(this.aig.gates());
    for (const lit of assignment) simulator.set(lit, -1);
    simulator.run();
    const valueOf = (lit: Lit): number => simulator.get(lit) & 1;
    const ones = (bits: readonly Bit[], lits: ReadonlyMap<Lit, Lit>): Set<string> =>
      new Set(bits.filter(({ lit }) => valueOf(lits.get(lit) as Lit)).map(({ name }) => name));
    const steps = this.chosen.map((chosen) => ({
      low: ones(this.inputs.low, chosen[2]),
      high: COPIES.map((copy) => ones(this.inputs.high, chosen[copy])),
    }));
    const picks = noPicks();
    for (const copy of COPIES) {
      for (const { memory, index, value } of [...this.picks[copy], ...this.picks[2]]) {
        const word = nameOfWord(
          memory,
          index.reduceRight((sum, lit) => 2 * sum + valueOf(lit), 0),
        );
        value.forEach((lit, bit) => valueOf(lit) && picks[copy].set(word + memory.suffixes[bit], 1));
      }
    }
    return { steps, picks };
  }

  private relevantWrites(memory: Memory): WritePort[] {
    const matters = this.matters.get(memory) as Set<number>;
    return memory.writes.map((write) => ({
      ...write,
      enable: write.enable.map((lit, bit) => (matters.has(bit) ? lit : FALSE)),
    }));
  }

  private read(memory: Memory, index: Word, copy: number): Word {
    const { aig, owners } = this;
    const zero = memory.suffixes.map(() => FALSE);
    const where = (has: (start: Lit) => boolean): Word =>
      bySpan(aig, index, memory.stretches, ({ start }) => start.map((lit) => Number(has(lit))), zero);
    const fixed = where((start) => start === TRUE);
    const high = this.pick(
      this.picks[copy],
      memory,
      index,
      where((start) => owners.get(start) === 'high'),
    );
    const low = this.pick(
      this.picks[2],
      memory,
      index,
      where((start) => owners.get(start) === 'low'),
    );
    const start = fixed.map((lit, bit) => aig.any([lit, high[bit], low[bit]]));
    return afterWrites(aig, start, index, this.writes[copy].get(memory) ?? []);
  }

  /** A new value for the bits in `mask`, unless an earlier read was of the same word (Ackermann's reduction). */
  private pick(earlier: Pick[], memory: Memory, index: Word, mask: Word): Word {
    const { aig } = this;
    if (mask.every((lit) => lit === FALSE)) return mask;
    const asWrites = earlier
      .filter((pick) => pick.memory === memory)
      .map(({ index, value }) => ({ index, data: value, enable: value.map(() => TRUE) }));
    const value = afterWrites(
      aig,
      mask.map((lit) => aig.and(lit, aig.variable())),
      index,
      asWrites,
    );
    earlier.push({ memory, index, value });
    return value;
  }
}

/**
 * Finds the shortest leak of a deterministic, untreated model, if it has more than `cleared` steps and at most `most`.
 * It calls `onCleared` with each number of steps that it has ruled out.
 */
export function bmcOnWords(
  model: CircuitModel,
  [cleared, most]: [number, number],
  budget: Budget,
  onCleared: (steps: number) => void,
): Pair | undefined {
  const unrolling = new Unrolling(model, budget);
  const prover = satProver(unrolling.aig, budget);
  for (let steps = 1; steps <= most; steps++) {
    const bad = unrolling.extend();
    if (steps <= cleared) continue;
    const found = prover.satisfyAny([bad]);
    if (typeof found !== 'string') return unrolling.pairOf(found);
    onCleared(steps);
  }
  return undefined;
}
