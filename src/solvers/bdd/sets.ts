// Functions as sets of numbers or assignments: building, listing and counting them.
import { foldDiagram } from '../../model/diagram.js';
import type { Bdd, Variable } from './bdd.js';
import { toDiagram } from './diagram.js';
import type { Manager } from './manager.js';

/** A column of numbers, and the variables that spell one of them, least significant first. */
export interface Column {
  variables: readonly Variable[];
  values: ArrayLike<number>;
}

/** The relation that holds exactly the first `rows` rows of the columns. */
export function fromRows(manager: Manager, columns: readonly Column[], rows: number): Bdd {
  const bits = columns
    .flatMap(({ variables, values }) => variables.map((variable, shift) => ({ variable, values, shift })))
    .sort((a, b) => manager.level(a.variable) - manager.level(b.variable));
  const order = Int32Array.from({ length: rows }, (_, row) => row);
  const build = (depth: number, start: number, end: number): Bdd => {
    if (start === end || depth === bits.length) return manager.constant(start < end);
    if (end - start === 1) {
      const rest = bits.slice(depth);
      const isSet = (i: number): boolean => ((rest[i].values[order[start]] >> rest[i].shift) & 1) === 1;
      return manager.cube(
        rest.map((bit) => bit.variable),
        isSet,
      );
    }
    const { variable, values, shift } = bits[depth];
    let middle = start;
    for (let i = start; i < end; i++) {
      const row = order[i];
      if ((values[row] >> shift) & 1) continue;
      order[i] = order[middle];
      order[middle++] = row;
    }
    return manager.scope(() =>
      manager.variable(variable).ite(build(depth + 1, middle, end), build(depth + 1, start, middle)),
    );
  };
  return build(0, 0, rows);
}

/** Calls `visit` with each satisfying assignment to `variables`, which must include the function's support. */
export function forEachAssignment(
  f: Bdd,
  variables: readonly Variable[],
  visit: (isSet: (variable: Variable) => boolean) => void,
): void {
  const { manager } = f;
  const { nodes, roots } = toDiagram([f]);
  const sorted = variables.toSorted((a, b) => manager.level(a) - manager.level(b));
  const values = new Uint8Array(manager.variableCount);
  const isSet = (variable: Variable): boolean => values[variable] === 1;
  const walk = (reference: number, depth: number): void => {
    if (reference === 0) return;
    manager.budget.spend(10);
    if (depth === sorted.length) return visit(isSet);
    const at = 3 * ((reference >> 1) - 1);
    const tested = reference > 1 && nodes[at] === sorted[depth];
    for (const value of [0, 1]) {
      values[sorted[depth]] = value;
      walk(tested ? nodes[at + 1 + value] ^ (reference & 1) : reference, depth + 1);
    }
  };
  walk(roots[0], 0);
}

/** The number that the variables spell, least significant first. */
export const spell = (variables: readonly Variable[], isSet: (variable: Variable) => boolean): number =>
  variables.reduce((sum, variable, i) => (isSet(variable) ? sum | (1 << i) : sum), 0);

/** The numbers in a set. */
export function members(f: Bdd, variables: readonly Variable[]): number[] {
  const found: number[] = [];
  forEachAssignment(f, variables, (isSet) => found.push(spell(variables, isSet)));
  return found;
}

/** The exact number of satisfying assignments to `width` variables, which must include the function's support. */
export function count(f: Bdd, width: number): bigint {
  const all = 1n << BigInt(width);
  const average = (_: Variable, then: bigint, otherwise: bigint): bigint => (then + otherwise) / 2n;
  return foldDiagram(toDiagram([f]), 0n, (n) => all - n, average)[0];
}
