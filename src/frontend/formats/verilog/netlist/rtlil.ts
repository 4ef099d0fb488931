// RTLIL is Yosys's netlist format. These types hold the part of it that the two front ends produce.
import { wordOf } from '../../../../model/circuit/words.js';
import type { Declaration } from '../elaborated.js';

/** The number of a net within its module, or one of the constants below. */
export type Bit = number;
export const ZERO: Bit = -1;
export const ONE: Bit = -2;
export const X: Bit = -3;
export const Z: Bit = -4;
/** A wildcard in the pattern of a `casez` or `casex`. */
export const ANY: Bit = -5;

/** An attribute of a register's wire. It names another register, whose unknown start value this one has too. */
export const STARTS_AS = 'nondeduce_starts_as';

/** Least significant first. */
export type Bits = Bit[];

/** Values as they are written, by name. The `src` attribute gives a place in the source. */
export type Properties = ReadonlyMap<string, string>;

export interface Named {
  /** A name from the source begins with a backslash, and one that Yosys made up with a dollar sign. */
  name: string;
  attributes: Properties;
  declaration?: Declaration;
}

export interface Wire extends Named {
  /** The wire's nets are numbered from here. */
  first: number;
  width: number;
  /** The lowest declared index. */
  offset: number;
  /** Whether it is declared as `[low:high]`. */
  upto: boolean;
  signed: boolean;
  port?: { direction: 'input' | 'output' | 'inout'; position: number };
}

export interface Memory extends Named {
  width: number;
  size: number;
  /** The lowest address. */
  offset: number;
}

/** An operator, or an instance of a module. */
export interface Cell extends Named {
  type: string;
  parameters: Map<string, string>;
  ports: Map<string, Bits>;
}

export interface Assignment {
  target: Bits;
  value: Bits;
}

/** The assignments come first and the switches after, and what comes later overrides. */
export interface Branch {
  attributes: Properties;
  /** None for the default branch. */
  patterns: Bits[];
  assignments: Assignment[];
  switches: Switch[];
}

/** An `if` or `case`. The first branch that matches is taken. */
export interface Switch {
  attributes: Properties;
  subject: Bits;
  branches: Branch[];
}

/** When the values that a process computes take effect. */
export interface Trigger {
  /** `posedge`, `negedge`, `high` or `low` (an asynchronous reset), `always`, `init`, `global` or `edge`. */
  kind: string;
  signal: Bits;
  updates: Assignment[];
  writes: { memory: string; address: Bits; data: Bits; enable: Bits }[];
}

/** An `always` block. */
export interface Process extends Named {
  body: Branch;
  triggers: Trigger[];
}

export interface Module extends Named {
  netCount: number;
  wires: Map<string, Wire>;
  /** The wires in the order of their nets. */
  wireList: Wire[];
  memories: Memory[];
  cells: Cell[];
  processes: Process[];
  connections: Assignment[];
  /** Set if its source has a `z` that Yosys wrote as `x`, so that any `x` in it may be one. */
  hidesZ?: boolean;
  /** Set for a black box that has no declaration, so that the directions of its ports are not known. */
  isUndeclared?: boolean;
  /** The whole index behind a memory's address, in two's complement, by the address's lowest net. */
  indices?: ReadonlyMap<Bit, Bits>;
  /** The outputs of its flip-flop cells. */
  clocked?: ReadonlySet<Bit>;
}

export type Design = Map<string, Module>;

/** Whether a flag among attributes or parameters is there and is not zero. */
export function isSet(properties: Properties, name: string): boolean {
  const value = properties.get(name);
  return value !== undefined && !/^(\d+'s?)?0*$/.test(value);
}

/** The name of a module in the source. Yosys renames one whose parameters are set, or that has an interface. */
export const sourceName = ({ name }: { name: string }): string =>
  (name[0] === '\\' ? name.slice(1) : (name.split('\\')[1] ?? name)).replace(/\$interfaces\$.*/, '');

export const isInterface = (module?: Module): boolean =>
  module !== undefined && isSet(module.attributes, 'is_interface');

/** The wire that a net belongs to. */
export function wireOf({ wireList }: Module, net: Bit): Wire {
  let [low, high] = [0, wireList.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (wireList[middle].first <= net) low = middle;
    else high = middle - 1;
  }
  return wireList[low];
}

export const netsOf = ({ first, width }: Wire): Bits => wordOf(width, (i) => first + i);

/** Whether the user declared it, and not as a local variable of a function. */
export const isDeclared = ({ name, attributes, declaration }: Named): boolean =>
  name[0] === '\\' && !declaration?.local && !name.includes('$func$') && !attributes.has('nosync');

export const portOf = ({ ports }: Cell, name: string): Bits => ports.get(name) ?? [];

/** A branch and all those within it. */
export const branchesIn = (branch: Branch): Branch[] => [
  branch,
  ...branch.switches.flatMap(({ branches }) => branches.flatMap(branchesIn)),
];

/** The bits of an assignment that pass a test. */
export function filterBits({ target, value }: Assignment, keep: (net: Bit, bit: Bit) => boolean): Assignment {
  const kept = target.map((net, i) => keep(net, value[i]));
  return { target: target.filter((_, i) => kept[i]), value: value.filter((_, i) => kept[i]) };
}
