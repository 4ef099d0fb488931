/** A node of an and-inverter graph, or its negation: twice the node's number, plus one if negated. */
export type Lit = number;

export const FALSE: Lit = 0;
export const TRUE: Lit = 1;

export const not = (lit: Lit): Lit => lit ^ 1;
export const nodeOf = (lit: Lit): number => lit >> 1;

/**
 * An and-inverter graph as plain data. Node 0 is the constant; a variable has -1 for both operands; any other node is
 * the conjunction of two literals of earlier nodes.
 */
export interface Gates {
  readonly left: Int32Array;
  readonly right: Int32Array;
}

export const isGate = (gates: Gates, node: number): boolean => gates.left[node] >= 0;

function hashOf(a: Lit, b: Lit): number {
  const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) | 0;
  return hash ^ (hash >>> 15);
}

/** Builds an and-inverter graph. Constants are folded, and equal gates are made once. */
export class Aig implements Gates {
  left = new Int32Array(64).fill(-1);
  right = new Int32Array(64).fill(-1);
  /** The number of nodes. The arrays are longer. */
  size = 1;
  /**
   * For each literal, the first gate that has it as its later operand, or 0. Most gates are that, and this finds them in
   * memory that has just been used, where a large hash table would miss the processor's cache.
   */
  private firstReaders = new Int32Array(128);
  /** The other gates, by their operands, with open addressing; 0 is an empty slot. */
  private slots = new Int32Array(128);
  private hashedCount = 0;

  variable(): Lit {
    return this.append(-1, -1);
  }

  and(x: Lit, y: Lit): Lit {
    const a = x < y ? x : y;
    const b = x < y ? y : x;
    if (a === FALSE || a === not(b)) return FALSE;
    if (a === TRUE || a === b) return b;
    const first = this.firstReaders[b];
    if (first) return this.left[first] === a ? 2 * first : this.hashed(a, b);
    const gate = this.append(a, b);
    this.firstReaders[b] = nodeOf(gate);
    return gate;
  }

  or(a: Lit, b: Lit): Lit {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Lit, b: Lit): Lit {
    // Negations move to the output, so that all four sign patterns share their gates.
    const [x, y] = [a & ~1, b & ~1];
    return this.or(this.and(x, not(y)), this.and(not(x), y)) ^ ((a ^ b) & 1);
  }

  iff(a: Lit, b: Lit): Lit {
    return not(this.xor(a, b));
  }

  ite(condition: Lit, then: Lit, otherwise: Lit): Lit {
    return then === otherwise ? then : this.or(this.and(condition, then), this.and(not(condition), otherwise));
  }

  all(lits: readonly Lit[]): Lit {
    return lits.reduce((a, b) => this.and(a, b), TRUE);
  }

  any(lits: readonly Lit[]): Lit {
    return lits.reduce((a, b) => this.or(a, b), FALSE);
  }

  /** The graph so far, as plain data. */
  gates(): Gates {
    return { left: this.left.slice(0, this.size), right: this.right.slice(0, this.size) };
  }

  private hashed(a: Lit, b: Lit): Lit {
    const slot = this.slotOf(a, b);
    if (this.slots[slot]) return 2 * this.slots[slot];
    const gate = this.append(a, b);
    this.slots[slot] = nodeOf(gate);
    if (2 * ++this.hashedCount > this.slots.length) this.rehash();
    return gate;
  }

  private slotOf(a: Lit, b: Lit): number {
    const { slots, left, right } = this;
    const mask = slots.length - 1;
    let slot = hashOf(a, b) & mask;
    while (slots[slot] && (left[slots[slot]] !== a || right[slots[slot]] !== b)) slot = (slot + 1) & mask;
    return slot;
  }

  private append(a: Lit, b: Lit): Lit {
    if (this.size === this.left.length) this.grow();
    this.left[this.size] = a;
    this.right[this.size] = b;
    return 2 * this.size++;
  }

  private grow(): void {
    const { left, right, firstReaders, size } = this;
    this.firstReaders = new Int32Array(4 * size);
    this.firstReaders.set(firstReaders);
    this.left = new Int32Array(2 * size).fill(-1);
    this.right = new Int32Array(2 * size).fill(-1);
    this.left.set(left);
    this.right.set(right);
  }

  private rehash(): void {
    const { left, right, firstReaders, size } = this;
    const slots = (this.slots = new Int32Array(4 * this.slots.length));
    const mask = slots.length - 1;
    for (let node = 1; node < size; node++) {
      if (left[node] < 0 || firstReaders[right[node]] === node) continue;
      let slot = hashOf(left[node], right[node]) & mask;
      while (slots[slot]) slot = (slot + 1) & mask;
      slots[slot] = node;
    }
  }
}

/** Copies literals into another graph on demand, with `replace` giving the literal that stands for each variable. */
export function copier(from: Gates, to: Aig, replace: (variable: Lit) => Lit): (lit: Lit) => Lit {
  const copies = new Int32Array(from.left.length).fill(-1);
  copies[0] = FALSE;
  const copyOf = (lit: Lit): Lit => copies[nodeOf(lit)] ^ (lit & 1);
  return (root) => {
    if (copies[nodeOf(root)] >= 0) return copyOf(root);
    const pending = [nodeOf(root)];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const a = from.left[node];
      const b = from.right[node];
      if (copies[node] >= 0) pending.pop();
      else if (a < 0) copies[node] = replace(2 * node);
      else if (copies[nodeOf(a)] < 0) pending.push(nodeOf(a));
      else if (copyOf(a) === FALSE) copies[node] = FALSE;
      else if (copies[nodeOf(b)] < 0) pending.push(nodeOf(b));
      else copies[node] = to.and(copyOf(a), copyOf(b));
    }
    return copyOf(root);
  };
}

/** A copy of a graph that can grow, and has the same literals. */
export function reopened(gates: Gates): Aig {
  const aig = new Aig();
  const copy = copier(gates, aig, () => aig.variable());
  for (let node = 1; node < gates.left.length; node++) copy(2 * node);
  return aig;
}

/** The variables that `roots` are built from, as positive literals. */
export function support(gates: Gates, roots: readonly Lit[]): Lit[] {
  const seen = new Set(roots.map(nodeOf));
  const variables: Lit[] = [];
  for (const node of seen) {
    if (isGate(gates, node)) seen.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
    else if (node > 0) variables.push(2 * node);
  }
  return variables;
}

/** The literals whose conjunction `root` is, none of which is a conjunction itself. */
export function conjunctsOf(gates: Gates, root: Lit): Lit[] {
  const isConjunction = (lit: Lit): boolean => (lit & 1) === 0 && isGate(gates, nodeOf(lit));
  const lits = new Set([root]);
  for (const lit of lits) if (isConjunction(lit)) lits.add(gates.left[nodeOf(lit)]).add(gates.right[nodeOf(lit)]);
  return [...lits].filter((lit) => !isConjunction(lit));
}

/** Evaluates a graph on 32 assignments at once: bit k of every word belongs to assignment k. */
export class Simulator {
  private readonly words: Int32Array;

  constructor(private readonly gates: Gates) {
    this.words = new Int32Array(gates.left.length);
  }

  set(variable: Lit, word: number): void {
    this.words[variable >> 1] = word;
  }

  get(lit: Lit): number {
    return this.words[lit >> 1] ^ -(lit & 1);
  }

  /** Computes every gate from the variables. */
  run(): void {
    const { left, right } = this.gates;
    const { words } = this;
    for (let node = 1; node < words.length; node++) {
      const a = left[node];
      const b = right[node];
      if (a >= 0) words[node] = (words[a >> 1] ^ -(a & 1)) & (words[b >> 1] ^ -(b & 1));
    }
  }
}
