import { withoutIndex } from '../../model/circuit/signal.js';
import { lookUp } from '../../base/lists.js';
import { type Aig, type Lit, nodeOf, not } from '../../model/circuit/aig.js';
import type { Merged } from '../../model/circuit/merge.js';
import { type Correspondence, differences, mergeCopies } from '../../model/circuit/miter.js';
import { bitsOf, OWNERS, type Run } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { MiterEvidence } from '../../proof/evidence/miter.js';

/**
 * A set of pairs of states, as a conjunction in rising order. A literal is twice an atom, plus one if negated. The atoms
 * are the latches of the first copy, those of the second, and for each register that the copies differ in it.
 */
export type Cube = readonly number[];

/** Steps from the initial pair, each as the literals of inputs and latches that matter in it. */
export type Trace = readonly (readonly Lit[])[];

export const rising = (literals: Iterable<number>): Cube => [...literals].sort((a, b) => a - b);

/** The registers of several latches, each as their positions in a miter's first copy. */
export function registersOf({ latches }: System): number[][] {
  const byName = new Map<string, number[]>();
  latches.slice(0, latches.length / 2).forEach(({ name }, i) => lookUp(byName, withoutIndex(name), () => []).push(i));
  return [...byName.values()].filter(({ length }) => length > 1);
}

/** One step of two copies that meet some correspondences, and the cubes that speak of it. */
export class Pairs {
  readonly aig: Aig;
  readonly merged: Merged;
  /** True in the initial pair only. */
  readonly initial: Lit;
  /** The latches of one copy. */
  private readonly width: number;
  /** The latches of each register, and per latch the atom of its register, if it has several. */
  private readonly registers: number[][];
  private readonly registerAtoms = new Map<number, number>();
  /** Per atom, its value before and after the step. */
  private readonly before: Lit[];
  private readonly after: Lit[];
  /** The atom of each latch that was not merged away, by its node. */
  private readonly atoms = new Map<number, number>();

  constructor(
    private readonly both: System,
    private readonly agreements: Correspondence[],
  ) {
    const merged = (this.merged = mergeCopies(both, agreements));
    const { aig, state, next } = merged;
    this.aig = aig;
    this.width = state.length / 2;
    this.initial = aig.all(merged.system.latches.map(({ lit, initial }) => (initial ? lit : not(lit))));
    this.registers = registersOf(both);
    this.registers.forEach((latches, i) => latches.forEach((latch) => this.registerAtoms.set(latch, state.length + i)));
    this.before = [...state, ...differences(aig, state, this.registers)];
    this.after = [...next, ...differences(aig, next, this.registers)];
    state.forEach((lit, atom) => lit > 1 && lookUp(this.atoms, nodeOf(lit), () => atom));
  }

  readonly now = (literal: number): Lit => this.before[literal >> 1] ^ (literal & 1);
  readonly next = (literal: number): Lit => this.after[literal >> 1] ^ (literal & 1);

  readonly holdsInitially = (literal: number): boolean =>
    (this.both.latches.at(literal >> 1)?.initial ?? false) !== ((literal & 1) === 1);

  readonly isDifference = (literal: number): boolean => literal >> 1 >= 2 * this.width;

  /** The cube of those `lits` that are of latches. */
  cubeOf(lits: readonly Lit[]): Cube {
    const literals: number[] = [];
    for (const lit of lits) {
      const atom = this.atoms.get(nodeOf(lit));
      if (atom !== undefined) literals.push(2 * atom + (lit & 1));
    }
    return rising(literals);
  }

  /** The cube with the copies exchanged. */
  mirror(cube: Cube): Cube {
    return rising(cube.map(this.twinOf));
  }

  /** For each register in which the cube makes the copies differ: the larger cube that says no more of it than that. */
  widenings(cube: Cube): { difference: number; rest: (literal: number) => boolean }[] {
    const wordAt = (literal: number): number | undefined =>
      this.isDifference(literal) ? undefined : this.registerAtoms.get((literal >> 1) % this.width);
    const differing = cube.filter((literal) => cube.includes(this.twinOf(literal) ^ 1)).map(wordAt);
    return [...new Set(differing)].flatMap((atom) =>
      atom === undefined ? [] : [{ difference: 2 * atom, rest: (literal: number) => wordAt(literal) !== atom }],
    );
  }

  /** The inputs of a trace. Those that it leaves open are false. */
  runOf(trace: Trace): Run {
    const steps = trace.map((lits) => new Set(lits));
    const [high, low, random] = OWNERS.map((owner) =>
      steps.map((ones) => bitsOf(this.merged.system[owner], ({ lit }) => ones.has(lit))),
    );
    return { high, low, random };
  }

  /** The claim that the pairs which meet the correspondences and lie outside the cubes are an unwinding. */
  evidence(cubes: readonly Cube[]): MiterEvidence {
    const numbers = new Map([...this.atoms.values()].map((atom, i) => [atom, i]));
    const registers: number[][] = [];
    const numberOf = (atom: number): number =>
      lookUp(numbers, atom, () => this.atoms.size + registers.push(this.registers[atom - 2 * this.width]) - 1);
    const excluded = cubes.map((cube) => cube.map((literal) => 2 * numberOf(literal >> 1) + (literal & 1)));
    return { kind: 'lockstep', agreements: this.agreements, excluded, ...(registers.length > 0 && { registers }) };
  }

  private readonly twinOf = (literal: number): number => {
    if (this.isDifference(literal)) return literal;
    const twin = ((literal >> 1) + this.width) % (2 * this.width);
    return this.before[twin] === this.before[literal >> 1] ? literal : 2 * twin + (literal & 1);
  };
}
