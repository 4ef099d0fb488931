// What a front end hands over. It is plain data, so that a circuit can keep it and be built again with signals cut.
import { basename } from 'node:path';
import type { Place } from '../../../base/errors.js';
import { listSome } from '../../../base/words.js';
import type { Constant } from '../../../model/circuit/circuit.js';
import type { Frontend } from '../options.js';

/** A type, as far as it names bits. The left end of an array and the first member of a struct are the highest bits. */
export type Shape = { width: number; signed?: boolean } & (
  | { kind: 'bit' }
  | { kind: 'enum'; base: Shape; labels: Record<string, string> }
  | { kind: 'array'; packed: boolean; left: number; right: number; element: Shape }
  | { kind: 'struct'; members: { name: string; offset: number; shape: Shape }[] }
);

export const BIT: Shape = { kind: 'bit', width: 1 };

export function arrayOf(left: number, right: number, element: Shape, packed = true): Shape {
  return { kind: 'array', packed, left, right, element, width: (Math.abs(left - right) + 1) * element.width };
}

/** What the netlist does not record of a wire or a memory. */
export interface Declaration {
  shape?: Shape;
  /** It has several dimensions in one row, and their bounds are not known. */
  flattened?: boolean;
  /** For an array whose lowest index is not written as 0. */
  firstIndex?: 'negative' | 'other';
  /** Among the ports of its module. */
  position?: number;
  /** It is a `reg`, which keeps its value if nothing assigns it. */
  holds?: boolean;
  /** It is a variable of a function or task, and so no signal. */
  local?: boolean;
  /** Why the netlist does not have its value, as a clause to follow its name. Reading it is an error. */
  unreadable?: string;
  /** It is an output of a black box that the netlist has as a module with nothing in it. */
  isBoxOutput?: boolean;
  /** It may be assigned a `z`, which the netlist has as an `x`. */
  floats?: boolean;
  /** Some assignment to it has an `x` written out. */
  givenX?: boolean;
  /** The block that assigns it goes on to read it, and the netlist has the assigned value there and not the wire. */
  readEarly?: boolean;
  /** For an array: whether the indices of each width are signed, or `mixed`. */
  signedIndices?: Map<number, boolean | 'mixed'>;
  /** For an instance of a black box, by their names in the netlist. */
  ports?: Map<string, Declaration>;
  /** For an instance from `read_verilog`: the operators in each port's connection, by its name or position from 1. */
  operators?: Map<string | number, string[]>;
  /** Where it is declared, if the netlist does not say. */
  src?: string;
}

export const REMEMBERS = 'is read before it is assigned, and so keeps a value from one call to the next';

/** One of the files that Yosys read, before any edit. */
export interface Original {
  file?: string;
  text: string;
  /** Made from the options, so that a place in it means nothing to the user. */
  generated?: boolean;
}

/** A design as Yosys leaves it: parameters and `generate` blocks are worked out, and nothing is optimised. */
export interface Elaborated {
  frontend: Frontend;
  version: string;
  /** Whether that Yosys could open files outside the workspace, as a native one can. */
  seesDisk: boolean;
  /** The netlist of each module, as text. */
  modules: ReadonlyMap<string, string>;
  /** The top module's name in the netlist. */
  top: string;
  /** Its name in the source. */
  topName: string;
  /** By hierarchical name from slang, and by `src` attribute from `read_verilog`. */
  declarations: Map<string, Declaration>;
  constants: Constant[];
  /** Whether the source has any `assume`, read or not. */
  assumes: boolean;
  /** The modules in which any `x` may be a `z`, since old versions of Yosys write both alike. */
  hidingZ?: string[];
  /** From `read_verilog`: the functions and tasks whose variables are new in each call. */
  automatic?: string[];
  /** The constructs that the design uses, in the words of the front end's list of those that are accepted. */
  constructs: string[];
  warnings: string[];
}

/** One run of Yosys can elaborate several top modules. This gives one of them, by default the first. */
export type Elaborations = (position?: number) => Elaborated;

/** Turns a `src` attribute, such as `nondeduce-1.v:3.5-3.9`, into a place in the user's files. */
export type Locate = (src: string | undefined) => Place;

export function locator(originals: ReadonlyMap<string, Original>): Locate {
  const lines = new Map<Original, string[]>();
  return (src = '') => {
    const [, name, line, column] = /^"?([^:|]+):(\d+)(?:[.:](\d+))?/.exec(src) ?? [];
    const original = originals.get(name);
    if (!original || original.generated || !Number(line)) return { file: original?.file };
    if (!lines.has(original)) lines.set(original, original.text.split('\n'));
    const excerpt = lines.get(original)?.[Number(line) - 1];
    // Macros and edits can make a line longer.
    const fits = Number(column) > 0 && Number(column) <= (excerpt?.length ?? 0) + 1;
    return { file: original.file, line: Number(line), column: fits ? Number(column) : undefined, excerpt };
  };
}

/** Such as " at uart.v:12", or nothing if the place is not known. */
export function at({ file, line }: Place): string {
  if (line === undefined) return '';
  return file === undefined ? ` at line ${line}` : ` at ${basename(file)}:${line}`;
}

/** @param places are those of the `translate_off` comments. */
export function leftOutWarnings(places: readonly Place[]): string[] {
  const names = [...new Set(places.map((place) => at(place).replace(' at ', '')))];
  return names.length > 0 ? [`As in synthesis, the text after "translate_off" is left out: ${listSome(names)}.`] : [];
}
