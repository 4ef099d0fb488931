// Guesses in which phases the state is a uniform sharing, from the linear relations among its latches in random runs.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { type Lit, nodeOf } from '../../model/circuit/aig.js';
import { fold } from '../../model/circuit/xag.js';
import type { Enumerator } from '../../proof/probes/enumeration.js';
import { KNOWN, type Mode, type Phase, type Phases } from '../../proof/probes/phases.js';
import type { Question } from '../../proof/probes/question.js';
import { invariantSharings, type Sharing, type Sharings } from '../../proof/probes/sharings.js';
import { COIN, echelon, type Row, SECRET } from '../../proof/probes/terms.js';
import { lifetimesOf } from './lifetimes.js';

/** The runs fall into so many groups, each with its own secrets. There are so many more runs than latches and groups. */
const [GROUPS, MARGIN] = [48, 40];

/** Simulates many runs at once. A value is a number with one bit for each run. */
class Runs {
  private readonly dice = new Random(1);
  private readonly all: bigint;
  /** The runs of each group. */
  readonly groups: bigint[];

  constructor(
    private readonly question: Question,
    private readonly count: number,
  ) {
    this.all = (1n << BigInt(count)) - 1n;
    this.groups = range(GROUPS).map((group) =>
      BigInt(
        `0b${range(count)
          .map((run) => Number(run % GROUPS === group))
          .join('')}`,
      ),
    );
  }

  /** The private latches after a step. Public values are the same in all runs, and otherwise arbitrary. */
  step(state: readonly bigint[], { next }: Mode): bigint[] {
    const { question, all } = this;
    const { terms } = question;
    const valueOf = (lit: Lit): bigint => (lit & 1 ? all ^ nodeValue(nodeOf(lit)) : nodeValue(nodeOf(lit)));
    const nodeValue: (node: number) => bigint = fold(terms.below, (node) => {
      if (node === 0) return 0n;
      if (terms.isVariable(node))
        return terms.isPublic(node) || !question.isLatch(node) ? this.draw(node) : state[node - 1];
      return terms.operands[node].map(valueOf).reduce((a, b) => (terms.isSum(node) ? a ^ b : a & b));
    });
    return Array.from(next, valueOf);
  }

  private draw(variable: number): bigint {
    const role = this.question.terms.rolesOf(variable);
    const someOf = (parts: readonly bigint[]): bigint =>
      parts.reduce((sum, part) => (this.dice.below(2) ? sum | part : sum), 0n);
    if (role !== COIN) return someOf(role === SECRET ? this.groups : [this.all]);
    return (
      range(Math.ceil(this.count / 32)).reduce((sum) => (sum << 32n) | BigInt(this.dice.word() >>> 0), 0n) & this.all
    );
  }
}

/** Gaussian elimination. A share is free unless it is a sum of earlier ones and of something constant in each group. */
function sharingIn(shares: readonly Row[], state: readonly bigint[], groups: readonly bigint[]): Sharing {
  const sharing: Sharing = { free: [], sums: [], split: [] };
  // Bit i of `parts` stands for group i, and the bits above those for the free latches.
  const basis = groups.map((value, i) => ({ value, pivot: value & -value, parts: 1n << BigInt(i) }));
  for (const share of shares) {
    const latch = share[share.length - 1];
    if (share.length > 1) sharing.split.push({ latch, parts: share.slice(0, -1) });
    let [value, parts] = [share.reduce((sum, each) => sum ^ state[each - 1], 0n), 0n];
    for (const each of basis) if (value & each.pivot) [value, parts] = [value ^ each.value, parts ^ each.parts];
    if (value !== 0n) {
      basis.push({ value, pivot: value & -value, parts: parts | (1n << BigInt(basis.length)) });
      sharing.free.push(latch);
    } else {
      const inGroups = Number(BigInt.asUintN(GROUPS, parts));
      const terms = sharing.free.filter((_, i) => (parts >> BigInt(GROUPS + i)) & 1n);
      sharing.sums.push({ latch, terms, secret: inGroups !== 0 && inGroups !== 2 ** GROUPS - 1 });
    }
  }
  return sharing;
}

/**
 * The private latches that feed a loop, or in a pipeline those that feed another latch. A goal on any other soon leads
 * back to these, and with it a sharing might not be uniform.
 */
function sharedLatches(question: Question): number[] {
  const { terms, next } = question;
  const feeding = (latches: readonly number[]): number[] => {
    const read = terms.coneOf([latches.map((latch) => nodeOf(next[latch - 1]))]);
    return latches.filter((latch) => read.has(latch));
  };
  const inner = feeding(
    range(next.length)
      .map((i) => i + 1)
      .filter((latch) => !terms.isPublic(latch)),
  );
  let lasting = inner;
  for (let fewer; (fewer = feeding(lasting)).length < lasting.length;) lasting = fewer;
  return lasting.length > 0 ? lasting : inner;
}

/** The sums in which these latches read one another. Nothing else about them bears on their future. */
function sumsRead({ terms, next }: Question, latches: readonly number[]): Row[] {
  const [isShared, roots] = [new Set(latches), latches.map((latch) => nodeOf(next[latch - 1]))];
  const products = [...terms.coneOf([roots])].filter((node) => !terms.isSum(node));
  const read = new Set([...roots, ...products.flatMap(terms.below)]);
  return echelon([...read].map((node) => terms.rowOf(2 * node).filter((term) => isShared.has(term))));
}

/** The sharing without its shortest-lived shares. No other share is a sum of those, as they were the last to be added. */
function withoutBriefest({ free, sums, split }: Sharing, lifetimes: Uint8Array): Sharing | undefined {
  const least = [...free, ...sums.map(({ latch }) => latch)].reduce((a, b) => Math.min(a, lifetimes[b]), Infinity);
  const lasts = ({ latch }: { latch: number }): boolean => lifetimes[latch] > least;
  const lasting = free.filter((latch) => lasts({ latch }));
  return lasting.length > 0 ? { free: lasting, sums: sums.filter(lasts), split: split.filter(lasts) } : undefined;
}

/** Guesses a sharing for each phase, from runs along the shortest path to it, and weakens those until they are invariants. */
export function findSharings(question: Question, graph: Phases, enumerator: Enumerator, budget: Budget): Sharings {
  const latches = sharedLatches(question);
  const guesses: Sharings = new Map();
  if (latches.length === 0) return guesses;
  const runs = new Runs(question, latches.length + GROUPS + MARGIN);
  const [sums, lifetimes] = [sumsRead(question, latches), lifetimesOf(question, graph, latches, budget)];
  const states = new Map<Phase, bigint[]>();
  for (const phase of graph.phases) {
    budget.poll();
    const { id, parent, values } = phase;
    const state = parent ? runs.step(states.get(parent.from) as bigint[], parent.mode) : [];
    states.set(phase, state);
    const lifetimeOf = (share: Row): number => lifetimes[id][share[share.length - 1]];
    const shares = echelon(sums.map((sum) => sum.filter((latch) => values[latch - 1] > KNOWN)));
    shares.sort((a, b) => lifetimeOf(b) - lifetimeOf(a));
    if (shares.length > 0) guesses.set(phase, sharingIn(shares, state, runs.groups));
  }
  const weaker = ({ id }: Phase, failed: Sharing): Sharing | undefined => withoutBriefest(failed, lifetimes[id]);
  return invariantSharings(question, graph, guesses, enumerator, budget, weaker);
}
