import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { listSome } from '../../../../base/words.js';
import { Aig, FALSE, isGate, nodeOf, not, type Lit } from '../../../../model/circuit/aig.js';
import { quote } from '../../text.js';
import type { Leaf, Netlist } from './netlist.js';
import { isNeverTrue } from './truth.js';

/**
 * Also folds a gate with the gates just below it. Multiplexers are built before their nets are known, and this is
 * what turns `c ? a : a` into `a` afterwards, so that `a` does not seem to depend on `c`.
 */
export class FoldingAig extends Aig {
  override and(a: Lit, b: Lit): Lit {
    return this.fold(a, b) ?? this.fold(b, a) ?? super.and(a, b);
  }

  private fold(a: Lit, gate: Lit): Lit | undefined {
    const p = this.left[nodeOf(gate)];
    const q = this.right[nodeOf(gate)];
    if (p < 0) return undefined;
    const negated = gate & 1;
    if (a === not(p) || a === not(q)) return negated ? a : FALSE;
    if (a === p || a === q) return negated ? super.and(a, not(a === p ? q : p)) : gate;
    if (!(negated & a)) return undefined;
    const r = this.left[nodeOf(a)];
    const s = this.right[nodeOf(a)];
    if ((p === r && q === not(s)) || (p === s && q === not(r))) return not(p);
    if ((q === r && p === not(s)) || (q === s && p === not(r))) return not(q);
    return undefined;
  }
}

const NEW = -1;
const OPEN = -2;
/** How much of a loop is kept for its message. */
const LOOP_SAMPLE = 200;

/** Replaces nets by their drivers, giving a graph whose variables are all leaves. */
export class Resolver {
  readonly aig = new FoldingAig();
  /** By node of `aig`. */
  readonly leaves = new Map<number, Leaf>();
  /** The nodes of the netlist that lie on the loops found so far. */
  readonly looping = new Set<number>();
  private readonly copies: Int32Array;
  private readonly impossible = new Map<Lit, boolean>();

  constructor(private readonly netlist: Netlist) {
    this.copies = new Int32Array(netlist.size).fill(NEW);
    this.copies[0] = FALSE;
  }

  resolve(root: Lit): Lit {
    const known = this.copies[nodeOf(root)];
    return known >= 0 ? known ^ (root & 1) : this.resolveAfresh(root);
  }

  private resolveAfresh(root: Lit): Lit {
    const { netlist, copies } = this;
    const path: number[] = [];
    const enter = (node: number): void => {
      copies[node] = OPEN;
      path.push(node);
    };
    const valueOf = (lit: Lit): Lit => {
      const copy = copies[nodeOf(lit)];
      return copy === OPEN ? this.loop(nodeOf(lit), path) : copy ^ (lit & 1);
    };
    const isFalse = (lit: Lit): boolean => copies[nodeOf(lit)] === (lit & 1);

    if (copies[nodeOf(root)] === NEW) enter(nodeOf(root));
    while (path.length > 0) {
      const node = path[path.length - 1];
      const gate = isGate(netlist, node);
      const latch = gate ? undefined : netlist.latches.get(node);
      const a = gate ? netlist.left[node] : (latch?.enable ?? netlist.driverOf(node));
      // A latch that is always open is a wire. Any other is a leaf, as it may part a loop.
      const isOpen = latch !== undefined && isFalse(not(latch.enable));
      const b = gate ? netlist.right[node] : isOpen ? latch.data : a;
      let copy: Lit | undefined;
      if (a === undefined || b === undefined) copy = this.leaf(netlist.leaves.get(node));
      else if (latch && !isOpen && copies[nodeOf(a)] !== NEW) copy = this.leaf(latch);
      else if (isFalse(a) || isFalse(b)) copy = FALSE;
      else if (copies[nodeOf(a)] === NEW) enter(nodeOf(a));
      else if (copies[nodeOf(b)] === NEW) enter(nodeOf(b));
      else copy = gate ? this.aig.and(valueOf(a), valueOf(b)) : valueOf(b);
      if (copy === undefined) continue;
      copies[path.pop() as number] = !gate && netlist.guards.has(node) && this.isImpossible(copy) ? FALSE : copy;
    }
    return valueOf(root);
  }

  /** Makes a net, which has not been resolved yet, a leaf. */
  assign(net: Lit, leaf: Leaf): void {
    this.copies[nodeOf(net)] = this.leaf(leaf);
  }

  private isImpossible(lit: Lit): boolean {
    return lookUp(this.impossible, lit, () => isNeverTrue(this.aig, lit));
  }

  private leaf(leaf: Leaf | undefined): Lit {
    const lit = this.aig.variable();
    if (leaf) this.leaves.set(nodeOf(lit), leaf);
    return lit;
  }

  /** Stands for a value that depends on itself. A constant may yet cut it off, so it is not an error at once. */
  private loop(start: number, path: number[]): Lit {
    const recent = path.slice(-LOOP_SAMPLE);
    const nodes = [start, ...recent.slice(recent.lastIndexOf(start) + 1)];
    for (const node of nodes) this.looping.add(node);
    return this.leaf({ kind: 'refused', error: () => loopError(this.netlist, nodes) });
  }
}

function loopError(netlist: Netlist, nodes: number[]): InputError {
  const nets = nodes.flatMap((node) => netlist.declared(node) ?? []);
  const names = [...new Set(nets.map(({ name }) => quote(name)))];
  const message = `There is a combinational loop${names.length > 0 ? ` through ${listSome(names)}` : ''}.`;
  return new InputError('unsupported', message, nets[0]?.place);
}
