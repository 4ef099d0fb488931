import { type Budget, LimitReached, MIB } from '../../base/budget.js';
import { Bdd, type BddOwner, type Variable } from './bdd.js';
import { type Cudd, Instance, negated, type Pointer } from './instance.js';

const MAX_VARIABLES = 65_534;

/** An instance that grew past this is dropped after use, as WebAssembly memory cannot shrink. */
const REUSE_BYTES = 16 * MIB;

const spares: Instance[] = [];

/** Runs `work` with a new manager, and frees all its BDDs afterwards. The result must hold none. */
export function withManager<T>(budget: Budget, work: (manager: Manager) => T): T {
  const instance = spares.pop() ?? new Instance(budget);
  instance.budget = budget;
  budget.bddBytes += instance.bytes;
  try {
    const manager = new Manager(instance, budget);
    const result = work(manager);
    budget.hold(manager.liveNodes);
    // After an exception CUDD may be in the middle of an operation, so only this path uses the instance again.
    if (instance.bytes <= REUSE_BYTES) {
      manager.close();
      spares.push(instance);
    }
    return result;
  } finally {
    budget.bddBytes -= instance.bytes;
  }
}

/** Makes BDDs and owns them. Each belongs to the innermost {@link scope} that was open when it was made. */
export class Manager implements BddOwner {
  readonly cudd: Cudd;
  readonly truePointer: Pointer;
  variableCount = 0;
  private readonly owned: Bdd[] = [];
  private readonly kept: Bdd[] = [];

  constructor(
    readonly instance: Instance,
    readonly budget: Budget,
  ) {
    this.cudd = instance.cudd;
    if (!this.cudd.open(Math.min(budget.limits.bytes / MIB, 4096))) throw new LimitReached('memory');
    this.truePointer = this.cudd.one();
  }

  get liveNodes(): number {
    return this.cudd.liveNodes();
  }

  /** Runs `work`, then frees every BDD that it made and did not return, alone or in arrays and plain objects. */
  scope<T>(work: () => T): T {
    const start = this.owned.length;
    const result = work();
    const returned = collect(result, new Set());
    let end = start;
    for (let i = start; i < this.owned.length; i++) {
      if (returned.has(this.owned[i])) this.owned[end++] = this.owned[i];
      else this.owned[i].release();
    }
    this.owned.length = end;
    return result;
  }

  /** A handle to the same function that outlives every scope. */
  keep(f: Bdd): Bdd {
    const copy = new Bdd(this, this.cudd.ref(f.pointer));
    this.kept.push(copy);
    return copy;
  }

  /** Takes over a reference that CUDD returned. */
  adopt(pointer: Pointer): Bdd {
    if ((pointer & ~1) === 0) throw new LimitReached('memory');
    const f = new Bdd(this, pointer);
    this.owned.push(f);
    return f;
  }

  constant(value: boolean): Bdd {
    return this.adopt(this.cudd.ref(value ? this.truePointer : negated(this.truePointer)));
  }

  variable(variable: Variable): Bdd {
    if (!(variable >= 0 && variable < this.variableCount)) throw new Error(`no BDD variable ${variable}`);
    return this.adopt(this.cudd.ref(this.cudd.variable(variable)));
  }

  all(parts: readonly Bdd[]): Bdd {
    return this.scope(() => balanced(parts, (f, g) => f.and(g)) ?? this.constant(true));
  }

  any(parts: readonly Bdd[]): Bdd {
    return this.scope(() => balanced(parts, (f, g) => f.or(g)) ?? this.constant(false));
  }

  /** The conjunction of the variables, each negated where `value` says false. With no `value`, a set to quantify. */
  cube(variables: readonly Variable[], value?: (position: number) => boolean): Bdd {
    const literals = variables.map((variable, i) => 2 * variable + (value && !value(i) ? 1 : 0));
    this.instance.scratch(literals.length).set(literals);
    return this.adopt(this.cudd.cube(literals.length));
  }

  /** The variables, least significant first, spell `value`. */
  number(variables: readonly Variable[], value: number): Bdd {
    return this.cube(variables, (i) => ((value >> i) & 1) === 1);
  }

  /** New variables at the bottom of the order. */
  addVariables(count: number): Variable[] {
    return this.add(count, false);
  }

  /** A new variable beside each given one. Reordering keeps such neighbours together. */
  addVariablesBeside(neighbours: readonly Variable[]): Variable[] {
    this.instance.scratch(neighbours.length).set(neighbours);
    return this.add(neighbours.length, true);
  }

  level(variable: Variable): number {
    return this.cudd.level(variable);
  }

  /** Sifts the variables once there are `nodes` live nodes, and again whenever they have doubled. */
  reorderFrom(nodes: number): void {
    this.cudd.reorderFrom(nodes);
  }

  close(): void {
    for (const f of [...this.owned, ...this.kept]) f.release();
    const leaked = this.cudd.close();
    if (leaked > 0) throw new Error(`${leaked} BDD nodes were never released`);
  }

  private add(count: number, beside: boolean): Variable[] {
    const first = this.variableCount;
    if (first + count > MAX_VARIABLES) throw new LimitReached('capacity', `CUDD has only ${MAX_VARIABLES} variables`);
    if (count > 0 && !this.cudd.addVariables(count, Number(beside))) throw new LimitReached('memory');
    this.variableCount += count;
    return Array.from({ length: count }, (_, i) => first + i);
  }
}

function collect(value: unknown, found: Set<Bdd>): Set<Bdd> {
  if (value instanceof Bdd) found.add(value);
  else if (Array.isArray(value)) for (const item of value) collect(item, found);
  else if (value instanceof Object && value.constructor === Object) collect(Object.values(value), found);
  return found;
}

/** Combines neighbours pairwise, which keeps the intermediate results small. */
function balanced(parts: readonly Bdd[], combine: (f: Bdd, g: Bdd) => Bdd): Bdd | undefined {
  if (parts.length <= 1) return parts.at(0)?.copy();
  const middle = parts.length >> 1;
  const [f, g] = [balanced(parts.slice(0, middle), combine), balanced(parts.slice(middle), combine)] as Bdd[];
  const result = combine(f, g);
  f.release();
  g.release();
  return result;
}
