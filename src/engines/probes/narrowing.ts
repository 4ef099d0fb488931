// Looks for a difference in rows that have too many variables to enumerate, by fixing some of them at random. What it
// finds is a real difference. Finding none says nothing.
import type { Random } from '../../base/random.js';
import { FALSE, type Lit, nodeOf } from '../../model/circuit/aig.js';
import { fold } from '../../model/circuit/xag.js';
import { eliminate } from '../../proof/probes/elimination.js';
import type { Difference, Enumerator } from '../../proof/probes/enumeration.js';
import { COIN, echelon, type Row, SECRET, type Terms } from '../../proof/probes/terms.js';

const ATTEMPTS = 6;

class Narrowing {
  /** Each variable that was fixed, with its value over the ones that were left then. */
  private readonly fixed: [variable: number, value: Lit][] = [];

  constructor(
    private readonly terms: Terms,
    public rows: readonly Row[],
  ) {}

  variablesWith(role: number): number[] {
    const { terms } = this;
    return [...terms.coneOf(this.rows)].filter((node) => terms.isVariable(node) && terms.rolesOf(node) === role);
  }

  fix(values: Map<number, Lit>): void {
    this.fixed.push(...values);
    this.rows = eliminate(this.terms, echelon(this.terms.replaced(this.rows, (node) => values.get(node))));
  }

  /** A plain sum with a coin is uniform under all secrets, so a difference given one value of it is a difference. */
  conditionOnSums(dice: Random): void {
    const { terms } = this;
    const isCoin = (node: number): boolean => terms.rolesOf(node) === COIN;
    const isPlain = (row: Row): boolean => row.some(isCoin) && row.every((node) => terms.isVariable(node));
    for (let row; (row = this.rows.find(isPlain));) {
      const coin = row.findLast(isCoin) as number;
      this.fix(
        new Map([[coin, terms.sum([dice.below(2), ...row.filter((node) => node !== coin).map((node) => 2 * node)])]]),
      );
    }
  }

  /** The same difference over all the variables. */
  widened({ secrets, coins }: Difference): Difference {
    const { terms } = this;
    const ones = new Set([...secrets[0], ...coins]);
    for (const [variable, value] of this.fixed.toReversed()) {
      const valueOf = fold<number>(terms.below, (node, of) => {
        const operands = terms.operands[node].map((lit) => of(nodeOf(lit)) ^ (lit & 1));
        return operands.length === 0
          ? Number(ones.has(node))
          : operands.reduce((a, b) => (terms.isSum(node) ? a ^ b : a & b));
      });
      if (valueOf(nodeOf(value)) ^ (value & 1)) ones.add(variable);
    }
    const withRole = (role: number): number[] => [...ones].filter((node) => terms.rolesOf(node) === role);
    return { secrets: [withRole(SECRET), []], coins: withRole(COIN) };
  }
}

export function findDifference(
  terms: Terms,
  enumerator: Enumerator,
  rows: readonly Row[],
  most: number,
  dice: Random,
): Difference | undefined {
  const whole = enumerator.difference(rows, most);
  if (whole !== 'unknown') return whole === 'none' ? undefined : whole;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const narrowing = new Narrowing(terms, rows);
    narrowing.conditionOnSums(dice);
    let found = enumerator.difference(narrowing.rows, most);
    if (found === 'unknown') {
      // One choice of the secrets is set against all zeros. Later attempts have fewer ones, and so smaller cones.
      const [first, ...others] = narrowing.variablesWith(SECRET).sort(() => dice.below(2) - 0.5);
      narrowing.fix(new Map(others.map((secret) => [secret, dice.below(2 << attempt) === 0 ? 2 * first : FALSE])));
      narrowing.conditionOnSums(dice);
      found = enumerator.difference(narrowing.rows, most);
    }
    if (typeof found !== 'string') return narrowing.widened(found);
  }
  return undefined;
}
