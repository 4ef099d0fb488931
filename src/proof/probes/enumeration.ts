// Exact answers about rows that read no latch, by trying every value of their variables, 32 at a time.
import type { Budget } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { nodeOf } from '../../model/circuit/aig.js';
import { rebased } from './basis.js';
import { eliminate } from './elimination.js';
import { COIN, echelon, type Row, SECRET, type Terms } from './terms.js';

/** Two values of the secrets under which some outcome has other odds. Each list has the variables that are 1. */
export interface Difference {
  secrets: [number[], number[]];
  /** With the first secrets, these give that outcome. */
  coins: number[];
}

/** The words in which variable i has the value of bit i of the lane's number. */
const LANES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** Groups the rows so that no two groups read one variable with the given role. */
function groupsOf(terms: Terms, rows: readonly Row[], role: number): Row[][] {
  const parents = range(rows.length);
  const find = (row: number): number => (parents[row] === row ? row : (parents[row] = find(parents[row])));
  const firstRow = new Map<number, number>();
  rows.forEach((row, i) => {
    for (const pending = [...row]; pending.length > 0;) {
      const node = pending.pop() as number;
      if (!(terms.rolesOf(node) & role)) continue;
      if (!firstRow.has(node)) pending.push(...terms.below(node));
      parents[find(lookUp(firstRow, node, () => i))] = find(i);
    }
  });
  const groups = new Map<number, Row[]>();
  rows.forEach((row, i) => lookUp(groups, find(i), () => []).push(row));
  return [...groups.values()];
}

/** The rows' values as the bits of a number, for each assignment: bit i of its position is the value of variable i. */
function tabulate(terms: Terms, rows: readonly Row[], variables: readonly number[], budget: Budget): Int32Array {
  const gates = [...terms.coneOf(rows)].filter((node) => !terms.isVariable(node)).sort((a, b) => a - b);
  const slots = new Map([...variables, ...gates].map((node, slot) => [node, slot]));
  const slotOf = (node: number): number => slots.get(node) as number;
  const program = gates.map((node) => ({
    isSum: terms.isSum(node),
    operands: terms.operands[node].map((lit) => 2 * slotOf(nodeOf(lit)) + (lit & 1)),
  }));
  const outputs = rows.map((row) => row.map(slotOf));
  const words = new Int32Array(slots.size);
  const table = new Int32Array(Math.max(32, 2 ** variables.length));
  for (let first = 0; first < table.length; first += 32) {
    budget.spend(4 * slots.size + 32 * rows.length);
    let slot = 0;
    for (; slot < variables.length; slot++) words[slot] = slot < 5 ? LANES[slot] : -((first >> slot) & 1);
    for (const { isSum, operands } of program) {
      let word = isSum ? 0 : -1;
      for (const lit of operands) word = isSum ? word ^ words[lit >> 1] : word & (words[lit >> 1] ^ -(lit & 1));
      words[slot++] = word;
    }
    for (let bit = 0; bit < outputs.length; bit++) {
      let word = 0;
      for (const term of outputs[bit]) word ^= words[term];
      for (let lane = 0; lane < 32; lane++) table[first + lane] |= ((word >>> lane) & 1) << bit;
    }
  }
  return table.subarray(0, 2 ** variables.length);
}

/** Each question gets "unknown" if a group of rows has more than `most` variables, or more than that many rows. */
export class Enumerator {
  /** By the question and the rows with spare variables, as a design has many gadgets of one kind. */
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {}

  /** Rows that share no coin are independent, so their joint odds depend on the secrets only if some group's do. */
  difference(rows: readonly Row[], most: number): Difference | 'none' | 'unknown' {
    let answer: 'none' | 'unknown' = 'none';
    for (const group of this.secretGroups(rows)) {
      const found = this.differenceIn(group, COIN, SECRET, most);
      if (typeof found !== 'string') return found;
      if (found === 'unknown') answer = found;
    }
    return answer;
  }

  /** Whether the rows surely have the same odds under all secrets. */
  isIndependent(rows: readonly Row[], most: number): boolean {
    return this.secretGroups(rebased(this.terms, eliminate(this.terms, rows))).every((group) =>
      this.remembered(`independent ${most}`, group, (own) => this.differenceIn(own, COIN, SECRET, most) === 'none'),
    );
  }

  /** Whether a sum surely has one value under all values of the variables with this role. */
  ignores(row: Row, role: number, most: number): boolean {
    const parts = row.filter((node) => this.terms.rolesOf(node) & role).map((node) => [node]);
    return groupsOf(this.terms, parts, role).every((group) =>
      this.remembered(
        `ignores ${role} ${most}`,
        [group.flat()],
        (own) => this.differenceIn(own, 0, role, most) === 'none',
      ),
    );
  }

  /** Whether the rows are surely uniform, under all values of the secrets. */
  isUniform(given: readonly Row[], most: number): boolean {
    const { terms } = this;
    const left = eliminate(terms, rebased(terms, eliminate(terms, given))).map((row) =>
      row.filter((node) => terms.rolesOf(node) & COIN),
    );
    const rows = echelon(left);
    const isFlat = (group: Row[]): boolean => {
      const [coins, , others] = this.variablesOf(group, COIN, 0);
      if (group.length > coins.length || coins.length + others.length > most) return false;
      const table = tabulate(terms, group, [...coins, ...others], this.budget);
      const [counts, share] = [new Int32Array(2 ** group.length), 2 ** (coins.length - group.length)];
      return table.every((outcome, at) => ++counts[outcome] <= share * (1 + (at >> coins.length)));
    };
    return (
      rows.length === left.length &&
      groupsOf(terms, rows, COIN).every((group) => this.remembered(`uniform ${most}`, group, isFlat))
    );
  }

  private secretGroups(rows: readonly Row[]): Row[][] {
    const { terms } = this;
    return groupsOf(terms, echelon(eliminate(terms, rows)), COIN).filter((group) => terms.rolesIn(group) & SECRET);
  }

  private remembered(question: string, rows: Row[], ask: (rows: Row[]) => boolean): boolean {
    const own = this.terms.anonymous(rows, () => true);
    return lookUp(this.answers, `${question} ${own.join(';')}`, () => ask(own));
  }

  /** The variables with the first role, those with the second, and the rest. */
  private variablesOf(rows: readonly Row[], first: number, second: number): number[][] {
    const { terms } = this;
    const lists: number[][] = [[], [], []];
    for (const node of terms.coneOf(rows))
      if (terms.isVariable(node))
        lists[terms.rolesOf(node) & first ? 0 : terms.rolesOf(node) & second ? 1 : 2].push(node);
    return lists;
  }

  private differenceIn(rows: Row[], counted: number, varied: number, most: number): Difference | 'none' | 'unknown' {
    const [coins, secrets, others] = this.variablesOf(rows, counted, varied);
    if (coins.length + secrets.length + others.length > most || rows.length > most) return 'unknown';
    const table = tabulate(this.terms, rows, [...coins, ...secrets, ...others], this.budget);
    const [size, counts] = [2 ** coins.length, new Int32Array(2 ** rows.length)];
    const onesOf = (variables: number[], value: number): number[] => variables.filter((_, i) => (value >> i) & 1);
    // Each value of the secrets is set against all zeros. If the outcomes are the same, the counts are back at zero.
    for (let start = 0; start < table.length; start += size) {
      const secret = (start / size) % 2 ** secrets.length;
      if (secret === 0) continue;
      this.budget.spend(2 * size);
      const reference = start - secret * size;
      for (let at = reference; at < reference + size; at++) counts[table[at]]++;
      for (let at = start; at < start + size; at++)
        if (--counts[table[at]] < 0)
          return { secrets: [onesOf(secrets, secret), []], coins: onesOf(coins, at - start) };
    }
    return 'none';
  }
}
