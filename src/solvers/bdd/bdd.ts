import { type Budget, LimitReached } from '../../base/budget.js';
import { type Cudd, type Instance, negated, type Pointer } from './instance.js';

/** A BDD variable's number, which reordering does not change. */
export type Variable = number;

/** What a handle needs of its manager. */
export interface BddOwner {
  readonly cudd: Cudd;
  readonly instance: Instance;
  readonly budget: Budget;
  readonly truePointer: Pointer;
  readonly variableCount: number;
  level(variable: Variable): number;
  adopt(pointer: Pointer): Bdd;
  scope<T>(work: () => T): T;
}

/** A handle to a Boolean function. Every operation returns a new handle, which the current scope owns. */
export class Bdd {
  constructor(
    readonly manager: BddOwner,
    private address: Pointer | undefined,
  ) {}

  /** Equal for equal functions, as long as a handle to them lives. */
  get pointer(): Pointer {
    if (this.address === undefined) throw new Error('a BDD was used after it was released');
    return this.address;
  }

  get isTrue(): boolean {
    return this.pointer === this.manager.truePointer;
  }

  get isFalse(): boolean {
    return this.pointer === negated(this.manager.truePointer);
  }

  /** The number of nodes. */
  get size(): number {
    return this.manager.cudd.size(this.pointer);
  }

  /** Frees the function before its scope ends. */
  release(): void {
    if (this.address !== undefined) this.manager.cudd.deref(this.address);
    this.address = undefined;
  }

  /** Makes this handle stand for what `compute` returns, and frees all else that it made: the step of a fixpoint. */
  update(compute: (current: Bdd) => Bdd): void {
    this.manager.scope(() => {
      const next = this.manager.cudd.ref(compute(this).pointer);
      this.release();
      this.address = next;
    });
  }

  copy(): Bdd {
    return this.manager.adopt(this.manager.cudd.ref(this.pointer));
  }

  not(): Bdd {
    return this.manager.adopt(this.manager.cudd.ref(negated(this.pointer)));
  }

  and(g: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.and(this.pointer, g.pointer));
  }

  andNot(g: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.and(this.pointer, negated(g.pointer)));
  }

  or(g: Bdd): Bdd {
    return this.manager.adopt(negated(this.manager.cudd.and(negated(this.pointer), negated(g.pointer))));
  }

  xor(g: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.xor(this.pointer, g.pointer));
  }

  iff(g: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.xor(this.pointer, negated(g.pointer)));
  }

  ite(then: Bdd, otherwise: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.ite(this.pointer, then.pointer, otherwise.pointer));
  }

  exists(cube: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.exists(this.pointer, cube.pointer));
  }

  forAll(cube: Bdd): Bdd {
    return this.manager.adopt(negated(this.manager.cudd.exists(negated(this.pointer), cube.pointer)));
  }

  /** `this.and(g).exists(cube)`, without building the conjunction. */
  andExists(g: Bdd, cube: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.andExists(this.pointer, g.pointer, cube.pointer));
  }

  /** The function with the cube's variables set as the cube says. */
  given(cube: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.cofactor(this.pointer, cube.pointer));
  }

  /** A function, usually smaller, that agrees with this one wherever `care` holds. */
  simplify(care: Bdd): Bdd {
    return this.manager.adopt(this.manager.cudd.restrict(this.pointer, care.pointer));
  }

  /** Replaces each variable by its function, all at once. */
  compose(variables: readonly Variable[], functions: readonly Bdd[]): Bdd {
    const pointers = functions.map((f) => f.pointer);
    return this.manager.adopt(this.manager.cudd.compose(this.pointer, this.passPairs(variables, pointers)));
  }

  /** Replaces each variable by another, all at once. */
  rename(from: readonly Variable[], to: readonly Variable[]): Bdd {
    return this.manager.adopt(this.manager.cudd.rename(this.pointer, this.passPairs(from, to)));
  }

  equals(g: Bdd): boolean {
    return this.pointer === g.pointer;
  }

  implies(g: Bdd): boolean {
    return this.manager.cudd.implies(this.pointer, g.pointer) !== 0;
  }

  intersects(g: Bdd): boolean {
    return this.manager.cudd.implies(this.pointer, negated(g.pointer)) === 0;
  }

  /** The variables that the function depends on, from the top of the order. */
  support(): Variable[] {
    const count = this.manager.cudd.support(this.pointer);
    if (count < 0) throw new LimitReached('memory');
    return Array.from(this.manager.instance.scratch(count));
  }

  evaluate(value: (variable: Variable) => boolean): boolean {
    const { cudd, truePointer } = this.manager;
    let f = this.pointer;
    while ((f & ~1) !== truePointer) f = value(cudd.top(f)) ? cudd.high(f) : cudd.low(f);
    return f === truePointer;
  }

  /** The variables that are true in one satisfying assignment, which sets them false where it can. */
  example(): Set<Variable> {
    if (this.isFalse) throw new Error('the false function has no example');
    const { cudd, truePointer } = this.manager;
    const set = new Set<Variable>();
    for (let f = this.pointer; f !== truePointer;) {
      const forced = cudd.low(f) === negated(truePointer);
      if (forced) set.add(cudd.top(f));
      f = forced ? cudd.high(f) : cudd.low(f);
    }
    return set;
  }

  /**
   * Reads the function as giving each state a signature, and numbers the distinct ones other than false. The state
   * variables must fill the top `levels` levels, and `blockVariables` must have been added together.
   */
  numberBlocks(levels: number, blockVariables: readonly Variable[]): { blocks: Bdd; count: number } {
    const { cudd } = this.manager;
    const blocks = this.manager.adopt(
      cudd.numberBlocks(this.pointer, levels, blockVariables[0], blockVariables.length),
    );
    if (cudd.blockCount() > 2 ** blockVariables.length)
      throw new LimitReached('capacity', 'there are too many classes of states');
    return { blocks, count: cudd.blockCount() };
  }

  private passPairs(keys: readonly number[], values: readonly number[]): number {
    if (keys.length !== values.length) throw new Error('a substitution needs one value for each variable');
    const scratch = this.manager.instance.scratch(2 * keys.length);
    keys.forEach((key, i) => {
      scratch[2 * i] = key;
      scratch[2 * i + 1] = values[i];
    });
    return keys.length;
  }
}
