import type { Verdict } from '../answer.js';
import type { Strength } from '../strength.js';

/** What a piece of evidence proves about the machine that it was checked on. */
export type Fact = [Strength, Verdict];

/** Evidence that is well-formed, and proves nothing about this model. */
export class Rejection extends Error {}

export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Rejection(otherwise);
}

export const MISFIT = 'the evidence does not fit this model';
