import { checkGates } from '../frontend/formats/limits.js';
import { Aig, type Lit, support, TRUE } from '../model/circuit/aig.js';
import { nameOfBit, type Signal } from '../model/circuit/signal.js';
import { nameOperators, type Wire, type Wiring } from '../model/circuit/wiring.js';

/** A word's bits, least significant first, and how they are computed from earlier words. */
export interface Step {
  bits: Lit[];
  operands: readonly Step[];
  /** Absent for an input, a register or a constant. */
  make?: (aig: Aig, ...operands: Lit[][]) => Lit[];
}

/** The graph of a circuit that is built in code, with the steps that built it. Only those tell what reads a word. */
export class Board {
  readonly aig = new Aig();
  private readonly steps: Step[] = [];

  leaf(bits: Lit[]): Step {
    this.steps.push({ bits, operands: [] });
    return this.steps[this.steps.length - 1];
  }

  derive(operands: readonly Step[], make: NonNullable<Step['make']>): Step {
    const bits = make(this.aig, ...operands.map((operand) => operand.bits));
    checkGates(this.aig.size);
    return Object.assign(this.leaf(bits), { operands, make });
  }

  /** The steps that lead to `roots`, in order. */
  leadingTo(roots: readonly Step[]): Step[] {
    const needed = new Set(roots);
    for (const { operands } of needed) for (const operand of operands) needed.add(operand);
    return this.steps.filter((each) => needed.has(each));
  }
}

type IsCut = (step: Step, position: number) => boolean;

/** Takes steps again in another graph, with a new variable for each bit that is cut. */
export function replay(steps: readonly Step[], aig: Aig, isCut: IsCut): (step: Step) => Lit[] {
  const values = new Map<Step, Lit[]>();
  const bitsOf = (step: Step): Lit[] => values.get(step) ?? [];
  for (const step of steps) {
    const bits = step.make?.(aig, ...step.operands.map(bitsOf)) ?? step.bits;
    values.set(
      step,
      bits.map((lit, i) => (isCut(step, i) || (!step.make && lit > TRUE) ? aig.variable() : lit)),
    );
  }
  return bitsOf;
}

/** A wire for each bit of each step. Its paths are found by taking the step on operands that are all unknown. */
export function wiringOf(
  steps: readonly Step[],
  named: readonly { step: Step; signal: Signal; next?: Step }[],
  bitsOf: (step: Step) => Lit[],
  isCut: IsCut,
): Wiring {
  const [wires, positions] = [[] as Wire[], new Map<Step, number[]>()];
  const wiresOf = (step: Step): number[] => positions.get(step) ?? [];
  for (const step of steps) {
    const [aig, wireOf] = [new Aig(), new Map<Lit, number>()];
    const unknown = (wire: number): Lit => {
      const lit = aig.variable();
      wireOf.set(lit, wire);
      return lit;
    };
    const results = step.make?.(aig, ...step.operands.map((operand) => wiresOf(operand).map(unknown)));
    const own = bitsOf(step).map((lit, i): Wire => {
      if (!results || isCut(step, i)) return { name: 'constant', kind: 'source', lit, reads: [] };
      const reads = support(aig, [results[i]]).map((variable) => wireOf.get(variable) as number);
      return { name: 'operator', kind: 'operator', lit, reads };
    });
    positions.set(
      step,
      own.map((wire) => wires.push(wire) - 1),
    );
  }
  for (const { step, signal, next } of named) {
    wiresOf(step).forEach((position, i) => {
      const wire = wires[position];
      wire.name = nameOfBit(signal, i);
      if (wire.kind === 'operator') wire.kind = 'named';
      if (next && !isCut(step, i)) wire.samples = wiresOf(next)[i];
    });
  }
  nameOperators(wires);
  return { wires, signals: named.map(({ step, signal }) => ({ ...signal, bits: wiresOf(step) })) };
}
