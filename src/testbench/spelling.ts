// A design's names and values, and free text, as Verilog that means nothing else.
import type { Blueprint } from '../frontend/formats/verilog/build.js';
import { tokenize } from '../frontend/formats/verilog/tokens.js';
import type { Selection } from '../frontend/policy/names.js';
import type { Circuit } from '../model/circuit/circuit.js';
import { indexOfBit, type Signal } from '../model/circuit/signal.js';
import { escapeTerminal } from '../report/render/escape.js';

/** The design's instance within a run. */
export const DUT = 'dut';

const INDICES = /^(?:\[-?\d+\])*/;

export const identifier = (name: string): string =>
  /^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name.replace(/\s/g, '_')} `;

export const comment = (text: string): string => `// ${escapeTerminal(text)}`.trimEnd();

/** A string for the format of `$display`, to be put between quotes. */
export const formatText = (text: string): string =>
  escapeTerminal(text).replace(/["\\]/g, '\\$&').replaceAll('%', '%%');

/** `bits` starts with the least significant. */
export const number = (bits: readonly number[]): string =>
  `${bits.length}'h${BigInt(`0b${bits.toReversed().join('')}`).toString(16)}`;

export const concatenation = (items: readonly string[]): string =>
  items.length === 1 ? items[0] : `{${items.toReversed().join(', ')}}`;

export const widthOf = ({ length }: readonly unknown[]): string => (length > 1 ? `[${length - 1}:0] ` : '');

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Spells the hierarchical names of a design's signals. */
export class Paths {
  /** Only the source tells whether `a.b` is a path or one escaped name. */
  private readonly escaped = new Set<string>();

  /** Paths below the design's instance that stand in for a signal's own, by its name. */
  readonly substitutes = new Map<string, string>();

  constructor(circuit: Circuit) {
    for (const { text: source } of (circuit.netlist as Blueprint).originals.values())
      for (const { text } of source.includes('\\') ? tokenize(source) : [])
        if (text[0] === '\\') this.escaped.add(text.slice(1));
  }

  /** Whether a name is that of one declaration in the top module. */
  isSimple(name: string): boolean {
    return this.escaped.has(name) || !/[.[]/.test(name);
  }

  /** An escaped name may also be a keyword. */
  word(name: string): string {
    return this.escaped.has(name) ? `\\${name} ` : identifier(name);
  }

  of({ name }: Signal): string {
    return `${DUT}.${this.substitutes.get(name) ?? this.spell(name)}`;
  }

  /** A name with dots and indices, as a path. */
  spell(name: string): string {
    let [path, rest] = ['', name];
    while (rest) {
      const ends = [...rest.matchAll(/(?<=.)[.[]|$/g)].map(({ index }) => index);
      const end = ends.findLast((each) => this.escaped.has(rest.slice(0, each))) ?? ends[0];
      const [indices] = INDICES.exec(rest.slice(end)) as RegExpExecArray;
      path += `.${this.word(rest.slice(0, end))}${indices}`;
      rest = rest.slice(end + indices.length).replace(/^\./, '');
    }
    return path.slice(1);
  }

  /** The index of a struct or of a packed array of words would pick more than a bit, so there it takes a mask. */
  ofBit(signal: Signal, position: number): string {
    const { bits, parts } = signal;
    if (bits.length === 1) return this.of(signal);
    if (parts) return `(|(${this.of(signal)} & (${bits.length}'d1 << ${position})))`;
    return `${this.of(signal)}[${indexOfBit(signal, position)}]`;
  }

  ofSelection({ signal, positions }: Selection): string {
    if (positions.length === signal.bits.length) return this.of(signal);
    return concatenation(positions.map((position) => this.ofBit(signal, position)));
  }
}
