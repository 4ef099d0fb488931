// Exact model counting: how likely conditions are to hold, if every variable of their graph is a fair coin.
import { type Budget, LimitReached } from '../base/budget.js';
import { lookUp } from '../base/lists.js';
import { FALSE, type Gates, isGate, type Lit, nodeOf, support, TRUE } from '../model/circuit/aig.js';
import { independentGroups } from '../model/circuit/influence.js';
import { cancelMasks } from './algebra.js';
import type { Bdd } from './bdd/bdd.js';
import { buildWithin } from './bdd/gates.js';
import { withManager } from './bdd/manager.js';
import { orderOfCone } from './bdd/order.js';
import { count } from './bdd/sets.js';
import { eitherProver } from './either.js';
import { type Assignment, goalByGoal, type MakeProver, type Prover } from './prover.js';
import { satProver } from './sat/prover.js';

const NODES_PER_EFFORT = 5000;
const LARGE_GRAPH = 2 ** 16;
/** A smaller function is not worth restricting to the conditions met so far. */
const RESTRICT_FROM = 16;

/** `count` of the outcomes of so many coins. */
export interface Share {
  count: bigint;
  coins: number;
}

/** Counts with a given effort, of which 1 is a few milliseconds, and keeps what it has done for the next call. */
type Counter = (effort: number) => Share | undefined;

const NEVER: Share = { count: 0n, coins: 0 };

export const isSameShare = (a: Share, b: Share): boolean => a.count << BigInt(b.coins) === b.count << BigInt(a.coins);

function conjunctsOf(gates: Gates, goals: readonly Lit[]): Lit[] {
  const all = new Set(goals);
  const isConjunction = (lit: Lit): boolean => !(lit & 1) && isGate(gates, nodeOf(lit));
  for (const lit of all) if (isConjunction(lit)) all.add(gates.left[nodeOf(lit)]).add(gates.right[nodeOf(lit)]);
  return [...all].filter((lit) => lit !== TRUE && !isConjunction(lit));
}

/** Each condition is met as soon as it is built, and the gates after it need only be right where it holds. */
function countInOrder(gates: Gates, goals: Lit[], leaves: Lit[], nodeLimit: number, budget: Budget): Share | undefined {
  return withManager(budget, (manager) => {
    const variables = new Map(manager.addVariables(leaves.length).map((variable) => [leaves[variable], variable]));
    const [met, wanted] = [manager.constant(true), new Set(goals)];
    const meet = (f: Bdd, node: number): Bdd => {
      if (wanted.has(2 * node)) met.update(() => met.and(f));
      if (wanted.has(2 * node + 1)) met.update(() => met.andNot(f));
      return met.isFalse ? met.copy() : f.size < RESTRICT_FROM ? f : f.simplify(met);
    };
    const leaf = (lit: Lit): Bdd => manager.variable(variables.get(lit) ?? -1);
    const isBuilt = buildWithin(manager, gates, goals, leaf, nodeLimit + 2 * leaves.length, meet);
    return isBuilt && { count: count(met, leaves.length), coins: leaves.length };
  });
}

/** Conditions that share no coin are counted apart. What is known of a group is kept under its first condition. */
function groupCounter(gates: Gates, roots: readonly Lit[], budget: Budget): Counter {
  const goals = conjunctsOf(gates, roots);
  const [known, orders] = [new Map<Lit, Share>(), new Map<Lit, Lit[]>()];
  const groups = independentGroups(gates, goals, () => true).sort((a, b) => a.length - b.length);
  return (effort) => {
    if (goals.includes(FALSE)) return NEVER;
    let total: Share | undefined = { count: 1n, coins: 0 };
    for (const positions of groups) {
      const group = positions.map((i) => goals[i]);
      const attempt = (leaves: Lit[]): Share | undefined =>
        countInOrder(gates, group, leaves, effort * NODES_PER_EFFORT, budget);
      // Variables are made step by step. Control wants them in that order or its reverse, and a datapath interleaved.
      const share =
        known.get(group[0]) ??
        (group.length === 1 && !isGate(gates, nodeOf(group[0])) ? { count: 1n, coins: 1 } : undefined) ??
        attempt(support(gates, group).sort((a, b) => b - a)) ??
        attempt(lookUp(orders, group[0], () => orderOfCone(gates, group))) ??
        attempt(support(gates, group).sort((a, b) => a - b));
      if (share?.count === 0n) return NEVER;
      if (share) known.set(group[0], share);
      total = total && share && { count: total.count * share.count, coins: total.coins + share.coins };
    }
    return total;
  };
}

function counter(gates: Gates, goals: readonly Lit[], budget: Budget): Counter {
  const simpler = cancelMasks(gates, conjunctsOf(gates, goals), budget);
  const cancelled = simpler && groupCounter(simpler.gates, simpler.roots, budget);
  let plain: Counter | undefined;
  return (effort) => cancelled?.(effort) ?? (plain ??= groupCounter(gates, goals, budget))(effort);
}

/** Undefined if that takes more than `limit` effort. */
export function shareOf(gates: Gates, goals: readonly Lit[], budget: Budget, limit = Infinity): Share | undefined {
  const attempt = counter(gates, goals, budget);
  for (let effort = 1; effort <= limit; effort *= 4) {
    const share = attempt(effort);
    if (share) return share;
  }
  return undefined;
}

/** The positions of some goals that share no coin with the others and cannot hold together, if little effort shows any. */
export function impossiblePart(gates: Gates, goals: readonly Lit[], budget: Budget): number[] | undefined {
  const simpler = cancelMasks(gates, goals, budget) ?? { gates, roots: goals };
  const isImpossible = (group: number[]): boolean => {
    const roots = group.map((i) => simpler.roots[i]);
    return groupCounter(simpler.gates, roots, budget)(1)?.count === 0n;
  };
  return independentGroups(simpler.gates, simpler.roots, () => true)
    .sort((a, b) => a.length - b.length)
    .find(isImpossible);
}

/** Gives a prover and counting ever more effort in turn. Counting can say that a goal is possible, but not how. */
function decide(
  prover: Prover,
  gates: Gates,
  goal: Lit,
  limit: number,
  budget: Budget,
): Assignment | 'possible' | 'impossible' | 'unknown' {
  let attempt: Counter | undefined;
  for (let effort = Math.min(1, limit); effort <= limit; effort *= 3) {
    // Just loading a large graph costs a prover more than cancelling its masks does.
    const found = effort <= 1 && gates.left.length > LARGE_GRAPH ? 'unknown' : prover.satisfy(goal, effort);
    if (found !== 'unknown') return found;
    const share = unlessTooLarge(() => (attempt ??= counter(gates, [goal], budget))(effort));
    if (share) return share.count === 0n ? 'impossible' : 'possible';
  }
  return 'unknown';
}

export const isImpossible = (
  gates: Gates,
  goal: Lit,
  effort: number,
  budget: Budget,
  makeProver: MakeProver,
): boolean => decide(makeProver(gates, budget), gates, goal, effort, budget) === 'impossible';

/** SAT and counting in turn: long sums of masks and deep control logic defeat the one, and multipliers the other. */
export const countingProver: MakeProver = (gates, budget) =>
  goalByGoal((goal, limit = Infinity) => {
    const found = decide(satProver(gates, budget), gates, goal, limit, budget);
    return found === 'possible' ? eitherProver(gates, budget).satisfy(goal, limit) : found;
  });

function unlessTooLarge<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitReached && error.reason === 'capacity') return undefined;
    throw error;
  }
}
