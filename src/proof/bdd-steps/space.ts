import { LimitReached } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import type { Bdd, Variable } from '../../solvers/bdd/bdd.js';
import { fromDiagram, toDiagram } from '../../solvers/bdd/diagram.js';
import type { Manager } from '../../solvers/bdd/manager.js';
import type { Formulas } from '../evidence/shapes.js';
import type { Lit } from '../../model/circuit/aig.js';
import { bitsOf, initialState, litsOf, type Source, SOURCES } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { build } from '../../solvers/bdd/gates.js';
import { orderOfSystem } from '../../solvers/bdd/order.js';

const PARTS = [...SOURCES, 'lowSeen', 'highSeen'] as const;
export type Part = (typeof PARTS)[number];

/** Which copy of each list a function reads; 0 if none is given. */
export type Copies = Partial<Record<Source, number>>;

/** The copies of the latches that stand for a state s, a second state t, and their successors. */
export const [S, T, NEXT_S, NEXT_T] = [0, 1, 2, 3];

const STACKED_VARIABLES = 2048;

export const bitCount = (system: System): number => PARTS.reduce((sum, part) => sum + system[part].length, 0);

export interface SpaceOptions {
  /** The system's bits, top first, as `orderOfSystem` numbers them. */
  order?: readonly number[];
  /** Keeps the order fixed. */
  fixed?: boolean;
  /** For work of one round, which seldom repays sifting: it starts only when the diagrams are large. */
  brief?: boolean;
  /** Puts further copies of inputs and observations on top, in the order in which they are asked for, and fixes it. */
  stacked?: boolean;
}

/** BDD variables for a system: any number of copies of each bit, which stay next to each other. */
export class Space {
  private readonly width: number;
  private readonly stack?: Variable[];
  private readonly offsets = new Map<Part, number>();
  private readonly sources = new Map<Lit, { source: Source; index: number }>();
  private readonly copies = new Map<number, Variable[]>();
  /** Per variable, its copy times `width`, plus its bit. */
  private readonly numbers: number[] = [];

  constructor(
    readonly manager: Manager,
    readonly system: System,
    { order = orderOfSystem(system), brief = false, stacked = false, fixed = stacked }: SpaceOptions = {},
  ) {
    this.stack = stacked ? manager.addVariables(STACKED_VARIABLES) : undefined;
    this.width = bitCount(system);
    const variableOf: Variable[] = [];
    manager.addVariables(this.width).forEach((variable, i) => {
      variableOf[order[i]] = variable;
      this.numbers[variable] = order[i];
    });
    let offset = 0;
    for (const part of PARTS) {
      this.offsets.set(part, offset);
      this.copies.set(PARTS.indexOf(part), variableOf.slice(offset, (offset += system[part].length)));
    }
    for (const source of SOURCES) system[source].forEach(({ lit }, index) => this.sources.set(lit, { source, index }));
    // Sifting takes time quadratic in the variables, and a wide datapath in a good order gains nothing from it.
    if (!fixed) manager.reorderFrom((brief ? 300_000 : 10_000) + this.width ** 2 / 2);
  }

  variables(part: Part, copy = 0): Variable[] {
    return lookUp(this.copies, copy * PARTS.length + PARTS.indexOf(part), () => {
      const first = this.variables(part);
      const added =
        (part !== 'latches' && this.stack?.splice(0, first.length)) || this.manager.addVariablesBeside(first);
      if (added.length < first.length) throw new LimitReached('capacity', 'a history has too many bits');
      added.forEach((variable, i) => (this.numbers[variable] = copy * this.width + (this.offsets.get(part) ?? 0) + i));
      return added;
    });
  }

  /** Which bit, and which copy of it, a variable's number in a diagram stands for. */
  locate(number: number): { part: Part; index: number; copy: number } {
    const bit = number % this.width;
    const part = PARTS.findLast((each) => (this.offsets.get(each) ?? 0) <= bit) ?? 'latches';
    return { part, index: bit - (this.offsets.get(part) ?? 0), copy: Math.floor(number / this.width) };
  }

  locateVariable(variable: Variable): { part: Part; index: number; copy: number } {
    return this.locate(this.numbers[variable]);
  }

  functions(lits: readonly Lit[], copies: Copies = {}): Bdd[] {
    return build(this.manager, this.system.gates, lits, (lit) => {
      const { source, index } = this.sources.get(lit) as { source: Source; index: number };
      return this.manager.variable(this.variables(source, copies[source])[index]);
    });
  }

  /** The conjuncts of a step, with the next state in copy `to` and the `observed` lists in copy 0. */
  step(copies: Copies, to: number, observed: readonly ('lowSeen' | 'highSeen')[] = []): Bdd[] {
    const { manager, system } = this;
    const outputs = [...this.variables('latches', to), ...observed.flatMap((part) => this.variables(part))];
    const lits = [...system.latches.map(({ next }) => next), ...observed.flatMap((part) => litsOf(system[part]))];
    return manager.scope(() =>
      this.functions([...lits, ...system.constraints], copies).map((f, i) =>
        i < lits.length ? f.iff(manager.variable(outputs[i])) : f,
      ),
    );
  }

  /** That a copy of a list has these values. */
  is(part: Part, copy: number, bits: Bits): Bdd {
    return this.manager.cube(this.variables(part, copy), (i) => bits[i] === '1');
  }

  initial(copy: number): Bdd {
    return this.is('latches', copy, initialState(this.system));
  }

  /** A copy's values in an example. */
  read(example: ReadonlySet<Variable>, part: Part, copy = 0): Bits {
    return bitsOf(this.variables(part, copy), (variable) => example.has(variable));
  }

  save(functions: readonly Bdd[]): Formulas {
    const level = (bit: number): number => {
      const { part, index } = this.locate(bit);
      return this.manager.level(this.variables(part)[index]);
    };
    const levels = range(this.width).map(level);
    const order = range(this.width).sort((a, b) => levels[a] - levels[b]);
    return { order, diagram: toDiagram(functions, (variable) => this.numbers[variable]) };
  }

  /** Reads saved functions, with `copyFor` choosing the copy that stands for each saved one. */
  load({ diagram }: Formulas, copyFor: (part: Part, copy: number) => number): Bdd[] {
    return fromDiagram(this.manager, diagram, (number) => {
      const { part, index, copy } = this.locate(number);
      return this.variables(part, copyFor(part, copy))[index];
    });
  }
}
