// The invariant of designs with no fresh masks, such as threshold implementations: the state is a uniform sharing.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Enumerator } from './enumeration.js';
import { type Edge, KNOWN, type Phase, type Phases } from './phases.js';
import type { Question } from './question.js';
import { COIN, PUBLIC, type Row, SECRET, STATE } from './terms.js';

/** The most variables to enumerate for one group of shares. */
const MOST_VARIABLES = 22;

/**
 * Under all secrets and in each step of some phase, the `free` latches are uniform and independent. Each latch in `sums`
 * is the sum of some of them and of a value that no coin changes. That value is public unless it is `secret`. All
 * latches are given by their nodes.
 */
export interface Sharing {
  free: number[];
  sums: { latch: number; terms: number[]; secret: boolean }[];
  /**
   * A share may be stored in parts that only their sum makes uniform. Such a `latch` stands above for its sum with its
   * `parts`, of which the sharing says nothing.
   */
  split: { latch: number; parts: number[] }[];
}

export type Sharings = Map<Phase, Sharing>;

const substitutions = new WeakMap<Sharing, Map<number, Lit>>();

/** A new coin for each free latch, and a new secret or public value for each sum. */
function substitutionOf({ terms }: Question, sharing: Sharing): Map<number, Lit> {
  let lits = substitutions.get(sharing);
  if (lits) return lits;
  const coins = new Map(sharing.free.map((latch) => [latch, terms.variableWith(COIN)]));
  substitutions.set(sharing, (lits = new Map(coins)));
  for (const { latch, terms: others, secret } of sharing.sums) {
    const value = terms.variableWith(secret ? SECRET : PUBLIC);
    lits.set(latch, terms.sum([value, ...others.map((other) => coins.get(other) as Lit)]));
  }
  for (const { latch, parts } of sharing.split)
    lits.set(latch, terms.sum([lits.get(latch) as Lit, ...parts.map((part) => 2 * part)]));
  return lits;
}

/** The rows with what the sharing says in place of the private latches. Undefined if some are still read after that. */
export function underSharing(question: Question, sharing: Sharing, rows: readonly Row[]): Row[] | undefined {
  const { terms } = question;
  const lits = substitutionOf(question, sharing);
  const replaced = terms.replaced(rows, (node) => lits.get(node));
  return terms.rolesIn(replaced) & STATE ? undefined : replaced;
}

const NOTHING: Sharing = { free: [], sums: [], split: [] };

/** Whether a step along the edge surely leads to its phase's sharing, from the sharing before. */
function isKept(question: Question, { from, to, mode }: Edge, sharings: Sharings, enumerator: Enumerator): boolean {
  const { terms } = question;
  const { free, sums, split } = sharings.get(to) ?? NOTHING;
  const partsOf = new Map(split.map(({ latch, parts }) => [latch, parts]));
  const nextOf = (latch: number): Lit[] => [latch, ...(partsOf.get(latch) ?? [])].map((each) => mode.next[each - 1]);
  const before = [...free.map((latch) => [latch]), ...sums.map(({ latch, terms: others }) => [latch, ...others])];
  const stepped = before.map((latches) => terms.rowOf(terms.sum(latches.flatMap(nextOf))));
  const isPublicHere = (node: number): boolean => question.isLatch(node) && from.values[node - 1] <= KNOWN;
  const known = terms.replaced(stepped, (node) => (isPublicHere(node) ? terms.spare(PUBLIC, node) : undefined));
  const rows = underSharing(question, sharings.get(from) ?? NOTHING, known);
  const isFixed = ({ secret }: Sharing['sums'][number], i: number): boolean =>
    enumerator.ignores((rows as Row[])[free.length + i], secret ? COIN : COIN | SECRET, MOST_VARIABLES);
  return rows !== undefined && enumerator.isUniform(rows.slice(0, free.length), MOST_VARIABLES) && sums.every(isFixed);
}

/** Whether the sharing speaks only of private latches, and of each once. */
function isWellFormed(question: Question, { free, sums, split }: Sharing): boolean {
  const [isFree, all] = [new Set(free), [...free, ...sums.map(({ latch }) => latch)]];
  const [isShare, parts] = [new Set(all), split.flatMap((each) => each.parts)];
  return (
    isShare.size === all.length &&
    new Set(split.map(({ latch }) => latch).filter((latch) => isShare.has(latch))).size === split.length &&
    !parts.some((part) => isShare.has(part)) &&
    [...all, ...parts].every((latch) => question.isLatch(latch) && !question.terms.isPublic(latch)) &&
    sums.every(({ terms }) => terms.every((latch) => isFree.has(latch)))
  );
}

/**
 * Those of the candidates that are invariants together, found by dropping the others in turn, as Houdini does.
 *
 * @param weaker gives a candidate to try in place of one that fails.
 */
export function invariantSharings(
  question: Question,
  { edges }: Phases,
  candidates: Sharings,
  enumerator: Enumerator,
  budget: Budget,
  weaker: (phase: Phase, failed: Sharing) => Sharing | undefined = () => undefined,
): Sharings {
  const [kept, distinct] = [new Map<Phase, Sharing>(), new Map<string, Sharing>()];
  // Phases with equal sharings get one object, so that what follows from it is worked out once.
  const propose = (phase: Phase, sharing?: Sharing): void => {
    if (!sharing || !isWellFormed(question, sharing)) kept.delete(phase);
    else
      kept.set(
        phase,
        lookUp(distinct, JSON.stringify([sharing.free, sharing.sums, sharing.split]), () => sharing),
      );
  };
  // No edge leads to the start of a run, and nothing is random there.
  for (const [phase, sharing] of candidates) if (phase.id > 0) propose(phase, sharing);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const edge of edges) {
      for (let tried; (tried = kept.get(edge.to)) && !isKept(question, edge, kept, enumerator); hasChanged = true) {
        budget.poll();
        propose(edge.to, weaker(edge.to, tried));
      }
      budget.poll();
    }
  }
  return kept;
}
