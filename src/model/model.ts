import type { CircuitModel } from './circuit/system.js';
import type { TableModel } from './table/table.js';

/** What the engines verify. It is plain data, so it can be sent to a worker. */
export type Model = TableModel | CircuitModel;

export const PROPERTIES = ['ndi', 'nds', 'res'] as const;

/** Nondeducibility on inputs, nondeducibility on strategies, or restrictiveness. */
export type Property = (typeof PROPERTIES)[number];
