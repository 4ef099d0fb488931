import type { Bits } from '../model/circuit/system.js';
import type { Plan } from './leak.js';

/** An exact probability in lowest terms, such as "0", "1" or "3/8". */
export type Fraction = string;

/** A set of L's views: for each step, a pattern over `lowSeen` of '0', '1', and '-' for a bit that may be either. */
export type ViewPattern = string[];

/** Something that L can see, whose probability depends on what H does: a violation of PNI. */
export interface Bias {
  lowActions: Bits[];
  event: ViewPattern;
  plans: [Plan, Plan];
  /** Of the event, under each plan. They differ. */
  probabilities: [Fraction, Fraction];
  /** Under each plan, the probability of each of the event's {@link variantsOf}. Only for an event of few bits. */
  distributions?: [Fraction[], Fraction[]];
}

/** The most bits that an event with `distributions` may fix. */
export const DISTRIBUTION_BITS = 4;

/** The probability of `count` among the outcomes of so many coins. */
export function fractionOf(count: bigint, coins: number): Fraction {
  if (count === 0n) return '0';
  const [all, lowestBit] = [1n << BigInt(coins), count & -count];
  return count === all ? '1' : `${count / lowestBit}/${all / lowestBit}`;
}

/** The places at which an event asks for a value, by step and then by position in `lowSeen`. */
export const fixedBits = (event: ViewPattern): { step: number; position: number }[] =>
  event.flatMap((pattern, step) => [...pattern].flatMap((bit, position) => (bit === '-' ? [] : [{ step, position }])));

/** The events that fix the same bits, in the order of the binary numbers that those bits spell, first bit highest. */
export function variantsOf(event: ViewPattern): ViewPattern[] {
  const width = fixedBits(event).length;
  return Array.from({ length: 2 ** width }, (_, value) => {
    let left = width;
    return event.map((pattern) => pattern.replace(/[01]/g, () => String((value >> --left) & 1)));
  });
}
