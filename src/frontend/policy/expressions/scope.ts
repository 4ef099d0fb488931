// What the names in an expression stand for.
import { bitsFor } from '../../../base/lists.js';
import { suggest } from '../../../base/suggest.js';
import { type Lit, not } from '../../../model/circuit/aig.js';
import type { Circuit } from '../../../model/circuit/circuit.js';
import { type Fault, indexOfBit, type Signal, type SignalType } from '../../../model/circuit/signal.js';
import { type Word, wordOf } from '../../../model/circuit/words.js';
import type { Composer } from '../compose.js';
import type { Names, Selection } from '../names.js';
import {
  binary,
  bitsOf,
  concatenation,
  constant,
  lookUpTable,
  type Operand,
  selfDetermined,
  truthOf,
} from './operators.js';

/** As in Verilog. An SMV range or enumeration counts as an integer too, so that sums of them do not wrap. */
const INTEGER = 32;

/** An array's elements, or a word's bits, by their declared indices, least significant first. */
export type Elements = [index: number, value: Operand][];

export class Scope {
  /** The faults of the signals that have been named. */
  readonly faults = new Set<Fault>();
  private readonly constants = new Map<string, Operand>();

  constructor(
    private readonly circuit: Circuit,
    private readonly names: Names,
    private readonly composer: Composer,
  ) {
    const { constants } = this;
    const types = new Set(circuit.signals.map(({ type }) => type));
    const labels = new Set([...types].flatMap((type) => (type.kind === 'enum' ? type.values : [])));
    // SMV's symbolic constants have no numbers. They get some that no enumeration uses.
    let code = 2 ** 30;
    for (const label of labels) {
      while (labels.has(code)) code++;
      if (typeof label === 'string') constants.set(label, constant(BigInt(code++), INTEGER));
    }
    for (const name of ['FALSE', 'TRUE', 'false', 'true'])
      if (!constants.has(name)) constants.set(name, constant(BigInt(/^t/i.test(name)), 1));
    for (const { name, value, width } of circuit.constants ?? []) constants.set(name, constant(value, width));
  }

  /** The value of a signal, a part or slice of one, or a constant. */
  find(name: string, key: string): Operand | undefined {
    const found = this.names.find(name, { key, suits: () => true, absent: this.circuit.unobservable });
    if (found.length === 0) return this.constants.get(name);
    return concatenation(found.toReversed().map((selection) => this.valueOf(selection, key)));
  }

  /** Undefined unless the name is that of an array or a word. */
  elementsOf(name: string, key: string): Elements | undefined {
    const elementAt = (index: number): Elements[number] => [index, this.find(`${name}[${index}]`, key) as Operand];
    const indices = this.names.indicesOf(name);
    if (indices.length > 0) return indices.map(elementAt);
    const [found] = this.names.find(name, { key, suits: () => true });
    if (found?.signal.type.kind !== 'word' || found.signal.name !== name) return undefined;
    return found.positions.map((position) => elementAt(indexOfBit(found.signal, position)));
  }

  /** The converse of reading a signal: the bits that stand for a value in a type, and whether it is one of the type's. */
  codeOf(value: Operand, type: SignalType, width: number): { bits: Word; fits: Lit } {
    const { aig } = this.composer;
    const lowest = (operand: Operand): Word => operand.at(Math.max(operand.width, width)).slice(0, width);
    if (type.kind === 'enum') {
      const tests = type.values.map((label) => truthOf(aig, binary(aig, '==', value, this.labelled(label))));
      return { bits: wordOf(width, (i) => aig.any(tests.filter((_, code) => (code >> i) & 1))), fits: aig.any(tests) };
    }
    if (type.kind === 'range') {
      const code = binary(aig, '-', value, constant(BigInt(type.min), widthOfRange(type)));
      const fits = binary(aig, '<=', code, constant(BigInt(type.max - type.min), widthOfRange(type)));
      return { bits: lowest(code), fits: truthOf(aig, fits) };
    }
    // A constant that loses bits is a mistake, unless those only repeat the sign of a negative number.
    const lost = value.constant ? value.at(Math.max(value.width, width)).slice(width) : [];
    return { bits: lowest(value), fits: aig.or(not(aig.any(lost)), aig.all([...lost, ...lowest(value).slice(-1)])) };
  }

  suggest(name: string, defined: readonly string[]): string {
    return suggest(name, [...defined, ...this.circuit.signals.map((signal) => signal.name), ...this.constants.keys()]);
  }

  isClock(name: string): boolean {
    return this.circuit.inputs.some((input) => input.lit === this.circuit.clock && input.name === name);
  }

  private labelled(label: string | number): Operand {
    return typeof label === 'number' ? constant(BigInt(label), INTEGER) : (this.constants.get(label) as Operand);
  }

  private valueOf({ signal, positions }: Selection, key: string): Operand {
    const { composer } = this;
    const { type } = signal;
    for (const fault of signal.faults ?? []) this.faults.add(fault);
    if (canBeNegative(signal) && positions.length === signal.bits.length)
      this.names.warnings.add(`${key}: "${signal.name}" can be negative, but an expression reads it as unsigned.`);
    const code = selfDetermined(positions.length, 'signals', () => positions.map((i) => composer.copy(signal.bits[i])));
    if (type.kind === 'enum') {
      return lookUpTable(
        composer.aig,
        code,
        type.values.map((label, position) => [position, this.labelled(label)]),
      );
    }
    if (type.kind !== 'range') return code;
    const width = widthOfRange(type);
    const value = binary(composer.aig, '+', code, constant(BigInt(type.min), width));
    return selfDetermined(width, 'signals', () => bitsOf(value));
  }
}

const widthOfRange = ({ min, max }: { min: number; max: number }): number =>
  INTEGER + bitsFor(Math.ceil(Math.max(-min, max + 1) / 2 ** INTEGER));

const canBeNegative = ({ type }: Signal): boolean =>
  type.kind === 'word' ? type.signed : type.kind === 'range' && type.min < 0;
