import type { Literal, Operator, Phase, Role, Section } from './syntax.js';

/** The values that a variable may take. */
export type Domain =
  | { kind: 'boolean' }
  | { kind: 'word'; signed: boolean; width: number }
  | { kind: 'range'; min: number; max: number }
  /** Equal enumerations are one object. `positions` inverts `values`. */
  | { kind: 'enum'; values: (string | number)[]; positions: Map<string | number, number> };

/** A variable that is neither an array nor an instance. */
export interface Variable {
  /** In full, such as `bus.data[2]`. */
  name: string;
  role: Role;
  domain: Domain;
  at: number;
  /** What it was, if the policy cuts it. It passes the checks as a VAR, and is compiled as an IVAR. */
  cut?: 'variable' | 'define';
}

/** An expression whose names are resolved. All the uses of a DEFINE or parameter share one term. */
export type Term = {
  args: readonly Term[];
  /** Whether its value is the same in every state. */
  constant: boolean;
  at: number;
} & (
  | Literal
  | { op: 'symbol'; name: string }
  | { op: 'variable'; variable: Variable }
  /** `min` is the index of the first element. */
  | { op: 'array'; min: number }
  /** The place where a name is used. Its argument is what the name stands for, and is no `use` itself. */
  | { op: 'use' }
  /** Widths, slice bounds and the ends of ranges are integer literals by now. */
  | { op: Operator }
);

export interface Assignment {
  phase: Phase;
  /** A variable, or an array of them. */
  target: Term;
  value: Term;
  at: number;
}

export interface Constraint {
  section: Section;
  value: Term;
}

/** A model with no modules left. */
export interface FlatModel {
  variables: Variable[];
  defines: { name: string; value: Term }[];
  assignments: Assignment[];
  constraints: Constraint[];
}

export const NO_ARGS: readonly Term[] = [];

export const meaningOf = (term: Term): Term => (term.op === 'use' ? term.args[0] : term);

export const use = (term: Term, at: number): Term => ({
  op: 'use',
  args: [meaningOf(term)],
  constant: term.constant,
  at,
});

export const literal = (value: Literal, at: number): Term =>
  Object.assign({ args: NO_ARGS, constant: true }, value, { at });

export function operation(op: Operator, args: readonly Term[], at: number): Term {
  return { op, args, constant: op === 'sizeof' || args.every((arg) => arg.constant), at };
}

/** An array's element. Where it can, this leaves the other elements out, so that `a[1] := a[0]` is no cycle. */
export function elementOf(array: Term, index: bigint, at: number): Term {
  const meaning = meaningOf(array);
  if (meaning.op === 'next' && meaningOf(meaning.args[0]).op === 'array') {
    return operation('next', [elementOf(meaning.args[0], index, at)], at);
  }
  const element = meaning.op === 'array' ? meaning.args[Number(index) - meaning.min] : undefined;
  return element ? use(element, at) : operation('index', [array, literal({ op: 'integer', value: index }, at)], at);
}

/** The value of an argument that flattening has made a literal. */
export function integerOf(term: Term): bigint {
  if (term.op !== 'integer') throw new Error(`Expected a literal, not "${term.op}"`);
  return term.value;
}

/** The number of bits that hold every number from 0 to `largest`. */
export const bitLength = (largest: bigint): number => (largest === 0n ? 0 : largest.toString(2).length);

/** The largest bit pattern that stands for a value. */
export function largestCode(domain: Domain): bigint {
  switch (domain.kind) {
    case 'boolean':
      return 1n;
    case 'word':
      return (1n << BigInt(domain.width)) - 1n;
    case 'range':
      return BigInt(domain.max) - BigInt(domain.min);
    case 'enum':
      return BigInt(domain.values.length - 1);
  }
}

export const widthOf = (domain: Domain): number =>
  domain.kind === 'word' ? domain.width : bitLength(largestCode(domain));

export function enumeration(values: (string | number)[]): Domain {
  return { kind: 'enum', values, positions: new Map(values.map((value, position) => [value, position])) };
}
