// Functions of up to five variables, as truth tables in one word.

export const MOST_LEAVES = 5;

/** The truth table of each variable. */
export const VARIABLES = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000);

/** A conjunction: bit 2i says that variable i is true, and bit 2i + 1 that it is false. */
export type Term = number;

/** A function's terms where it is false, and where it is true. */
export type Covers = readonly [Term[], Term[]];

/** The function with variable `from` renamed to `to`, which it must not read. */
export function moved(truth: number, from: number, to: number): number {
  if (from === to) return truth;
  return (cofactor(truth, from, true) & VARIABLES[to]) | (cofactor(truth, from, false) & ~VARIABLES[to]);
}

function cofactor(truth: number, variable: number, value: boolean): number {
  const half = truth & (value ? VARIABLES[variable] : ~VARIABLES[variable]);
  return half | (value ? half >>> (1 << variable) : half << (1 << variable));
}

/** A circuit has few distinct functions. Should one have more than this, the table starts afresh. */
const MOST_KNOWN = 100_000;
const known = new Map<number, Covers>();

export function coversOf(truth: number): Covers {
  let covers = known.get(truth);
  if (covers) return covers;
  covers = [[], []];
  cover(~truth, ~truth, MOST_LEAVES - 1, 0, covers[0]);
  cover(truth, truth, MOST_LEAVES - 1, 0, covers[1]);
  if (known.size === MOST_KNOWN) known.clear();
  known.set(truth, covers);
  return covers;
}

/**
 * Minato and Morreale's irredundant sum of products: adds terms, each joined to `prefix`, whose sum lies between `lower`
 * and `upper`, and returns that sum.
 */
function cover(lower: number, upper: number, variable: number, prefix: Term, terms: Term[]): number {
  if (lower === 0) return 0;
  if (upper === -1) {
    terms.push(prefix);
    return -1;
  }
  const [lower0, lower1] = [cofactor(lower, variable, false), cofactor(lower, variable, true)];
  const [upper0, upper1] = [cofactor(upper, variable, false), cofactor(upper, variable, true)];
  const sum0 = cover(lower0 & ~upper1, upper0, variable - 1, prefix | (2 << (2 * variable)), terms);
  const sum1 = cover(lower1 & ~upper0, upper1, variable - 1, prefix | (1 << (2 * variable)), terms);
  const rest = cover((lower0 & ~sum0) | (lower1 & ~sum1), upper0 & upper1, variable - 1, prefix, terms);
  return (sum0 & ~VARIABLES[variable]) | (sum1 & VARIABLES[variable]) | rest;
}
