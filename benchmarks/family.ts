import type { Property } from '../src/model/model.js';
import type { Case, Expected, Run } from './rivals.js';

export interface Family {
  name: string;
  /** What the size counts. */
  unit: string;
  sizes: { quick: number[]; full: number[] };
  /** Random instances do not grow harder steadily, so one failure says little about the next size. */
  random: boolean;
  /** Writes the model's files, whose paths begin with `stem`. */
  write(size: number, stem: string): Omit<Case, 'name'>;
}

/** The runs of all rivals on one family, size by size. */
export interface Series {
  family: Family;
  rows: { size: number; name: string; runs: Run[] }[];
}

const IN_ORDER: Property[] = ['ndi', 'nds', 'res', 'pni'];

/** Verdicts by their first letters, for NDI, NDS, RES and, if there is a fourth, PNI. */
export const expecting = (letters: string): Expected =>
  Object.fromEntries(
    [...letters].map((letter, i) => [IN_ORDER[i], { verdict: letter === 'h' ? 'holds' : 'violated' }]),
  );
