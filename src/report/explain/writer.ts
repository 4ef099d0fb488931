import type { Diagram } from '../../model/diagram.js';
import type { Port } from '../../model/circuit/system.js';
import { valueOf } from './ports.js';

/** A longer subexpression gets a name. Written out in full, a diagram's text can be exponential in its size. */
export const LONGEST = 60;

/** A function of more nodes is not tried as a pattern for a whole word. */
const LARGEST_PATTERN = 6;

/** A bit that H has seen. */
export interface Atom {
  name: string;
  time: number;
  /** Where it stands in an observed word. */
  word?: { port: Port; position: number };
}

interface Term {
  parts: (string | Atom)[];
  /** The outermost operator; empty if there is none. */
  operator: '' | '&' | '|' | '^' | '?';
}

/** The nodes that some references lead to, lowest first, stopping at those to `skip` and once past `most`. */
export function nodesUnder(
  nodes: number[],
  roots: number[],
  most: number,
  skip = (node: number): boolean => node === 0,
): number[] {
  const found = new Set<number>();
  const visit = (reference: number): unknown => skip(reference >> 1) || found.add(reference >> 1);
  roots.forEach(visit);
  for (const node of found) if (found.size <= most) [nodes[3 * node - 2], nodes[3 * node - 1]].forEach(visit);
  return [...found].sort((a, b) => a - b);
}

/** Writes a strategy's functions, each given by its root. */
export type BitWriter = Pick<Writer, 'write' | 'pattern' | 'definitions'>;

/** Writes a diagram's functions with the operators that people would use. */
export class Writer {
  /** By node; the first stands for the constant, which is never an operand. */
  private readonly terms: Term[] = [{ parts: ['0'], operator: '' }];
  private readonly named: Term[] = [];

  private readonly nodes: number[];

  constructor(
    { nodes }: Diagram,
    readonly atomOf: (variable: number) => Atom,
  ) {
    this.nodes = nodes;
  }

  write(reference: number): string {
    if (reference <= 1) return String(reference);
    return this.comparison(reference, '==') ?? this.comparison(reference ^ 1, '!=') ?? spell(this.build(reference));
  }

  /** The function with whole words for its bits, if it is bitwise and reads only this position of words this wide. */
  pattern(reference: number, position: number, width: number): string | undefined {
    if (reference <= 1 || nodesUnder(this.nodes, [reference], LARGEST_PATTERN).length > LARGEST_PATTERN)
      return undefined;
    const parts = this.build(reference).parts.map((part) => {
      if (typeof part === 'string') return /[?$]/.test(part) ? undefined : part;
      const { word, time } = part;
      const fits = word?.position === position && word.port.bits.length === width && word.port.type.kind === 'word';
      return fits ? `${word.port.name}@${time}` : undefined;
    });
    return parts.includes(undefined) ? undefined : parts.join('');
  }

  definitions(): [string, string][] {
    return this.named.map((term, i) => [`$${i + 1}`, spell(term)]);
  }

  /** Such as `key@1 == 5`, if the function is true for just one value of one word. */
  private comparison(root: number, operator: string): string | undefined {
    const { nodes } = this;
    const bits: string[] = [];
    const { word, time } = this.atomOf(nodes[3 * (root >> 1) - 3]);
    for (let reference = root; reference > 1;) {
      const at = 3 * (reference >> 1) - 3;
      const [otherwise, then] = [nodes[at + 1] ^ (reference & 1), nodes[at + 2] ^ (reference & 1)];
      const atom = this.atomOf(nodes[at]);
      if (!atom.word || atom.word.port !== word?.port || atom.time !== time || !then === !otherwise) return undefined;
      if (atom.word.position in bits) return undefined;
      bits[atom.word.position] = then ? '1' : '0';
      reference = then || otherwise;
    }
    const pattern = bits.join('');
    if (pattern.length !== word?.port.bits.length || pattern.length < 2) return undefined;
    const value = valueOf(word.port, pattern);
    return value === undefined ? undefined : `(${word.port.name}@${time} ${operator} ${value})`;
  }

  private build(reference: number): Term {
    const { nodes, terms } = this;
    for (const node of nodesUnder(nodes, [reference], Infinity, (known) => known in terms)) {
      terms[node] = this.branch(this.atomOf(nodes[3 * node - 3]), nodes[3 * node - 1], nodes[3 * node - 2]);
    }
    return this.term(reference);
  }

  private branch(atom: Atom, then: number, otherwise: number): Term {
    const join = (negated: boolean, operator: '&' | '|' | '^', other: number): Term => ({
      parts: [...(negated ? ['~'] : []), atom, ` ${operator} `, ...this.operand(other, operator)],
      operator,
    });
    if (then <= 1 && otherwise <= 1) return { parts: then ? [atom] : ['~', atom], operator: '' };
    if (then === (otherwise ^ 1)) return join(false, '^', otherwise);
    if (otherwise <= 1) return otherwise ? join(true, '|', then) : join(false, '&', then);
    if (then <= 1) return then ? join(false, '|', otherwise) : join(true, '&', otherwise);
    return { parts: [atom, ' ? ', ...this.operand(then, ''), ' : ', ...this.operand(otherwise, '')], operator: '?' };
  }

  private operand(reference: number, outer: Term['operator']): Term['parts'] {
    const node = reference >> 1;
    if (this.terms[node].operator && spell(this.terms[node]).length > LONGEST) {
      this.terms[node] = { parts: [`$${this.named.push(this.terms[node])}`], operator: '' };
    }
    const { parts, operator } = this.term(reference);
    return operator === '' || operator === outer ? parts : ['(', ...parts, ')'];
  }

  private term(reference: number): Term {
    const term = this.terms[reference >> 1];
    if (!(reference & 1)) return term;
    if (term.operator) return { parts: ['~(', ...term.parts, ')'], operator: '' };
    return { parts: term.parts[0] === '~' ? term.parts.slice(1) : ['~', ...term.parts], operator: '' };
  }
}

function spell({ parts }: Term): string {
  return parts.map((part) => (typeof part === 'string' ? part : `${part.name}@${part.time}`)).join('');
}
