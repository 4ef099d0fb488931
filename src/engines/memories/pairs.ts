// Two runs of a design with large memories. Its models differ in their inputs, so these go by name.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { type Lit, TRUE } from '../../model/circuit/aig.js';
import { type Memory, nameOfWord, spanAt, type Stretch } from '../../model/circuit/memory.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { bitsOf, type Run } from '../../model/circuit/step.js';
import type { Bits, CircuitModel, System } from '../../model/circuit/system.js';
import type { Word } from '../../model/circuit/words.js';
import { machineOf } from '../../model/machine.js';
import type { LeakEvidence } from '../../proof/evidence/leaks.js';

export const COPIES = [0, 1];

/** The inputs that are 1 in each step, and for each copy the start values that were picked in large memories. */
export interface Pair {
  steps: { low: Set<string>; high: Set<string>[] }[];
  picks: Map<string, number>[];
}

export const noPicks = (): Pair['picks'] => COPIES.map(() => new Map());

/** The leak must be of a deterministic machine. */
export function pairOfLeak({ leak: { lowActions, run, plan }, names }: LeakEvidence): Pair {
  const ones = (list: readonly string[] = [], bits: Bits = ''): Set<string> =>
    new Set(list.filter((_, i) => bits[i] === '1'));
  const high = [run.high, plan.kind === 'sequence' ? plan.actions : undefined];
  const steps = lowActions.map((low, step) => ({
    low: ones(names?.low, low),
    high: high.map((actions) => ones(names?.high, actions?.[step])),
  }));
  return { steps, picks: noPicks() };
}

/** The pair as a run of a system's miter. Only the set-up step reads the picks. */
export const runOfPair = (system: System, { steps, picks }: Pair): Run => ({
  low: steps.map(({ low }) => bitsOf(system.low, ({ name }) => low.has(name) || picks[0].get(name) === 1)),
  high: steps.map(({ high }) =>
    COPIES.map((copy) => bitsOf(system.high, ({ name }) => high[copy].has(name) || picks[copy].get(name) === 1)).join(
      '',
    ),
  ),
  random: steps.map(() => ''),
});

/** For each memory and each of its read ports: the positions of the bits that can reach L. */
export function bitsThatMatter(untreated: CircuitModel): number[][][] {
  const reaching = new Set((machineOf(untreated, { sight: 'blind', cut: true }) as System).low.map(({ name }) => name));
  const lits = new Set(untreated.system.low.filter(({ name }) => reaching.has(name)).map(({ lit }) => lit));
  return (untreated.memories ?? []).map(({ reads }) =>
    reads.map(({ data }) => data.flatMap((lit, bit) => (lits.has(lit) ? bit : []))),
  );
}

/** One bit of a memory, with a value. */
export interface Access {
  memory: Memory;
  index: number;
  bit: number;
  value: number;
}

/** For each bit of each port, what each copy does with it, if anything. */
export interface Traffic {
  /** `held` is what the memory has there, given the writes so far. */
  reads: ((Access & { held: number }) | undefined)[][];
  writes: (Access | undefined)[][];
  /** Whether both copies keep the assumptions, and whether L sees them differ. */
  counts: boolean;
  differs: boolean;
}

/** Simulates a pair of runs, and keeps track of the words that they touch. */
export class PairSimulator {
  private readonly simulator: SequentialSimulator;
  private readonly memories: readonly Memory[];
  /** Per copy, by the name of a bit. */
  private readonly written = COPIES.map(() => new Map<string, number>());
  private readonly highInputs: ReadonlySet<Lit>;

  /**
   * In an untreated model, reads give what the memory holds. In an abstract one they give what the pair's inputs say,
   * and a start value that has not been picked yet is picked to match.
   */
  constructor(
    private readonly model: CircuitModel,
    private readonly matters: number[][][],
    private readonly pair: Pair,
    private readonly budget: Budget,
  ) {
    this.simulator = new SequentialSimulator(model.system);
    this.memories = model.memories ?? [];
    this.highInputs = new Set(model.system.high.map(({ lit }) => lit));
  }

  *run(): Generator<Traffic> {
    const { simulator, model } = this;
    const { system } = model;
    for (const [step, { low, high }] of this.pair.steps.entries()) {
      const isCycle = step > 0 || !system.hasSetup;
      for (const { lit, name } of system.low) simulator.set(lit, low.has(name) ? -1 : 0);
      for (const { lit, name } of system.high)
        simulator.set(lit, Number(high[0].has(name)) + 2 * Number(high[1].has(name)));
      // One port's data may be another's address.
      do {
        this.budget.spend(10 * system.gates.left.length);
        simulator.run();
      } while (isCycle && !model.treatment && this.feedReads());
      const [reads, writes] = isCycle ? [this.reads(), this.writes()] : [[], []];
      const counts = system.assumptions.every((lit) => (simulator.get(lit) & 3) === 3);
      const differs = system.lowSeen.some(({ lit }) => this.valueOf(lit, 0) !== this.valueOf(lit, 1));
      yield { reads, writes, counts, differs };
      for (const copies of writes)
        copies.forEach((write, copy) => write && this.written[copy].set(nameOf(write), write.value));
      simulator.clock();
    }
  }

  private valueOf(lit: Lit, copy: number): number {
    return (this.simulator.get(lit) >> copy) & 1;
  }

  private numberOf(word: Word, copy: number): number {
    return word.reduceRight((sum, lit) => 2 * sum + this.valueOf(lit, copy), 0);
  }

  private held(access: Access, copy: number): number {
    const [name, { picks }] = [nameOf(access), this.pair];
    const start = (spanAt(access.memory.stretches, access.index) as Stretch).start[access.bit];
    const known = this.written[copy].get(name) ?? (start <= TRUE ? start : picks[copy].get(name));
    if (known !== undefined || !this.model.treatment) return known ?? 0;
    for (const each of this.highInputs.has(start) ? [copy] : COPIES) picks[each].set(name, access.value);
    return access.value;
  }

  private reads(): Traffic['reads'] {
    return this.memories.flatMap((memory, m) =>
      memory.reads.flatMap(({ index, enable, data }, port) => {
        const indices = COPIES.map((copy) => this.numberOf(index, copy));
        return this.matters[m][port].map((bit) =>
          COPIES.map((copy) => {
            const access = { memory, index: indices[copy], bit, value: this.valueOf(data[bit], copy) };
            return this.valueOf(enable, copy) ? { ...access, held: this.held(access, copy) } : undefined;
          }),
        );
      }),
    );
  }

  /** Gives each port what the memory holds at its present address. Tells whether that changed anything. */
  private feedReads(): boolean {
    const inputs = this.memories.flatMap(({ reads }, m) =>
      reads.flatMap(({ data }, port) => this.matters[m][port].map((bit) => data[bit])),
    );
    let changed = false;
    this.reads().forEach((copies, i) => {
      this.simulator.set(inputs[i], (copies[0]?.held ?? 0) + 2 * (copies[1]?.held ?? 0));
      changed ||= copies.some((read) => read && read.held !== read.value);
    });
    return changed;
  }

  private writes(): Traffic['writes'] {
    return this.memories.flatMap((memory) =>
      memory.writes.flatMap(({ index, enable, data }) => {
        const indices = COPIES.map((copy) => this.numberOf(index, copy));
        return data.map((lit, bit) =>
          COPIES.map((copy) =>
            this.valueOf(enable[bit], copy) && spanAt(memory.stretches, indices[copy])
              ? { memory, index: indices[copy], bit, value: this.valueOf(lit, copy) }
              : undefined,
          ),
        );
      }),
    );
  }
}

const nameOf = ({ memory, index, bit }: Access): string => nameOfWord(memory, index) + memory.suffixes[bit];

/** A real leak, with the words that it reads, by the name of their memory. */
export interface RealLeak {
  pair: Pair;
  words: Map<string, Set<number>>;
}

/** The pair up to the first step in which L sees a difference, if it does with the real memories. */
export function realLeakOf(
  untreated: CircuitModel,
  matters: number[][][],
  pair: Pair,
  budget: Budget,
): RealLeak | undefined {
  const words = new Map<string, Set<number>>();
  let steps = 0;
  for (const { reads, counts, differs } of new PairSimulator(untreated, matters, pair, budget).run()) {
    if (!counts) break;
    steps++;
    for (const read of reads.flat()) if (read) lookUp(words, read.memory.name, () => new Set()).add(read.index);
    if (differs) return { pair: { ...pair, steps: pair.steps.slice(0, steps) }, words };
  }
  return undefined;
}
