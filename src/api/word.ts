/** A word of the same width, or a whole number that fits in it. */
export type Operand = Word | number | bigint;

/** An unsigned value in a circuit that is being built. Operators give new words, and arithmetic wraps. */
export interface Word {
  readonly width: number;
  not(): Word;
  and(other: Operand): Word;
  or(other: Operand): Word;
  xor(other: Operand): Word;
  add(other: Operand): Word;
  sub(other: Operand): Word;
  mul(other: Operand): Word;
  /** One bit: whether the two are equal. */
  eq(other: Operand): Word;
  /** One bit: whether this word is the smaller. */
  lt(other: Operand): Word;
  /** For a word of one bit: `then` if it is 1, else `otherwise`. One of the two must be a word. */
  select(then: Operand, otherwise: Operand): Word;
  /** Bit 0 is the least significant. */
  bit(index: number): Word;
  /** The bits from `high` down to `low`, both included. */
  slice(high: number, low: number): Word;
  /** This word's bits above those of `low`. */
  concat(low: Word): Word;
}

/** State. As a word, it is the value in the current cycle. */
export interface Register extends Word {
  /** Sets the value in the next cycle. It must be called exactly once. */
  next(value: Operand): void;
}
