// What probes show, as sums and products of variables that each have a role.
import { lookUp } from '../../base/lists.js';
import { FALSE, type Lit, nodeOf } from '../../model/circuit/aig.js';
import { summands, Xag } from '../../model/circuit/xag.js';

/** The roles of variables, as flags. A node has those of all the variables that it reads. */
export const PUBLIC = 0;
/** A fair coin that H never sees. */
export const COIN = 1;
export const SECRET = 2;
/** A latch that a coin or a secret can reach. */
export const STATE = 4;

const PRIVATE = COIN | SECRET | STATE;

/** A sum, as its nodes in rising order. Constants and public terms are left out: L can subtract them. */
export type Row = readonly number[];

export function addRows(a: Row, b: Row): Row {
  const sum: number[] = [];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    if (a[i] < b[j]) sum.push(a[i++]);
    else if (a[i] > b[j]) sum.push(b[j++]);
    else [i, j] = [i + 1, j + 1];
  }
  while (i < a.length) sum.push(a[i++]);
  while (j < b.length) sum.push(b[j++]);
  return sum;
}

/** The reduced row echelon form, with each row's last node as its pivot. Rows that span one space have the same form. */
export function echelon(rows: readonly Row[]): Row[] {
  const byPivot = new Map<number, Row>();
  for (let row of rows) {
    for (let other; row.length > 0 && (other = byPivot.get(row[row.length - 1]));) row = addRows(row, other);
    if (row.length > 0) byPivot.set(row[row.length - 1], row);
  }
  return Array.from(Int32Array.from(byPivot.keys()).sort(), (pivot) => {
    const row = byPivot.get(pivot) as Row;
    let reduced = row;
    for (const node of row)
      if (node !== pivot && byPivot.has(node)) reduced = addRows(reduced, byPivot.get(node) as Row);
    byPivot.set(pivot, reduced);
    return reduced;
  });
}

/** An XOR-AND graph whose variables have roles. */
export class Terms extends Xag {
  private readonly roles = [PUBLIC];
  private readonly depths = [0];
  /** The products alone, as an AIG has them. */
  private readonly products = { left: [-1], right: [-1] };
  private readonly spares = new Map<number, Lit[]>();

  /** It finds sums here too, as some show only once a select has its value. */
  override and(x: Lit, y: Lit): Lit {
    const lit = super.and(x, y);
    if (lit === x || lit === y || lit === FALSE) return lit;
    this.rolesOf(nodeOf(lit));
    const parts = summands(this.products, nodeOf(lit));
    return parts ? this.sum(parts) : lit;
  }

  variableWith(role: number): Lit {
    const lit = this.variable();
    this.rolesOf(nodeOf(lit));
    this.roles[nodeOf(lit)] = role;
    return lit;
  }

  /** Variables that stand for no input in particular, so that goals which differ only in their inputs become equal. */
  spare(role: number, index: number): Lit {
    const spares = lookUp(this.spares, role, () => []);
    while (spares.length <= index) spares.push(this.variableWith(role));
    return spares[index];
  }

  rolesOf(node: number): number {
    const { roles, depths, operands, products } = this;
    for (let next = roles.length; next <= node; next++) {
      let [role, depth] = [PUBLIC, 0];
      for (const lit of operands[next]) {
        role |= roles[nodeOf(lit)];
        depth = Math.max(depth, depths[nodeOf(lit)] + 1);
      }
      const [left = -1, right = -1] = this.isSum(next) ? [] : operands[next];
      products.left.push(left);
      products.right.push(right);
      roles.push(role);
      depths.push(depth);
    }
    return roles[node];
  }

  /** The length of the longest path to a variable. */
  depthOf(node: number): number {
    this.rolesOf(node);
    return this.depths[node];
  }

  isPublic(node: number): boolean {
    return (this.rolesOf(node) & PRIVATE) === 0;
  }

  rolesIn(rows: readonly Row[]): number {
    let roles = PUBLIC;
    for (const row of rows) for (const node of row) roles |= this.rolesOf(node);
    return roles;
  }

  rowOf(lit: Lit): Row {
    const node = nodeOf(lit);
    return (this.isSum(node) ? this.below(node) : [node]).filter((term) => !this.isPublic(term));
  }

  /** The nodes that the rows read, themselves included. It stops once there are more than `most`. */
  coneOf(rows: readonly Row[], most = Infinity): Set<number> {
    const cone = new Set(rows.flat());
    for (const node of cone) {
      if (cone.size > most) break;
      for (const lit of this.operands[node]) cone.add(nodeOf(lit));
    }
    return cone;
  }

  /**
   * The rows with some nodes replaced. `replace` is asked once for each node, from the top down. Unlike `substituter`,
   * this takes no time for the parts of the graph that the rows do not read.
   */
  replaced(rows: readonly Row[], replace: (node: number) => Lit | undefined): Row[] {
    const copies = new Map<number, Lit>([[0, FALSE]]);
    const copy = (lit: Lit): Lit => lookUp(copies, nodeOf(lit), () => rebuild(nodeOf(lit))) ^ (lit & 1);
    const rebuild = (node: number): Lit => {
      const given = replace(node);
      if (given !== undefined || this.isVariable(node)) return given ?? 2 * node;
      const operands = this.operands[node].map(copy);
      return this.isSum(node) ? this.sum(operands) : this.and(operands[0], operands[1]);
    };
    return rows.map((row) => row.reduce<Row>((sum, node) => addRows(sum, this.rowOf(copy(2 * node))), []));
  }

  /** The rows with spare variables in place of all but the latches that `isKept`. Any other latch must be public. */
  anonymous(rows: readonly Row[], isKept: (latch: number) => boolean): Row[] {
    const counts = new Map<number, number>();
    const next = (role: number): Lit => {
      const index = counts.get(role) ?? 0;
      counts.set(role, index + 1);
      return this.spare(role, index);
    };
    return this.replaced(rows, (node) => {
      if (this.isPublic(node)) return next(PUBLIC);
      if (!this.isVariable(node)) return undefined;
      const role = this.rolesOf(node);
      return role & STATE ? (isKept(node) ? undefined : next(PUBLIC)) : next(role);
    });
  }
}
