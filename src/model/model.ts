import type { CircuitModel } from './circuit/system.js';
import type { TableModel } from './table/table.js';

/** What the engines verify. It is plain data, so it can be sent to a worker. */
export type Model = TableModel | CircuitModel;

/** The possibilistic properties, which are checked unless others are asked for. */
export const DEFAULT_PROPERTIES = ['ndi', 'nds', 'res'] as const;

export const PROPERTIES = [...DEFAULT_PROPERTIES, 'pni'] as const;

/** Nondeducibility on inputs or on strategies, restrictiveness, or probabilistic noninterference. */
export type Property = (typeof PROPERTIES)[number];

/** The properties that a check decides, in the order of its results. */
export const askedFor = (properties: readonly Property[] = DEFAULT_PROPERTIES): Property[] =>
  PROPERTIES.filter((property) => properties.includes(property));
