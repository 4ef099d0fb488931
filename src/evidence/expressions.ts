import type { Diagram } from '../model/diagram.js';
import type { CircuitModel, Port, System } from '../model/system.js';
import { indexOfBit, type Value } from '../model/signal.js';
import { support } from '../model/aig.js';
import { actionReader, timeOf } from './ports.js';
import type { ExpressionStrategy } from './report.js';

/** A longer subexpression gets a name. Written out in full, a diagram's text can be exponential in its size. */
const LONGEST = 60;

/** A bit that H has seen. */
interface Atom {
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

/** A strategy's functions as expressions, a word at a time where all of a word's bits follow one pattern. */
export function expressionsOf(
  model: CircuitModel,
  cut: System,
  diagram: Diagram,
  stepCount: number,
  initial: Record<string, Value>,
): ExpressionStrategy {
  const writer = new Writer(diagram, atomsOf(model, cut));
  const readAction = actionReader(model, cut, 'high');
  const positions = new Map(cut.high.map((bit, position) => [bit.name, position]));
  const inputs = new Map(model.system.high.map((bit) => [bit.lit, bit.name]));
  const ports = model.ports.highInputs
    .map((port) => {
      const direct = port.bits.every((lit) => inputs.has(lit));
      const names = (direct ? port.bits : support(model.system.gates, port.bits)).map((lit) => inputs.get(lit) ?? '');
      return { port, names, direct };
    })
    .filter(({ names }) => names.some((name) => positions.has(name)));
  const steps = Array.from({ length: stepCount }, (_, step) => {
    const time = timeOf(cut, step);
    if (time < 0) return { time, action: Object.fromEntries(Object.entries(initial).map(([k, v]) => [k, String(v)])) };
    const roots = diagram.roots.slice(step * cut.high.length, (step + 1) * cut.high.length);
    const fixed = readAction(roots.map((root) => Number(root === 1)).join(''));
    const entries = ports.flatMap(({ port, names, direct }): [string, string][] => {
      const bits = names.map((name) => roots[positions.get(name) ?? -1] ?? 0);
      if (bits.every((root) => root <= 1)) return [[port.name, String(fixed[port.name])]];
      if (direct && port.type.kind === 'word' && bits.length > 1) return writeWord(writer, port, names, bits);
      return bits.map((root, i) => [names[i], writer.write(root)]);
    });
    return { time, action: Object.fromEntries(entries) };
  });
  const where = writer.definitions();
  return { kind: 'expressions', steps, ...(where.length > 0 && { where: Object.fromEntries(where) }) };
}

function atomsOf({ ports }: CircuitModel, cut: System): (variable: number) => Atom {
  const words = new Map(
    ports.highObserves.flatMap((port) => (port.seenAs ?? []).map((name, position) => [name, { port, position }])),
  );
  return (variable) => {
    const { name } = cut.highSeen[variable % cut.highSeen.length];
    const word = words.get(name);
    return { name, word, time: timeOf(cut, Math.floor(variable / cut.highSeen.length)) + Number(!!word?.port.early) };
  };
}

/** One entry for the whole word if it can be, else one for each bit or run of constant bits. */
function writeWord(writer: Writer, port: Port, names: string[], roots: number[]): [string, string][] {
  const patterns = roots.map((root, position) => writer.pattern(root & ~1, position, roots.length));
  if (patterns[0] !== undefined && patterns.every((pattern) => pattern === patterns[0])) {
    const mask = roots.map((root) => root & 1);
    if (!mask.includes(0)) return [[port.name, writer.pattern(roots[0], 0, roots.length) ?? '']];
    if (!mask.includes(1)) return [[port.name, patterns[0]]];
    return [[port.name, `${/[&|]/.test(patterns[0]) ? `(${patterns[0]})` : patterns[0]} ^ ${hex(mask)}`]];
  }
  const entries: [string, string][] = [];
  const stem = names[0].slice(0, names[0].lastIndexOf('['));
  for (let from = 0, to = 1; from < roots.length; from = to++) {
    while (roots[from] <= 1 && roots[to] <= 1) to++;
    const slice = `${stem}[${indexOfBit(port, to - 1)}:${indexOfBit(port, from)}]`;
    entries.push(to - from > 1 ? [slice, hex(roots.slice(from, to))] : [names[from], writer.write(roots[from])]);
  }
  return entries.reverse();
}

const hex = (bits: number[]): string => `0x${BigInt(`0b${bits.toReversed().join('')}`).toString(16)}`;

/** Writes a diagram's functions with the operators that people would use. */
class Writer {
  /** By node; the first stands for the constant, which is never an operand. */
  private readonly terms: Term[] = [{ parts: ['0'], operator: '' }];
  private readonly named: Term[] = [];

  constructor({ nodes }: Diagram, atomOf: (variable: number) => Atom) {
    for (let i = 0; i < nodes.length; i += 3)
      this.terms.push(this.branch(atomOf(nodes[i]), nodes[i + 2], nodes[i + 1]));
  }

  write(reference: number): string {
    return reference <= 1 ? String(reference) : spell(this.term(reference));
  }

  /** The function with whole words for its bits, if it is bitwise and reads only this position of words this wide. */
  pattern(reference: number, position: number, width: number): string | undefined {
    if (reference <= 1) return undefined;
    const parts = this.term(reference).parts.map((part) => {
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
