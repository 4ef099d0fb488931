/**
 * A machine with every state and step listed. State 0 is the initial one, and every state is reachable. A state has an
 * edge for every pair of actions that keeps the assumptions. What the agents observe is written on the edges.
 */
export interface Table {
  stateCount: number;
  /** Actions and observations are positions in these lists of labels. */
  highActions: string[];
  lowActions: string[];
  highObservations: string[];
  lowObservations: string[];
  /** The edges of cell c (see {@link cellOf}) are those from `first[c]` up to `first[c + 1]`. None is repeated. */
  first: Int32Array;
  target: Int32Array;
  highSeen: Int32Array;
  lowSeen: Int32Array;
}

export function cellOf(table: Table, state: number, high: number, low: number): number {
  return (state * table.highActions.length + high) * table.lowActions.length + low;
}

/**
 * Whether the cell's step breaks an assumption, and so has no edge. A plan of H's that may take it while L's view is
 * still possible does not rule that view out: the run is excused from showing the rest.
 */
export const isExcused = ({ first }: Table, cell: number): boolean => first[cell] === first[cell + 1];

export function hasExcuses({ first }: Table): boolean {
  for (let cell = first.length - 1; cell > 0; cell--) if (first[cell - 1] === first[cell]) return true;
  return false;
}

/** A JSON machine: a table whose edges show what the agents observe in the state that they lead to. */
export interface TableModel {
  kind: 'table';
  name?: string;
  table: Table;
  /** Per state of the table: its name, and the labels that H and L observe there. */
  states: { name: string; high: string; low: string }[];
  warnings: string[];
}

/** A JSON machine as it is written. A number or boolean stands for its spelling. */
export interface MachineDescription {
  $schema?: string;
  version?: 1;
  name?: string;
  description?: string;
  actions: { H: Label[]; L: Label[] };
  initial: Label;
  states: Record<string, { H: Label; L: Label }>;
  transitions: { from: Label; H?: Label | Label[]; L?: Label | Label[]; to: Label | Label[] }[];
}

export type Label = string | number | boolean;
