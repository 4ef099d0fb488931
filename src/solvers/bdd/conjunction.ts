import type { Bdd, Variable } from './bdd.js';
import type { Manager } from './manager.js';

/** Conjuncts are joined while the result stays under this many nodes. */
const CLUSTER_NODES = 4000;

/** A large conjunction, kept in parts so that variables can be quantified before all of it is built. */
export class Conjunction {
  readonly clusters: Bdd[];
  /** Per variable, the last cluster that reads it. */
  private readonly lastUse = new Map<Variable, number>();
  private readonly hidden: ReadonlySet<Variable>;

  /** @param hidden are variables that only the parts read, and that every product quantifies. */
  constructor(
    private readonly manager: Manager,
    parts: readonly Bdd[],
    hidden: readonly Variable[] = [],
  ) {
    this.hidden = new Set(hidden);
    this.clusters = manager.scope(() => this.hideLocal(cluster(manager, this.hideLocal(parts))));
    this.clusters.forEach((part, i) => part.support().forEach((variable) => this.lastUse.set(variable, i)));
  }

  /**
   * The conjunction with `set`, less the quantified and the hidden variables.
   *
   * @param fixed is a cube of values that are put in place of their variables first.
   */
  product(set: Bdd, quantified: readonly Variable[], fixed?: Bdd): Bdd {
    const { manager, clusters } = this;
    const due = clusters.map((): Variable[] => []);
    for (const variable of quantified) due[this.lastUse.get(variable) ?? 0].push(variable);
    for (const variable of this.hidden) due[this.lastUse.get(variable) ?? -1]?.push(variable);
    const result = set.copy();
    clusters.forEach((part, i) =>
      result.update((f) => f.andExists(fixed ? part.given(fixed) : part, manager.cube(due[i]))),
    );
    return result;
  }

  /** Quantifies at once each hidden variable that only one part reads. */
  private hideLocal(parts: readonly Bdd[]): Bdd[] {
    const supports = parts.map((part) => part.support().filter((variable) => this.hidden.has(variable)));
    const readers = new Map<Variable, number>();
    for (const variable of supports.flat()) readers.set(variable, (readers.get(variable) ?? 0) + 1);
    return parts.map((part, i) =>
      part.exists(this.manager.cube(supports[i].filter((variable) => readers.get(variable) === 1))),
    );
  }
}

/** Sorts the parts by where they stand in the variable order, and joins neighbours. */
function cluster(manager: Manager, parts: readonly Bdd[]): Bdd[] {
  const bottom = (part: Bdd): number => manager.level(part.support().at(-1) ?? 0);
  const sorted = parts
    .filter((part) => !part.isTrue)
    .map((part) => ({ part, level: part.isFalse ? 0 : bottom(part) }))
    .sort((a, b) => b.level - a.level);
  const clusters = [manager.constant(true)];
  for (const { part } of sorted) {
    const last = clusters[clusters.length - 1];
    const joined = last.isTrue || last.size + part.size < CLUSTER_NODES ? last.and(part) : undefined;
    if (joined && (last.isTrue || joined.size < CLUSTER_NODES)) {
      last.release();
      clusters[clusters.length - 1] = joined;
    } else {
      joined?.release();
      clusters.push(part.copy());
    }
  }
  return clusters;
}
