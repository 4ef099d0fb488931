import type { System } from '../model/circuit/system.js';
import type { Diagram } from '../model/diagram.js';
import type { BitNames } from './evidence/leaks.js';
import type { Logic } from './evidence/reductions.js';

/**
 * A possible view of L, and a behaviour of H that rules it out. Every list has one entry per step. An action or
 * observation is a label of the table, or the `Bits` of the system's matching list.
 */
export interface Leak {
  lowActions: string[];
  lowSeen: string[];
  /** How H rules the view out. */
  plan: Plan;
  /** The other inputs of a run that shows the view. A search may leave them out; replay fills them in. */
  run: { high?: string[]; random?: string[] };
}

export type Plan = Sequence | Automaton | Functions | CircuitPlan;

/** Fixed actions: a violation of NDI. */
export interface Sequence {
  kind: 'sequence';
  actions: string[];
}

/** A strategy that starts in node 0, plays the node's action, and moves on by what H then observes. */
export interface Automaton {
  kind: 'automaton';
  /** An observation with no entry in `next` is one that cannot occur together with the view. */
  nodes: { action: string; next: [observation: string, node: number][] }[];
}

/**
 * A strategy for a system, bit by bit. Root `step * high.length + i` is bit i of H's action in that step. Variable
 * `step * highSeen.length + j` is bit j of what H observed in that step, which must be an earlier one.
 */
export interface Functions {
  kind: 'functions';
  diagram: Diagram;
}

/** The same as an and-inverter graph, whose first `inputs` variables and whose roots are numbered in the same way. */
export interface CircuitPlan {
  kind: 'circuit';
  inputs: number;
  logic: Logic;
}

/** A run to a state where two H actions can be told apart: a violation of RES. */
export interface Split {
  /** The steps that lead to the state. `random` is there for a system, `states` (after each step) for a table. */
  path: { high: string[]; low: string[]; random?: string[]; states?: number[] };
  lowAction: string;
  highActions: [string, string];
}

export function namesOf(system: System): BitNames {
  const names = (list: keyof BitNames): string[] => system[list].map(({ name }) => name);
  return {
    high: names('high'),
    low: names('low'),
    random: names('random'),
    lowSeen: names('lowSeen'),
    highSeen: names('highSeen'),
  };
}
