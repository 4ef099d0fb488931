/** The built-in functions, with the number of arguments that each takes; 0 is any number. */
export const FUNCTIONS = {
  abs: 1,
  min: 2,
  max: 2,
  count: 0,
  floor: 1,
  toint: 1,
  bool: 1,
  word1: 1,
  signed: 1,
  unsigned: 1,
  sizeof: 1,
  extend: 2,
  resize: 2,
  swconst: 2,
  uwconst: 2,
  READ: 2,
  WRITE: 3,
} as const;

export type Logical = '&' | '|' | 'xor' | 'xnor' | '->' | '<->';
export type Arithmetic = '+' | '-' | '*' | '/' | 'mod';
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

export type Operator =
  | Logical
  | Arithmetic
  | Comparison
  | Exclude<keyof typeof FUNCTIONS, 'READ'>
  | '!'
  | 'negate'
  | '<<'
  | '>>'
  | '::'
  | 'in'
  | '..'
  | 'next'
  /** `union`, or a set in braces. */
  | 'union'
  /** Guards and values in turn. `?:` is one too. */
  | 'case'
  /** An array and an index. */
  | 'index'
  /** A word, its high bit and its low bit. */
  | 'slice';

export type Literal =
  | { op: 'boolean'; value: boolean }
  | { op: 'integer'; value: bigint }
  | { op: 'word'; value: bigint; width: number; signed: boolean };

export type Expression = { at: number } & (
  | Literal
  | { op: 'self' }
  | { op: 'name'; name: string }
  | { op: 'field'; base: Expression; name: string }
  /** Only a module's instance may be an unknown call. */
  | { op: 'call'; name: string; args: Expression[] }
  | { op: 'table'; args: Expression[] }
  /** An array with the bounds of the first argument, and the second as every element. */
  | { op: 'filled'; args: Expression[] }
  | { op: Operator; args: Expression[] }
);

export type TypeSyntax = { at: number } & (
  | { kind: 'boolean' }
  | { kind: 'word'; signed: boolean; width: Expression }
  | { kind: 'range'; min: Expression; max: Expression }
  | { kind: 'enum'; values: (string | number)[] }
  | { kind: 'array'; min: Expression; max: Expression; element: TypeSyntax }
  | { kind: 'instance'; module: string; args: Expression[] }
);

export type Role = 'VAR' | 'IVAR' | 'FROZENVAR';
export type Phase = 'init' | 'next' | 'always';
export type Section = 'INIT' | 'TRANS' | 'INVAR';

export type Statement = { at: number } & (
  | { kind: 'variable'; role: Role; target: Expression; type: TypeSyntax }
  | { kind: 'define'; target: Expression; value: Expression }
  | { kind: 'assign'; phase: Phase; target: Expression; value: Expression }
  | { kind: 'constraint'; section: Section; value: Expression }
  | { kind: 'constant'; name: string }
  | { kind: 'isa'; module: string }
);

export interface Module {
  name: string;
  parameters: string[];
  statements: Statement[];
  /** Its length, which tells what an instance will cost before it is made. */
  tokens: number;
  at: number;
}
