import { PROPERTIES, type Property } from '../model/model.js';

/**
 * What a proof shows. A coupling is an unwinding that matches the random inputs of two runs one to one, which proves
 * both RES and PNI. Neither of those implies the other.
 */
export type Strength = Property | 'coupling';

const WEAKER: Record<Strength, readonly Strength[]> = {
  coupling: ['res', 'pni'],
  res: ['nds'],
  pni: ['nds'],
  nds: ['ndi'],
  ndi: [],
};

export const implies = (a: Strength, b: Strength): boolean => a === b || WEAKER[a].some((next) => implies(next, b));

/** The properties that have a verdict if `known` has it. */
export const consequencesOf = (known: Strength, verdict: 'holds' | 'violated'): Property[] =>
  PROPERTIES.filter((other) => (verdict === 'holds' ? implies(known, other) : implies(other, known)));
