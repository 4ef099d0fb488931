import { checkGates } from '../frontend/formats/limits.js';
import { Aig, type Lit, TRUE } from '../model/circuit/aig.js';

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

  /** Takes the steps that lead to `roots` again in another graph, with a new variable for each bit that is cut. */
  replay(roots: readonly Step[], aig: Aig, isCut: (step: Step, position: number) => boolean): (step: Step) => Lit[] {
    const needed = new Set(roots);
    for (const { operands } of needed) for (const operand of operands) needed.add(operand);
    const values = new Map<Step, Lit[]>();
    const bitsOf = (step: Step): Lit[] => values.get(step) ?? [];
    for (const step of this.steps.filter((each) => needed.has(each))) {
      const bits = step.make?.(aig, ...step.operands.map(bitsOf)) ?? step.bits;
      values.set(
        step,
        bits.map((lit, i) => (isCut(step, i) || (!step.make && lit > TRUE) ? aig.variable() : lit)),
      );
    }
    return bitsOf;
  }
}
