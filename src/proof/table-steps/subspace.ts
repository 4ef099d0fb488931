// Exact linear algebra on sparse vectors. Only their spans matter, so they are scaled to stay whole and small.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';

/** A weight for each state. One that is 0 is left out. */
export type StateVector = Map<number, bigint>;

export function addAt(vector: StateVector, state: number, weight: bigint): void {
  const sum = (vector.get(state) ?? 0n) + weight;
  if (sum === 0n) vector.delete(state);
  else vector.set(state, sum);
}

export function sumOf(vector: StateVector): bigint {
  let sum = 0n;
  for (const weight of vector.values()) sum += weight;
  return sum;
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first < 0n ? -first : first, second < 0n ? -second : second];
  while (b > 0n) [a, b] = [b, a % b];
  return a;
}

function inLowestTerms(vector: StateVector): StateVector {
  let divisor = 0n;
  for (const weight of vector.values()) if ((divisor = gcd(weight, divisor)) === 1n) return vector;
  for (const [state, weight] of vector) vector.set(state, weight / divisor);
  return vector;
}

/**
 * The span of some vectors, in reduced row echelon form. That form depends on the space and not on the vectors that
 * came, so its numbers stay small where the probabilities of long runs do not.
 */
export class Subspace {
  /** By pivot: a state at which no other row has a weight. */
  readonly rows = new Map<number, StateVector>();
  /** By state: the pivots of the rows that have had a weight there. */
  private readonly users = new Map<number, Set<number>>();

  constructor(private readonly budget: Budget) {}

  has(vector: StateVector): boolean {
    return this.remainderOf(vector).size === 0;
  }

  /** If the vector is new: adds it, and returns a multiple of it less a vector that was there before. */
  add(vector: StateVector): StateVector | undefined {
    const row = this.remainderOf(vector);
    if (row.size === 0) return undefined;
    // The state that the fewest rows use changes the fewest.
    const usersOf = (state: number): Set<number> => lookUp(this.users, state, () => new Set());
    const pivot = [...row.keys()].reduce((best, state) => (usersOf(state).size <= usersOf(best).size ? state : best));
    const store = (at: number, stored: StateVector): void => {
      this.rows.set(at, stored);
      for (const state of row.keys()) usersOf(state).add(at);
    };
    for (const other of usersOf(pivot))
      store(other, this.eliminate(this.rows.get(other) as StateVector, [[pivot, row]]));
    store(pivot, row);
    this.users.delete(pivot);
    return row;
  }

  private remainderOf(vector: StateVector): StateVector {
    const rows: [number, StateVector][] = [];
    for (const state of vector.keys()) {
      const row = this.rows.get(state);
      if (row) rows.push([state, row]);
    }
    return this.eliminate(vector, rows);
  }

  /** scale · (vector − Σ vector[pivot] / row[pivot] · row), for the least scale that keeps it whole. */
  private eliminate(vector: StateVector, rows: readonly [pivot: number, row: StateVector][]): StateVector {
    let scale = 1n;
    for (const [pivot, row] of rows) scale *= (row.get(pivot) as bigint) / gcd(scale, row.get(pivot) as bigint);
    const rest: StateVector = new Map();
    for (const [state, weight] of vector) rest.set(state, scale * weight);
    for (const [pivot, row] of rows) {
      const factor = (vector.get(pivot) ?? 0n) * (scale / (row.get(pivot) as bigint));
      for (const [state, weight] of row) addAt(rest, state, -factor * weight);
      this.budget.spend(200 * row.size);
    }
    this.budget.spend(200 * vector.size);
    return inLowestTerms(rest);
  }
}
