import type { Place } from '../../base/errors.js';
import type { Lit } from './aig.js';

/** A named value of a circuit. Names are unique, and several signals may share bits. */
export interface Signal {
  name: string;
  /** Other names that a policy may use, such as `i0` in AIGER. They are not listed, and `*` does not match them. */
  aliases?: string[];
  /** The same for single bits of a bus, by their position in `bits`. */
  bitAliases?: { name: string; position: number }[];
  kind: SignalKind;
  type: SignalType;
  /** Least significant first. Equal values must have equal bits. */
  bits: Lit[];
  /**
   * For an `input` or `free` signal, the circuit inputs that choose it, one per bit; by default the bits themselves.
   * Every pattern of them must give a value of the type, and a pattern that is such a value must give itself.
   */
  sources?: Lit[];
  /** For a register with an asynchronous reset, whose `bits` show the reset at once: the latches behind them. */
  stored?: Lit[];
  /** For a Verilog output that can have another value while the clock is high: that value. */
  whileHigh?: Lit[];
  /**
   * For an SMV variable that has no `next` and yet is not `free`: why, as a clause. It is `loose` if nothing constrains
   * its next value either.
   */
  withoutNext?: { whyNotFree: string; loose: boolean };
  /**
   * The members of a struct, or the elements of a packed array of words, such as `request.data` or `key[1]`. They are
   * signals over some of the same bits, and are not in the circuit's list.
   */
  parts?: Signal[];
  /**
   * For a register such as `ram[0:1023]`, which stands in for those of these words of a large memory that have no signal.
   * Only its start value means anything. `first` and `last` count from 0, and the source's indices from `offset`.
   */
  standsFor?: { memory: string; offset: number; size: number; first: number; last: number };
  /** Errors that count only if the signal is observed. */
  faults?: Fault[];
}

/** An error in the model, such as an overflow, if `lit` can be true together with all the constraints. */
export interface Fault {
  lit: Lit;
  message: string;
  place: Place;
}

export type SignalKind =
  | 'input'
  | 'output'
  /** State: a latch, register or SMV variable. */
  | 'register'
  /** Computed within a cycle: a wire or an SMV DEFINE. */
  | 'wire'
  /**
   * An SMV variable that nothing constrains. Its bits are latches, whose next values only its `sources` decide and
   * nothing else reads. A policy may make it an input.
   */
  | 'free';

export type SignalType =
  | { kind: 'boolean' }
  /**
   * `indices` holds the declared index of each bit, least significant first; by default 0, 1, and so on. `labels` has
   * the members of a Verilog enumeration, by their unsigned value in decimal.
   */
  | { kind: 'word'; signed: boolean; indices?: number[]; labels?: Record<string, string> }
  /** The bits hold the value minus `min`. */
  | { kind: 'range'; min: number; max: number }
  /** The bits hold a position in `values`. */
  | { kind: 'enum'; values: (string | number)[] };

/** A signal's value. A word of more than 53 bits is a hexadecimal string, such as `"0x1f"`. */
export type Value = string | number | boolean;

/** The value that `code`, a signal's bits read as an unsigned number, stands for. */
export function decode(type: SignalType, width: number, code: bigint): Value {
  switch (type.kind) {
    case 'boolean':
      return code !== 0n;
    case 'word':
      return width > 53 ? `0x${code.toString(16)}` : Number(type.signed ? BigInt.asIntN(width, code) : code);
    case 'range':
      return type.min + Number(code);
    case 'enum':
      return type.values[Number(code)];
  }
}

/** The declared index of a word's bit. */
export function indexOfBit({ type }: Pick<Signal, 'type'>, position: number): number {
  return (type.kind === 'word' ? type.indices?.[position] : undefined) ?? position;
}

/** The name of one bit, as a policy would spell it. */
export function nameOfBit(signal: Signal, position: number): string {
  const index = indexOfBit(signal, position);
  return signal.bits.length === 1 && index === 0 ? signal.name : `${signal.name}[${index}]`;
}

/** A name less its last index: the bus of a bit, or the array of a word. */
export const withoutIndex = (name: string): string => name.replace(/\[\d+\]$/, '');
