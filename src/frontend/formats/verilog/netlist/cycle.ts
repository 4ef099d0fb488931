// What one cycle does to the registers and latches, as a simulator would have it.
//
// With one clock input there are three moments: the inputs change, the clock rises, and it falls. With none or several
// there is only the first. At each, logic and open latches settle, the registers whose clocks rose take their values
// all at once, and that repeats for as long as it makes further clocks rise.
import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { copier, FALSE, isGate, nodeOf, not, support, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { afterWrites, mapStretches, mapWrites } from '../../../../model/circuit/memory.js';
import type { Memory, ReadPort, WritePort } from '../../../../model/circuit/memory.js';
import type { Word } from '../../../../model/circuit/words.js';
import { quote } from '../../text.js';
import type { Leaf, LevelLatch } from './netlist.js';
import { FoldingAig } from './resolve.js';
import type { Resolved, Timed } from './timing.js';
import { isNeverTrue } from './truth.js';

/** The value of each literal of the resolved graph at one moment. */
type Frame = (lit: Lit) => Lit;

interface Moment {
  /** The level of the one clock input. */
  level: Lit;
  /** Gives the other inputs their values, if those are not this cycle's. */
  input?: (variable: Lit) => Lit;
  /** Whether the latches still show what they held. A register samples before a latch that opens on its edge. */
  held?: boolean;
}

class Simulation {
  readonly aig = new FoldingAig();
  readonly leaves = new Map<number, Leaf>();
  readonly nextOf = new Map<Lit, Lit>();
  /** What has changed so far in this cycle, by variable of the resolved graph. */
  state = new Map<Lit, Lit>();
  /** For each assumption. */
  readonly broken: Lit[];
  /** For each large memory: what has been written to it so far in this cycle, and the reads. */
  writes: readonly WritePort[][];
  readonly reads: ReadPort[][];
  private readonly readsByAddress = new Map<string, ReadPort>();
  /** By the variables of their data. */
  private readonly readPorts = new Map<Lit, { memory: number; port: ReadPort; bit: number }>();
  /** For each clock, whether it rises in the current round. */
  private edges = new Map<Lit, Lit>();
  private readonly variables = new Map<Lit, Lit>();
  private readonly pasts = new Map<Lit, Lit>();
  private readonly updates = new Map<Lit, { when: Lit; old: Lit }>();

  constructor(private readonly source: Resolved) {
    this.broken = source.assumptions.map(() => FALSE);
    this.writes = source.memories.map(() => []);
    this.reads = source.memories.map(() => []);
    source.memories.forEach(({ reads }, memory) => {
      for (const port of reads) port.data.forEach((lit, bit) => this.readPorts.set(lit, { memory, port, bit }));
    });
  }

  /** This cycle's value of an input, or what a register or latch holds when the cycle starts. */
  own(variable: Lit): Lit {
    return lookUp(this.variables, variable, () => this.leaf(this.source.leaves.get(nodeOf(variable)) as Leaf));
  }

  /** An input's value in the cycle before. */
  past(variable: Lit): Lit {
    const leaf = this.source.leaves.get(nodeOf(variable));
    const name = leaf?.kind === 'port' ? leaf.name : leaf?.kind === 'undefined' ? leaf.origin : undefined;
    if (name === undefined) return this.own(variable);
    return lookUp(this.pasts, variable, () => this.delay(`$past(${name})`, this.own(variable)));
  }

  delay(name: string, next: Lit): Lit {
    const lit = this.leaf({ kind: 'register', name, start: FALSE, next, clockings: [] });
    this.nextOf.set(lit, next);
    return lit;
  }

  frame({ level, held, input = (variable) => this.own(variable) }: Moment): Frame {
    const { state, writes, source } = this;
    const words = new Map<ReadPort, Word>();
    const opening = new Set<Lit>();
    const stored = (variable: Lit): Lit => state.get(variable) ?? this.own(variable);
    const shown = (variable: Lit, leaf: LevelLatch): Lit => {
      if (opening.has(variable)) return this.loop(leaf);
      opening.add(variable);
      const { enable, data } = source.latches.get(variable) as { enable: Lit; data: Lit };
      // What a closed latch would take is not looked at, since it may well depend on the latch itself.
      return frame(enable) === FALSE ? stored(variable) : this.update(frame(enable), frame(data), stored(variable));
    };
    const frame: Frame = copier(source.gates, this.aig, (variable) => {
      const leaf = source.leaves.get(nodeOf(variable)) as Leaf;
      if (variable === source.clock) return level;
      if (leaf.kind === 'edge') return this.edges.get(leaf.clock) ?? FALSE;
      const read = this.readPorts.get(variable);
      if (read)
        return lookUp(words, read.port, () => this.read(read.memory, read.port, frame, writes[read.memory]))[read.bit];
      if (leaf.kind === 'latch' && !held) return shown(variable, leaf);
      return leaf.kind === 'latch' || leaf.kind === 'register' ? stored(variable) : input(variable);
    });
    return frame;
  }

  /**
   * Runs one moment to its end, and gives the values then.
   *
   * @param sample gives what the registers of a clock read if it rises at once.
   * @param allowed is false where there was no moment before.
   */
  settle(before: Frame, level: Lit, sample: (clock: Lit) => Frame, allowed = TRUE): Frame {
    const { aig, source } = this;
    for (let round = 0; round <= source.clocks.length + 1; round++) {
      const now = this.frame({ level });
      const rises = (clock: Lit): Lit => aig.and(round === 0 ? allowed : TRUE, this.rise(before(clock), now(clock)));
      const edges = (this.edges = new Map(source.clocks.map((clock) => [clock, rises(clock)])));
      const edgeOf = (clocks: readonly Lit[]): Lit => aig.any(clocks.map((clock) => edges.get(clock) ?? FALSE));
      const sampled = (clocks: readonly Lit[]): Frame => (round === 0 ? sample(clocks[0]) : now);
      const atEdge = (clocks: readonly Lit[], value: Lit, old: Lit): Lit => {
        const edge = edgeOf(clocks);
        return edge === FALSE ? old : aig.ite(edge, sampled(clocks)(value), old);
      };
      const state = new Map<Lit, Lit>();
      for (const latch of source.latches.keys()) state.set(latch, now(latch));
      for (const [lit, { clocks, next, shown }] of source.registers) state.set(lit, atEdge(clocks, next, now(shown)));
      source.assumptions.forEach(({ clocks, broken }, i) => {
        this.broken[i] = aig.or(this.broken[i], atEdge(clocks, broken, FALSE));
      });
      this.writes = source.memories.map(({ clocks, writes }, i) => {
        const edge = edgeOf(clocks);
        const added = edge === FALSE ? [] : mapWrites(writes, sampled(clocks));
        const onEdge = (write: WritePort): WritePort => ({
          ...write,
          enable: write.enable.map((lit) => aig.and(edge, lit)),
        });
        return [...this.writes[i], ...added.map(onEdge)];
      });
      this.state = state;
      if ([...edges.values()].every((edge) => edge === FALSE)) return now;
      before = now;
    }
    const clock = source.clocks.find((lit) => this.edges.get(lit) !== FALSE) as Lit;
    const { name, place } = source.describeClock(clock);
    const message = `The clock ${quote(name)} may never settle: it depends on registers that it clocks itself.`;
    throw new InputError('unsupported', message, place);
  }

  /**
   * When a clock goes from `before` to `now`. The second is simplified by the first being false, which shows that a
   * gate that has stopped its own registers stays shut.
   */
  private rise(before: Lit, now: Lit): Lit {
    const { aig } = this;
    const known = new Map([[nodeOf(before), before & 1]]);
    const valueOf = (lit: Lit): Lit => (known.get(nodeOf(lit)) ?? lit & ~1) ^ (lit & 1);
    const cone = new Set(before <= TRUE ? [] : [nodeOf(now)]);
    const isLater = (node: number): boolean => node > nodeOf(before) && isGate(aig, node);
    for (const node of cone) if (isLater(node)) cone.add(nodeOf(aig.left[node])).add(nodeOf(aig.right[node]));
    for (const node of Int32Array.from(cone).sort().filter(isLater))
      known.set(node, aig.and(valueOf(aig.left[node]), valueOf(aig.right[node])));
    const edge = aig.and(not(before), before <= TRUE ? now : valueOf(now));
    return edge > TRUE && isNeverTrue(aig, edge) ? FALSE : edge;
  }

  /** What a port reads at one moment: the word as the cycle found it, under the writes since. */
  private read(memory: number, port: ReadPort, frame: Frame, writes: readonly WritePort[]): Word {
    const [index, enable] = [port.index.map(frame), frame(port.enable)];
    const { data } = lookUp(this.readsByAddress, [memory, enable, ...index].join(), () => {
      const read = { index, enable, data: port.data.map(() => this.leaf({ kind: 'read' })) };
      this.reads[memory].push(read);
      return read;
    });
    return afterWrites(this.aig, data, index, writes);
  }

  /** `when ? value : old`. If `old` was made under the same condition, its own value is dropped. */
  private update(when: Lit, value: Lit, old: Lit): Lit {
    const last = this.updates.get(old);
    if (last?.when === when) old = last.old;
    const result = this.aig.ite(when, value, old);
    this.updates.set(result, { when, old });
    return result;
  }

  private leaf(leaf: Leaf): Lit {
    const lit = this.aig.variable();
    this.leaves.set(nodeOf(lit), leaf);
    return lit;
  }

  private loop({ name }: LevelLatch): Lit {
    const message = `There is a combinational loop through the latch ${quote(name)} while it is open.`;
    return this.leaf({ kind: 'refused', error: () => new InputError('unsupported', message) });
  }
}

/** The whole cycle as one step of a circuit. */
export function simulateCycle(source: Resolved): Timed {
  const run = new Simulation(source);
  const past = (variable: Lit): Lit => run.past(variable);
  const last = run.frame({ level: FALSE, held: true, input: past });
  // A register samples the inputs from before its edge, but for its own clock input.
  const samples = new Map<Lit, Frame>();
  const sampleOf = (clock: Lit): Frame => {
    const port = clock & ~1;
    if (source.leaves.get(nodeOf(port))?.kind !== 'port') return last;
    const input = (variable: Lit): Lit => (variable === port ? TRUE ^ (clock & 1) : past(variable));
    return lookUp(samples, clock, () => run.frame({ level: FALSE, held: true, input }));
  };
  const observe = run.settle(last, FALSE, sampleOf, run.delay('$started', TRUE));
  const frames = [observe];
  for (const level of source.clock === undefined ? [] : [TRUE, FALSE]) {
    const sample = run.frame({ level, held: true });
    frames.push(run.settle(frames[frames.length - 1], level, () => sample));
  }
  for (const [variable, value] of run.state) {
    const register = source.registers.get(variable);
    run.nextOf.set(run.own(variable), register?.isClocked === false ? observe(register.next) : value);
  }
  const { aig, leaves, nextOf } = run;
  const broken = source.assumptions.map((each, i) => (each.isClocked ? run.broken[i] : observe(each.broken)));
  const stored = (lit: Lit): Lit => (source.leaves.has(nodeOf(lit)) ? run.own(lit & ~1) ^ (lit & 1) : observe(lit));
  const [, high, fallen] = frames;
  const whileHigh = (word: readonly Lit[]): Lit[] | undefined =>
    high && word.some((lit) => high(lit) !== fallen(lit)) ? word.map(high) : undefined;
  const memories = source.memories.map((memory, i): Memory => {
    const stretches = mapStretches(memory.stretches, (lit) => (lit <= TRUE ? lit : run.own(lit)));
    return { ...memory, stretches, reads: run.reads[i], writes: run.writes[i] };
  });
  return { gates: aig, leaves, nextOf, broken, memories, observe, stored, whileHigh };
}

/** Whether a reset can be active between an edge and the next change of the inputs, and neither before nor after. */
export function canPulse({ gates, leaves }: Resolved, active: Lit): boolean {
  const isState = (variable: Lit): boolean => leaves.get(nodeOf(variable))?.kind === 'register';
  const variables = support(gates, [active]);
  if (variables.every(isState) || !variables.some(isState)) return false;
  const aig = new FoldingAig();
  const times = [0, 1].map(() => new Map(variables.map((variable) => [variable, aig.variable()])));
  const when = (state: number, inputs: number): Lit =>
    copier(gates, aig, (variable) => times[isState(variable) ? state : inputs].get(variable) as Lit)(active);
  return !isNeverTrue(aig, aig.all([not(when(0, 0)), when(1, 0), not(when(1, 1))]));
}
