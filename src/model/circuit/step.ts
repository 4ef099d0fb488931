import { type Aig, copier, type Lit, nodeOf } from './aig.js';
import type { Bit, Bits, System } from './system.js';

/** The lists of a system that a step reads. */
export const SOURCES = ['latches', 'high', 'low', 'random'] as const;
export type Source = (typeof SOURCES)[number];

/** The lists of inputs. */
export const OWNERS = ['high', 'low', 'random'] as const;
export type Owner = (typeof OWNERS)[number];

/** The inputs of each step of a run. */
export type Run = Record<Owner, Bits[]>;

export const emptyRun = (): Run => ({ high: [], low: [], random: [] });

/** A run with each owner's list of inputs changed in the same way. */
export const mapRun = ({ high, low, random }: Run, change: (steps: Bits[]) => Bits[]): Run => ({
  high: change(high),
  low: change(low),
  random: change(random),
});

export const stepsOf = (run: Run, from: number, to?: number): Run => mapRun(run, (steps) => steps.slice(from, to));

export interface Step {
  next: Lit[];
  lowSeen: Lit[];
  highSeen: Lit[];
  constraints: Lit[];
  assumptions: Lit[];
}

export const litsOf = (bits: readonly Bit[]): Lit[] => bits.map((bit) => bit.lit);

export const bitsOf = <T>(items: readonly T[], isSet: (item: T) => boolean): Bits =>
  items.map((item) => (isSet(item) ? '1' : '0')).join('');

/** The constant literals that spell `bits`. */
export const constantsOf = (bits: Bits): Lit[] => Array.from(bits, Number);

export const initialState = (system: System): Bits => bitsOf(system.latches, (latch) => latch.initial);

/** Whether the state and the actions decide every step. */
export const isDeterministic = (system: System): boolean => system.random.length === 0;

/** Copies one step of the system into `aig`, reading the given literals for its state and inputs. */
export function copyStep(system: System, aig: Aig, sources: Record<Source, readonly Lit[]>): Step {
  const replacements = new Int32Array(system.gates.left.length);
  for (const source of SOURCES)
    system[source].forEach(({ lit }, i) => (replacements[nodeOf(lit)] = sources[source][i]));
  const copy = copier(system.gates, aig, (variable) => replacements[nodeOf(variable)]);
  return {
    next: system.latches.map((latch) => copy(latch.next)),
    lowSeen: litsOf(system.lowSeen).map(copy),
    highSeen: litsOf(system.highSeen).map(copy),
    constraints: system.constraints.map(copy),
    assumptions: system.assumptions.map(copy),
  };
}
