// Straight-line programs of BDD operations. Both builds of CUDD replay the same list, so they do the same work.
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import type { Bdd } from '../../src/solvers/bdd/bdd.js';
import { withManager } from '../../src/solvers/bdd/manager.js';

/** In the order of the enumeration in replay.c. */
const OPERATIONS = ['variable', 'and', 'or', 'xor', 'andNot', 'andExists'] as const;
type Operation = (typeof OPERATIONS)[number];

/** The number of the step that computes a function. */
type Value = number;

interface Step {
  operation: Operation;
  operands: number[];
  /** The values that no later step reads. */
  dead: Value[];
}

export class Program {
  readonly steps: Step[] = [];
  readonly variables: Value[];

  /** @param reorderFrom is the number of nodes at which sifting starts, or 0 for a fixed order. */
  constructor(
    readonly name: string,
    variableCount: number,
    readonly reorderFrom = 0,
  ) {
    this.variables = range(variableCount).map((variable) => this.apply('variable', variable));
  }

  apply(operation: Operation, ...operands: number[]): Value {
    return this.steps.push({ operation, operands, dead: [] }) - 1;
  }

  fold(operation: Operation, values: Value[]): Value {
    return values.reduce((f, g) => this.apply(operation, f, g));
  }

  /** Frees each value after its last use. The last step's value is the result. */
  finish(): this {
    const needed = new Set([this.steps.length - 1]);
    for (const [value, { operation, operands, dead }] of [...this.steps.entries()].reverse()) {
      for (const used of [value, ...(operation === 'variable' ? [] : operands)]) {
        if (!needed.has(used)) dead.push(used);
        needed.add(used);
      }
    }
    return this;
  }

  /** What replay.c reads: a header, then a line for each step. */
  toText(): string {
    const lines = this.steps.map(({ operation, operands: [a, b = 0, c = 0], dead }) =>
      [OPERATIONS.indexOf(operation), a, b, c, dead.length, ...dead].join(' '),
    );
    return [`${this.variables.length} ${this.reorderFrom} ${this.steps.length}`, ...lines, ''].join('\n');
  }
}

export interface Outcome {
  seconds: number;
  /** The size of the result. */
  nodes: number;
}

/** Runs a program as the engines would: through the typed wrapper, with the checks on time and memory in place. */
export function replay({ variables, reorderFrom, steps }: Program): Outcome {
  const started = performance.now();
  return withManager(new Budget(), (manager) => {
    manager.addVariables(variables.length);
    if (reorderFrom > 0) manager.reorderFrom(reorderFrom);
    const values: Bdd[] = [];
    for (const {
      operation,
      operands: [a, b, c],
      dead,
    } of steps) {
      if (operation === 'variable') values.push(manager.variable(a));
      else if (operation === 'andExists') values.push(values[a].andExists(values[b], values[c]));
      else values.push(values[a][operation](values[b]));
      for (const value of dead) values[value].release();
    }
    return { seconds: (performance.now() - started) / 1000, nodes: values[values.length - 1].size };
  });
}

/** Conjunctions of large diagrams. */
export function queens(size: number): Program {
  const program = new Program(`${size} queens`, size * size);
  const cell = (row: number, column: number): Value => program.variables[row * size + column];
  const rows = range(size).map((row) => {
    const placements = range(size).map((column) => {
      const attacked = program.variables.filter((_, index) => {
        const [down, across] = [Math.abs(Math.floor(index / size) - row), Math.abs((index % size) - column)];
        return down + across > 0 && (down === 0 || across === 0 || down === across);
      });
      return program.apply('andNot', cell(row, column), program.fold('or', attacked));
    });
    return program.fold('or', placements);
  });
  program.fold('and', rows);
  return program.finish();
}

/** The low half of a product, by shifting and adding. */
function multiply(program: Program, a: Value[], b: Value[]): Value[] {
  const product = a.map((bit) => program.apply('and', bit, b[0]));
  for (let shift = 1; shift < a.length; shift++) {
    let carry = program.apply('xor', a[0], a[0]);
    for (let bit = shift; bit < a.length; bit++) {
      const term = program.apply('and', a[bit - shift], b[shift]);
      const differ = program.apply('xor', product[bit], term);
      const both = program.apply('and', product[bit], term);
      product[bit] = program.apply('xor', differ, carry);
      if (bit + 1 < a.length) carry = program.apply('or', both, program.apply('and', differ, carry));
    }
  }
  return product;
}

/** Exclusive ors, which no order keeps small; with `reorderFrom`, mostly sifting. */
export function multiplier(width: number, reorderFrom = 0): Program {
  const program = new Program(`${width}-bit multiplier${reorderFrom ? ', sifted' : ''}`, 2 * width, reorderFrom);
  multiply(program, program.variables.slice(0, width), program.variables.slice(width));
  return program.finish();
}

/** Relational products: for which `a` does some `b` set the product's top bit and one other? */
export function images(width: number): Program {
  const program = new Program(`images of a ${width}-bit multiplier`, 2 * width);
  const [a, b] = [0, 1].map((side) => program.variables.filter((_, index) => index % 2 === side));
  const product = multiply(program, a, b);
  const answers = range(width).flatMap((hidden) => {
    const cube = program.fold('and', b.slice(hidden));
    return product.slice(-4, -1).map((bit) => program.apply('andExists', product[width - 1], bit, cube));
  });
  program.fold('or', answers);
  return program.finish();
}
